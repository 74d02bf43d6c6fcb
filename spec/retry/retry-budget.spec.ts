import { expect } from 'chai';
import { Backoff, RetryBudget, standardChains } from 'netkeel';
import { stubbedService } from '../service/stubbed-service.js';
import { failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';

describe('RetryBudget', () => {
  const clock = useClock();
  const budgeted = (budget, answer) =>
    stubbedService([answer], standardChains({ retry: { budget, backoff: Backoff.constant(100) } }));

  it('holds 10,000 calls in a full outage to 1.2 attempts each', async function () {
    this.timeout(120_000);
    const { call, stub } = budgeted(new RetryBudget(), { status: 503 });
    const statuses = [];
    for (let wave = 0; wave < 100; wave++) {
      for (let n = 0; n < 100; n++) call().catch(({ status }) => statuses.push(status));
      await clock.tick(300);
    }
    expect(statuses).to.deep.equal(Array(10_000).fill(503));
    expect(stub.requests.length).to.be.within(10_500, 12_000);
  });

  it('leaves a client with little traffic all its retries', async () => {
    const { call } = budgeted(new RetryBudget(), { status: 503 });
    for (let n = 0; n < 50; n++) {
      await clock.settle(failureOf(call(), { attempts: 3 }));
      await clock.tick(5000);
    }
  });

  it('is shared between services, and refilled by calls that succeed', async () => {
    const budget = new RetryBudget({ capacity: 1, ratio: 0.25, minimumPerSecond: 0 });
    const [down, up] = [budgeted(budget, { status: 503 }), budgeted(budget, {})];
    await clock.settle(failureOf(down.call(), { attempts: 2 }));
    await clock.settle(failureOf(down.call(), { attempts: 1 }));
    await Promise.all([up.call(), up.call()]);
    await clock.settle(failureOf(down.call(), { attempts: 2 }));
  });

  it('saves up no more than its capacity', async () => {
    const budget = new RetryBudget({ capacity: 2 });
    await clock.tick(3_600_000);
    expect([1, 2, 3].map(() => budget.withdraw())).to.deep.equal([true, true, false]);
  });

  it('refuses a setting that is out of range', () => {
    expect(() => new RetryBudget({ ratio: -1 })).to.throw(/ratio/);
  });
});
