import { getEventListeners } from 'node:events';
import { expect } from 'chai';
import { Backoff, retry, retryWithBackoff } from 'netkeel';
import { defer, lastValueFrom } from 'rxjs';
import { failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';

describe('Backoff', () => {
  for (const [title, backoff, waits] of [
    ['constant', Backoff.constant(5), [5, 5, 5, 5]],
    ['linear', Backoff.linear(5), [5, 10, 15, 10_000]],
    ['exponential', Backoff.exponential({ jitter: false }), [300, 600, 1200, 30_000]],
    ['capped', Backoff.exponential({ initial: 10, max: 30, jitter: false }), [10, 20, 30, 30]],
    ['zero', Backoff.exponential({ initial: 0 }), [0, 0, 0, 0]],
  ]) {
    it(`gives ${title} waits`, () => {
      expect([1, 2, 3, 2000].map((retry) => backoff(retry))).to.deep.equal(waits);
    });
  }

  it('spreads a wait between its half and its whole', () => {
    const waits = Array.from({ length: 200 }, () => Backoff.exponential()(20));
    for (const wait of waits) expect(wait).to.be.within(15_000, 30_000);
    expect(new Set(waits).size).to.be.above(1);
  });

  it('refuses a wait that is not one', () => {
    expect(() => Backoff.constant(-1)).to.throw(/delay/);
    expect(() => Backoff.exponential({ max: NaN })).to.throw(/max/);
  });
});

for (const [name, run] of Object.entries({
  retry,
  retryWithBackoff: async (work, options) =>
    lastValueFrom(defer(async () => work()).pipe(retryWithBackoff(options))),
})) {
  describe(name, () => {
    const clock = useClock();
    let times;
    const failing = (count) => {
      const start = Date.now();
      times = [];
      return () => {
        if (times.push(Date.now() - start) <= count) throw new Error(`failure ${times.length}`);
        return 'done';
      };
    };

    it('tries again after each backoff, and leaves no listener on the signal', async () => {
      const { signal } = new AbortController();
      const options = { limit: 3, backoff: Backoff.linear(100), signal };
      expect(await clock.settle(run(failing(3), options))).to.equal('done');
      expect([times, getEventListeners(signal, 'abort')]).to.deep.equal([[0, 100, 300, 600], []]);
    });

    for (const [title, options, tries] of [
      ['two retries by default', undefined, 3],
      ['no retry with limit 0', { limit: 0 }, 1],
      ['a no from shouldRetry', { limit: 9, shouldRetry: (_, retry) => retry < 4 }, 4],
    ]) {
      it(`gives the last error after ${title}`, async () => {
        await clock.settle(failureOf(run(failing(99), options), { message: `failure ${tries}` }));
      });
    }

    it("stops in the middle of a wait with the signal's reason", async () => {
      const controller = new AbortController();
      const result = run(failing(99), { signal: controller.signal });
      await clock.tick(10);
      controller.abort(new Error('left'));
      await failureOf(result, { message: 'left' });
      expect([times, clock.timers()]).to.deep.equal([[0], 0]);
    });

    it('does no work when the signal is already aborted, or the limit is no number', async () => {
      await failureOf(run(failing(0), { signal: AbortSignal.abort() }), { name: 'AbortError' });
      await failureOf(run(failing(0), { limit: NaN }), {}, /limit/);
      expect(times).to.deep.equal([]);
    });
  });
}
