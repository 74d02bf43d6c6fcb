import { expect } from 'chai';
import fc from 'fast-check';
import { useClock } from '../support/use-clock.js';
import { secured, tokenWorld, wait } from './token-world.js';

const step = fc.record({
  action: fc.constantFrom('call', 'call', 'call', 'revoke', 'cancel'),
  pause: fc.constantFrom(0, 0, 1, 10, 50, 200),
  delay: fc.constantFrom(0, 1, 10, 100, 400),
  pick: fc.nat(30),
});

const scripts = (outcomes) =>
  fc.record({
    steps: fc.array(step, { minLength: 5, maxLength: 30 }),
    refreshes: fc.array(
      fc.record({ outcome: fc.constantFrom(...outcomes), takes: fc.constantFrom(0, 1, 50, 300) }),
      { minLength: 1, maxLength: 6 },
    ),
    readTakes: fc.constantFrom(undefined, 0, 70),
  });

describe('random orders of calls, 401s, refresh outcomes and cancels', () => {
  const clock = useClock();

  async function play({ steps, refreshes, readTakes }) {
    const seen = { started: 0, running: 0, mostAtOnce: 0, revoked: 1, calls: [] };
    const outcomes = {
      works: () => world.issue(),
      givesBadToken: () => (world.session.accessToken = `bad${seen.started}`),
      givesNoToken: () => (world.session.accessToken = undefined),
      isRefused: () => Promise.reject(new Error('invalid_grant')),
      isOffline: () => Promise.reject(new TypeError('fetch failed')),
      hangs: (signal) => new Promise((_, reject) => (signal.onabort = reject)),
    };
    async function refreshAccessToken({ signal }) {
      const { outcome, takes } = refreshes[seen.started++ % refreshes.length];
      seen.mostAtOnce = Math.max(seen.mostAtOnce, ++seen.running);
      try {
        if (takes) await wait(takes);
        await outcomes[outcome](signal);
      } finally {
        seen.running--;
      }
    }
    const world = tokenWorld({ refreshAccessToken }, { refreshTimeout: 500 });
    if (readTakes !== undefined) {
      let stored = 't0';
      Object.defineProperty(world.session, 'accessToken', {
        get: () => ((token) => wait(readTakes).then(() => token))(stored),
        set: (token) => (stored = token),
      });
    }

    const services = [world.service, world.newService()];
    const sentFor = (id) => world.stub.requests.filter(({ headers }) => headers.id === id).length;
    for (const { action, pause, delay, pick } of steps) {
      if (action === 'call') {
        const id = String(seen.calls.length);
        const request = services[pick % 2].request(secured({ delay, headers: { id } }));
        const call = { id, request, outcome: 'pending' };
        const settle = (outcome) => Object.assign(call, { outcome });
        request.then(settle, (error) => settle(error.kind));
        seen.calls.push(call);
      } else if (action === 'revoke') {
        world.valid = 'nothing';
        seen.revoked++;
      } else if (seen.calls.length > 0) {
        const call = seen.calls[pick % seen.calls.length];
        call.request.cancel();
        await clock.tick();
        expect(call.outcome).not.to.equal('pending');
        call.sentAtCancel = sentFor(call.id);
      }
      if (pause) await clock.tick(pause);
    }
    await clock.tick(20_000);

    expect(seen.mostAtOnce, 'refreshes at once').to.be.at.most(1);
    expect(clock.timers(), 'timers left').to.equal(0);
    for (const { id, outcome, sentAtCancel } of seen.calls) {
      const allowed = ['ok', 'noAuth', 'connection', 'timedOut'];
      expect(outcome).to.be.oneOf(sentAtCancel === undefined ? allowed : [...allowed, 'cancelled']);
      expect(sentFor(id), 'attempts').to.be.at.most(sentAtCancel ?? 2);
    }
    return seen;
  }

  it('settle every call, and never run two refreshes at once', async () => {
    const outcomes = ['works', 'givesBadToken', 'givesNoToken', 'isRefused', 'isOffline', 'hangs'];
    const property = fc.asyncProperty(
      scripts(outcomes),
      async (script) => void (await play(script)),
    );
    await fc.assert(property, { seed: 401, numRuns: 200 });
  });

  it('spend at most one working refresh on each revoked token', async () => {
    const property = fc.asyncProperty(scripts(['works']), async (script) => {
      const { started, revoked } = await play(script);
      expect(started).to.be.at.most(revoked);
    });
    await fc.assert(property, { seed: 402, numRuns: 100 });
  });
});
