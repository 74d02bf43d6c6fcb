import { expect } from 'chai';
import { failureOf, printed } from '../support/expectations.js';
import { deaf, storeWith, tokens, unreliable, useStubWorld } from './support/stub-world.js';

describe('sessions that share a store', () => {
  const world = useStubWorld();

  it('learn of a sign-in and a sign-out', async () => {
    const [one, other] = [world.open(), world.open()];
    await world.clock.tickAsync(0);
    await one.session.signIn(tokens(0));
    await world.clock.tickAsync(0);
    expect(await other.call()).to.equal('access-0');
    await one.session.signOut();
    await world.clock.tickAsync(0);
    expect(other.states).to.deep.equal(['signedOut', 'signedIn', 'signedOut']);
  });

  it('use what another has saved, even if they never heard of it', async () => {
    const one = await world.openStale();
    const other = world.open({ store: deaf(world.store) });
    await other.session.accessToken;
    expect([await one.call(), await other.call()]).to.deep.equal(['access-1', 'access-1']);
    expect(world.spent()).to.deep.equal(['refresh-0']);
  });

  it('refresh what another has saved if that has expired too', async () => {
    const one = await world.openStale();
    const other = world.open({ store: deaf(world.store) });
    await other.session.accessToken;
    await one.call();
    await world.clock.tickAsync(3_600_000);
    expect(await other.call()).to.equal('access-2');
    expect(world.spent()).to.deep.equal(['refresh-0', 'refresh-1']);
  });

  it("do not refresh each other's short-lived tokens in a chain", async () => {
    world.answer({ body: tokens(1, { expires_in: 10 }) });
    const clients = [await world.openStale(), world.open(), world.open()];
    for (const { call } of [...clients, ...clients]) await call();
    expect(world.spent()).to.have.length(1);
  });

  it('stop waiting for the lock at the refreshTimeout, and spend nothing later', async () => {
    const { call } = await world.openStale({ refreshTimeout: 1000 });
    const release = await world.store.lock(new AbortController().signal);
    await failureOf(call(), { kind: 'timedOut' });
    release();
    await world.clock.tickAsync(1000);
    expect(world.spent()).to.deep.equal([]);
  });

  for (const place of ['the same session', 'another session', 'a session that it cannot hear']) {
    for (const [outcome, answer] of [
      ['late tokens', { body: tokens(1) }],
      ['late invalid_grant', { status: 400, body: { error: 'invalid_grant' } }],
    ]) {
      const race = async (change) => {
        world.answer({ ...answer, delay: 1000 });
        const store = place.includes('cannot hear') ? deaf(world.store) : world.store;
        const client = await world.openStale({ store });
        const call = client.start();
        await world.clock.tickAsync(500);
        await change((place.includes('same') ? client : world.open()).session);
        await failureOf(world.finish(call), { kind: 'noAuth' });
        return client;
      };

      it(`throw away the ${outcome} after a sign-out in ${place}`, async () => {
        const { session, states } = await race((session) => session.signOut());
        expect(session.accessToken).to.equal(undefined);
        expect(await world.stored()).to.equal(null);
        expect(states).to.deep.equal(['signedIn', 'signedOut']);
      });

      it(`throw away the ${outcome} after a new sign-in in ${place}`, async () => {
        const { call, states } = await race((session) => session.signIn(tokens('new')));
        expect(await call()).to.equal('access-new');
        expect(await world.stored()).to.include({ accessToken: 'access-new' });
        expect(states).to.deep.equal(['signedIn', 'signedIn']);
      });
    }
  }

  it('put newer tokens back when the store falls back to an older record', async () => {
    const { session, call } = await world.openStale();
    const older = await world.store.read();
    await call();
    await world.store.replace(await world.store.read(), older);
    await world.clock.tickAsync(0);
    expect(session.accessToken).to.equal('access-1');
    expect(await world.stored()).to.include({ refreshToken: 'refresh-1' });
  });

  describe('when the store fails', () => {
    let store;
    beforeEach(() => (store = unreliable(world.store)));

    async function refreshWithoutSaving() {
      const client = await world.openStale({ store });
      world.answer(() => ((store.isDown = true), { body: tokens(1) }), { body: tokens(2) });
      expect(await client.call()).to.equal('access-1');
      return client;
    }

    async function recover() {
      store.isDown = false;
      await world.clock.tickAsync(1000);
    }

    it('use the new tokens, and save them later', async () => {
      const { call } = await refreshWithoutSaving();
      await world.clock.tickAsync(5000);
      expect(await call()).to.equal('access-1');
      await recover();
      expect(await world.stored()).to.include({ refreshToken: 'refresh-1' });
    });

    it('keep others from the spent token until the new ones are saved', async () => {
      await refreshWithoutSaving();
      const call = world.open().start();
      await world.clock.tickAsync(20_000);
      await recover();
      expect(await world.finish(call)).to.equal('access-1');
      expect(world.spent()).to.deep.equal(['refresh-0']);
    });

    it('make the next refresh with the unsaved token, once the store is back', async () => {
      const { call, states } = await refreshWithoutSaving();
      world.refuse(1);
      await failureOf(call(), { kind: 'storage' }, /the token store failed: no disk/);
      store.isDown = false;
      expect(await call()).to.equal('access-2');
      expect(world.spent()).to.deep.equal(['refresh-0', 'refresh-1']);
      expect(states).to.deep.equal(['signedIn']);
    });

    it('do not undo a sign-out with the unsaved tokens', async () => {
      const { states } = await refreshWithoutSaving();
      await world.open().session.signOut();
      await recover();
      expect(await world.stored()).to.equal(null);
      expect(states).to.deep.equal(['signedIn', 'signedOut']);
    });

    it('try once more to save on close, then free the lock and leave no timer', async () => {
      const { session } = await refreshWithoutSaving();
      await world.clock.tickAsync(0);
      store.isDown = false;
      session.close();
      await world.store.lock(new AbortController().signal);
      expect(await world.stored()).to.include({ refreshToken: 'refresh-1' });
      await world.clock.tickAsync(1);
      expect(world.clock.countTimers()).to.equal(0);
    });

    it('do not take a store that cannot be loaded for a sign-out', async () => {
      await world.open().session.signIn(tokens(0));
      store.isDown = true;
      const { states, call } = world.open({ store });
      await failureOf(call(), { kind: 'storage' });
      expect(states).to.deep.equal([]);
      await recover();
      expect(states).to.deep.equal(['signedIn']);
    });

    for (const [title, change, token] of [
      ['sign-in', (session) => session.signIn(tokens('new')), 'access-new'],
      ['sign-out', (session) => session.signOut(), undefined],
    ]) {
      const failToSave = async () => {
        const { session } = await world.openStale({ store });
        store.isDown = true;
        await failureOf(change(session), { kind: 'storage' });
        return session;
      };

      it(`report a ${title} as unsaved, act on it, and save it later`, async () => {
        expect((await failToSave()).accessToken).to.equal(token);
        await recover();
        expect((await world.stored())?.accessToken).to.equal(token);
      });

      it(`drop an unsaved ${title} for a sign-in that came after it`, async () => {
        const session = await failToSave();
        await world.open().session.signIn(tokens('later'));
        await recover();
        expect(session.accessToken).to.equal('access-later');
      });
    }

    it('sign out of a sign-in whose save took effect but was not confirmed', async () => {
      const { replace } = store;
      store.replace = async (...records) => {
        store.replace = replace;
        await replace(...records);
        store.isDown = true;
        throw new Error('no answer');
      };
      const { session } = world.open({ store: deaf(store) });
      await failureOf(session.signIn(tokens(0)), { kind: 'storage' });
      await failureOf(session.signOut(), { kind: 'storage' });
      await recover();
      expect(await world.stored()).to.equal(null);
    });

    it("show no token that an app's own store put in its error", async () => {
      const replace = (_, next) => Promise.reject(Object.assign(new Error(next), { next }));
      const { session } = world.open({ store: storeWith(world.store, { replace }) });
      const error = await failureOf(session.signIn(tokens(0)), { kind: 'storage' });
      expect(printed(error)).not.to.match(/access-0|refresh-0/);
    });

    it('give up on a store that refuses every save', async () => {
      const { session } = world.open({
        store: storeWith(world.store, { replace: async () => false }),
      });
      await failureOf(session.signIn(tokens(0)), { kind: 'storage' }, /refused 20 saves/);
    });
  });
});
