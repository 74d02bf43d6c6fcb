import { getEventListeners } from 'node:events';
import { expect } from 'chai';
import { Backoff, decode, retryNeeded, standardChains } from 'netkeel';
import { StubReachabilityService } from 'netkeel/testing';
import { collect, failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';
import { stubbedService } from './stubbed-service.js';

describe("a call's time and cancellation", () => {
  const clock = useClock();
  const slow = () => new Promise((resolve) => setTimeout(resolve, 1000));
  const stalled = async function* () {
    yield '1\n';
    await new Promise(() => undefined);
  };
  const eager = { handleError: () => retryNeeded({ delay: 1000 }) };

  for (const [phase, { answer = { status: 503 }, chains, fields, sent }] of Object.entries({
    'waiting for the answer': { answer: { delay: 1000 }, sent: 1 },
    reading: { answer: { body: stalled }, sent: 1 },
    'reading an error': { answer: { status: 503, body: stalled }, sent: 1 },
    decoding: { answer: {}, fields: { response: slow }, sent: 1 },
    'backing off': { sent: 1 },
    offline: { fields: { waitsForConnectivity: true }, sent: 0 },
    'in a slow adapter': { chains: { requestAdapters: [{ adapt: slow }] }, sent: 0 },
    'in a slow prepare': { fields: { prepare: slow }, sent: 0 },
    'in a slow handler': {
      chains: { errorHandlers: [{ handleError: () => slow().then(() => retryNeeded()) }] },
      sent: 1,
    },
  })) {
    for (const [means, kind] of [
      ['cancel()', 'cancelled'],
      ['the signal', 'cancelled'],
      ['the deadline', 'timedOut'],
    ]) {
      it(`ends at once by ${means} while ${phase}, and sends nothing more`, async () => {
        const reachabilityService = new StubReachabilityService('notReachable');
        const { call, stub, events } = stubbedService([answer], {
          ...standardChains({ errorHandlers: [eager], ...chains }),
          reachabilityService,
        });
        const controller = new AbortController();
        const deadline = kind === 'timedOut' ? 100 : 60_000;
        const request = call(fields, { signal: controller.signal, deadline });
        const failure = failureOf(request, { kind, attempts: sent });
        await clock.tick(100);
        if (means === 'cancel()') request.cancel();
        if (means === 'the signal') controller.abort();
        await failure;

        reachabilityService.setStatus('reachable');
        await clock.tick(2000);
        expect([stub.requests.length, clock.timers()]).to.deep.equal([sent, 0]);
        expect(events.findIndex(({ type }) => type === 'failure')).to.equal(events.length - 1);
        expect(getEventListeners(controller.signal, 'abort')).to.deep.equal([]);
      });
    }
  }

  it('sends nothing when the signal is already aborted, and gives its reason as the cause', async () => {
    const { call, stub } = stubbedService([{}]);
    await failureOf(call({}, { signal: AbortSignal.abort('left') }), {
      kind: 'cancelled',
      cause: 'left',
    });
    expect(stub.requests).to.deep.equal([]);
  });

  it("aborts an adapter's signal, and runs no adapter after it", async () => {
    const seen = [];
    const adapter = { adapt: ({ signal }) => slow().then(() => seen.push(signal.aborted)) };
    const request = stubbedService(
      [{}],
      standardChains({ requestAdapters: [adapter, adapter] }),
    ).call();
    await clock.tick(10);
    request.cancel();
    await clock.tick(5000);
    expect(seen).to.deep.equal([true]);
  });

  it('ignores a cancel after the end', async () => {
    const { call, events } = stubbedService([{ body: 'ok' }]);
    const request = call();
    await request;
    request.cancel();
    expect([await request, events.length]).to.deep.equal(['ok', 2]);
  });

  for (const [title, defaults, fields, options, limit] of [
    ['default', {}, {}, {}, 30_000],
    ["service's", { timeout: 300 }, {}, {}, 300],
    ["endpoint's", { timeout: 300 }, { timeout: 400 }, {}, 400],
    ["call's", { timeout: 300 }, { timeout: 400 }, { timeout: 500 }, 500],
  ]) {
    it(`times out after the ${title} ${limit} ms`, async () => {
      const start = Date.now();
      const request = stubbedService([{ delay: Infinity }], { defaults }).call(fields, options);
      await clock.settle(failureOf(request, { kind: 'timedOut' }, RegExp(`${limit} ms`)));
      expect(Date.now() - start).to.equal(limit);
    });
  }

  for (const limit of [Infinity, 2 ** 40]) {
    it(`takes a timeout and a deadline of ${limit} as a long wait`, async () => {
      const { call } = stubbedService([{ delay: 86_400_000, body: 'ok' }]);
      expect(await clock.settle(call({ timeout: limit, deadline: limit }))).to.equal('ok');
    });
  }

  it('counts every retry against the deadline, and gives the last failure as the cause', async () => {
    const retry = { limit: 20, backoff: Backoff.constant(400) };
    const request = stubbedService([{ status: 503 }], standardChains({ retry })).call({
      deadline: 1000,
    });
    const error = await clock.settle(
      failureOf(request, { kind: 'timedOut', attempts: 3 }, /deadline/),
    );
    expect(error.cause.status).to.equal(503);
  });

  it('puts one listener on a signal that many calls share, and leaves none', async () => {
    const { signal } = new AbortController();
    const { call } = stubbedService([{ delay: 10 }, { status: 404, delay: 10 }]);
    const calls = Array.from({ length: 50 }, () => call({ deadline: 5000 }, { signal }));
    expect(getEventListeners(signal, 'abort')).to.have.length(1);
    await clock.settle(Promise.allSettled(calls));
    expect([getEventListeners(signal, 'abort'), clock.timers()]).to.deep.equal([[], 0]);
  });

  for (const type of ['request', 'response', 'retry']) {
    it(`leaves no timer when an observer cancels on the ${type} event`, async () => {
      const controller = new AbortController();
      const observers = [{ next: (event) => event.type === type && controller.abort() }];
      const { call } = stubbedService([{ status: 503 }], { ...standardChains(), observers });
      await failureOf(call({}, { signal: controller.signal }), { kind: 'cancelled' });
      await clock.tick();
      expect(clock.timers()).to.equal(0);
    });
  }

  it('leaves no timer when a stream is read after its call was cancelled', async () => {
    const request = stubbedService([{ body: stalled }]).call({ response: decode.jsonLines() });
    const lines = await request;
    request.cancel();
    await failureOf(collect(lines), { kind: 'cancelled' });
    expect(clock.timers()).to.equal(0);
  });
});
