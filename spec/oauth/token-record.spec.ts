import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { failureOf, printed } from '../support/expectations.js';
import { tokens, useStubWorld } from './support/stub-world.js';

const fixture = readFileSync(new URL('fixtures/record-version-1.json', import.meta.url), 'utf8');
const version1 = JSON.parse(fixture);
const changed = (fields) => JSON.stringify({ ...version1, ...fields });

describe('the stored token record', () => {
  const world = useStubWorld();

  it('opens in version 1, and is written in it', async () => {
    await world.store.replace(undefined, fixture);
    const { session, call } = world.open();
    expect(await call()).to.equal('stored-access');
    expect(session.identity).to.equal(version1.identity);

    await world.clock.tickAsync(version1.expiresAt - Date.now());
    await call();
    expect(world.spent()).to.deep.equal(['stored-refresh']);
    expect(await world.stored()).to.deep.equal({
      ...version1,
      generation: 4,
      accessToken: 'access-1',
      refreshToken: 'refresh-1',
      issuedAt: version1.expiresAt,
      expiresAt: version1.expiresAt + 3_600_000,
    });
  });

  for (const [title, text, message = /is unreadable/] of [
    ['of a newer version', changed({ version: 2 }), /format version 2.*upgrade netkeel/],
    ['with no version', changed({ version: undefined })],
    ['with no access token', changed({ accessToken: '' })],
    ['with a refresh token that is no string', changed({ refreshToken: 7 })],
    ['with a time that is no number', changed({ expiresAt: 'stored-soon' })],
    ['cut off', fixture.slice(0, 120)],
    ['null', 'null'],
    ['empty', ''],
  ]) {
    it(`gives a clear error and is left as it is when it is ${title}`, async () => {
      await world.store.replace(undefined, text);
      const { session, states, call } = world.open();
      const error = await failureOf(call(), { kind: 'storage' }, message);
      expect(printed(error)).not.to.include('stored-');
      expect(states).to.deep.equal([]);
      await failureOf(session.signOut(), { kind: 'storage' }, message);
      await failureOf(session.signIn(tokens(0)), { kind: 'storage' }, message);
      await world.clock.tickAsync(10_000);
      expect(await world.store.read()).to.equal(text);
    });
  }

  it('lets a valid token go on, but stops a refresh, once a newer version appears', async () => {
    const { session, call } = world.open();
    await session.signIn(tokens(0));
    await world.store.replace(await world.store.read(), changed({ version: 2 }));
    expect(await call()).to.equal('access-0');
    world.refuse(0);
    await failureOf(call(), { kind: 'storage' }, /format version 2/);
    expect(world.spent()).to.deep.equal([]);
  });

  it('stops being an obstacle once the app removes it', async () => {
    await world.store.replace(undefined, 'rubbish');
    const { session, states } = world.open();
    await failureOf(session.accessToken, { kind: 'storage' });
    await world.store.replace(await world.store.read(), undefined);
    await world.clock.tickAsync(0);
    expect(states).to.deep.equal(['signedOut']);
  });
});
