import { expect } from 'chai';
import { failureOf, until } from '../../support/expectations.js';

/** Signs the first of some load clients in, and waits until all of them know. */
export async function signInAll(backEnd, clients) {
  const tokens = await backEnd.identityProvider.mintFirstTokens();
  await clients[0].signIn(tokens);
  for (const client of clients) {
    await until(async () => (await client.accessToken()) === tokens.access_token);
  }
}

/** The proof: 20 expiries under load, one refresh each, no failed call, and nobody signed out. */
export async function expectToSurviveExpiries(backEnd, clients) {
  const onAll = (method) => Promise.all(clients.map((client) => client[method]()));
  await signInAll(backEnd, clients);
  const states = structuredClone(await onAll('states'));
  await onAll('startLoad');
  try {
    await onAll('lap');
    for (let expiries = 1; expiries <= 20; expiries++) {
      backEnd.faults.expireTokens();
      const failures = (await onAll('lap')).flat();
      expect(backEnd.counters, `expiry ${expiries}`).to.include({
        refreshesGranted: expiries,
        refreshesRefused: 0,
      });
      expect(failures).to.deep.equal([]);
    }
  } finally {
    await onAll('stopLoad');
  }
  expect(await onAll('states')).to.deep.equal(states);
}

/** The same proof must fail for clients without a lock, by spending a refresh token twice. */
export async function expectToSpendTwice(backEnd, clients) {
  const proof = expectToSurviveExpiries(backEnd, clients);
  const { message } = await failureOf(proof, { name: 'AssertionError' }, /^expiry/);
  const { refreshesGranted, refreshesRefused } = backEnd.counters;
  expect(refreshesGranted + refreshesRefused).to.be.above(Number(/\d+/.exec(message)));
}
