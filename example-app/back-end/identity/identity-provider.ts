import Provider from 'oidc-provider';
import { LoopbackServer } from '../loopback-server.js';
import { mintFirstTokens, type SignIn, type TokenResponse } from './first-tokens.js';
import { providerConfiguration } from './provider-configuration.js';
import { RecordStore } from './record-store.js';
import { countTokens, type TokenCounters } from './token-counters.js';

/** Options of `startIdentityProvider` and `startBackEnd`. */
export interface IdentityProviderOptions {
  /**
   * How long an access token lives, in whole seconds; default 60. The provider's clock has no
   * fractions, so a token can end up to a second early.
   */
  readonly accessTokenSeconds?: number;
}

/** A running oidc-provider. */
export interface IdentityProvider {
  readonly tokenURL: string;
  /** Live: the numbers rise as the token endpoint is used. */
  readonly counters: Readonly<TokenCounters>;
  /** Signs an account in with no login page. Each call starts a grant of its own. */
  mintFirstTokens(signIn?: SignIn): Promise<TokenResponse>;
  /** Whose access token this is (an account's id, or a client's), or `undefined` if not valid. */
  checkToken(accessToken: string): Promise<string | undefined>;
  /** Ends every access token now. Refresh tokens stay good. */
  expireTokens(): void;
  /** Closes the port and every connection. */
  close(): Promise<void>;
  /** Opens the same port again after `close()`, with the grants as they were. */
  reopen(): Promise<void>;
}

/** Starts oidc-provider inside this process, on a free loopback port. */
export async function startIdentityProvider({
  accessTokenSeconds = 60,
}: IdentityProviderOptions = {}): Promise<IdentityProvider> {
  const stores = new Map<string, RecordStore>();
  const storeFor = (model: string) => {
    const store = stores.get(model) ?? new RecordStore();
    stores.set(model, store);
    return store;
  };

  // The provider must know its own address, so the port opens first.
  const server = new LoopbackServer();
  await server.open();
  let provider: Provider;
  try {
    const configuration = { ...providerConfiguration(accessTokenSeconds), adapter: storeFor };
    provider = new Provider(server.origin, configuration);
  } catch (error) {
    await server.close();
    throw error;
  }
  const handle = provider.callback();
  server.http.on('request', (request, response) => void handle(request, response));

  return {
    tokenURL: `${server.origin}/token`,
    counters: countTokens(provider),
    mintFirstTokens: (signIn) => mintFirstTokens(provider, signIn),
    checkToken: async (accessToken) =>
      (await provider.AccessToken.find(accessToken))?.accountId ??
      (await provider.ClientCredentials.find(accessToken))?.clientId,
    expireTokens() {
      storeFor('AccessToken').clear();
      storeFor('ClientCredentials').clear();
    },
    close: () => server.close(),
    reopen: () => server.open(),
  };
}
