import { expect } from 'chai';
import { MemoryTokenStore } from 'netkeel';
import { confidentialClient, startBackEnd } from '../../example-app/back-end/index.js';
import { expectToSpendTwice, expectToSurviveExpiries } from './support/expiries-under-load.js';
import { loadClient } from './support/load-client.js';

describe('OAuth2Session on oidc-provider', function () {
  this.timeout(60_000);
  let backEnd;
  beforeEach(async () => (backEnd = await startBackEnd({ accessTokenSeconds: 3600 })));
  afterEach(() => backEnd.close());

  function open(count, options) {
    const { baseURL, tokenURL } = backEnd;
    const store = new MemoryTokenStore();
    return Array.from({ length: count }, () =>
      loadClient(store, { baseURL, tokenURL, ...options }),
    );
  }

  it('takes three sessions through 20 expiries under load with one refresh each', () =>
    expectToSurviveExpiries(backEnd, open(3)));

  it('fails the same test with the lock taken out', () =>
    expectToSpendTwice(backEnd, open(3, { hasLock: false })));

  for (const clientAuthentication of ['header', 'body']) {
    it(`gets a client's own token with the secret in the ${clientAuthentication}`, async () => {
      const grant = 'client_credentials';
      const [client] = open(1, { ...confidentialClient, clientAuthentication, grant });
      expect(await client.call()).to.equal('ok');
      expect(backEnd.counters.clientCredentialsGranted).to.equal(1);
    });
  }

  it('signs out when the provider does not know the refresh token', async () => {
    const [client] = open(1);
    await client.signIn({ access_token: 'unknown', refresh_token: 'unknown' });
    expect(await client.call()).to.match(/^noAuth/);
    expect(client.states()).to.deep.equal(['signedIn', 'signedOut']);
  });
});
