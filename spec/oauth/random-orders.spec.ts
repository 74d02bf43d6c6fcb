import { expect } from 'chai';
import fc from 'fast-check';
import { MemoryTokenStore } from 'netkeel';
import { tokens, unreliable, useStubWorld } from './support/stub-world.js';

const actions = [
  'call',
  'call',
  'call',
  'expire',
  'expire',
  'signIn',
  'signOut',
  'fail',
  'recover',
];
const step = fc.record({
  action: fc.constantFrom(...actions),
  who: fc.nat(2),
  pause: fc.constantFrom(0, 10, 60, 1000),
});

describe('three sessions under random calls, sign-ins, sign-outs and store faults', () => {
  const world = useStubWorld();
  let issued = 0;

  async function play(steps) {
    const shared = new MemoryTokenStore();
    const stores = [1, 2, 3].map(() => unreliable(shared));
    const clients = stores.map((store) => world.open({ store }));
    world.transport.requests.length = 0;
    world.answer(() => ({ delay: 50, body: tokens(++issued) }));
    await clients[0].session.signIn(tokens(++issued));

    const started = [];
    for (const { action, who, pause } of steps) {
      const { session, start } = clients[who];
      const outcome = {
        call: start,
        expire: () => Array.from({ length: 20 }, (_, back) => world.refuse(issued - back)),
        signIn: () => session.signIn(tokens(++issued)),
        signOut: () => session.signOut(),
        fail: () => (stores[who].isDown = true),
        recover: () => (stores[who].isDown = false),
      }[action]();
      started.push(Promise.allSettled([outcome]));
      await world.clock.tickAsync(pause);
    }
    for (const store of stores) store.isDown = false;
    await world.finish(Promise.all(started));
    await world.clock.tickAsync(2000);

    const { accessToken } = JSON.parse((await shared.read()) ?? '{}');
    for (const { session } of clients) {
      expect(session.accessToken).to.equal(accessToken);
      session.close();
    }
    expect(world.spent()).to.deep.equal([...new Set(world.spent())]);
  }

  it('spend no refresh token twice, and end up agreeing with the store', () =>
    fc.assert(fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 40 }), play), {
      seed: 6749,
      numRuns: 100,
    }));
});
