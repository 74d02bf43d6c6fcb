import { NetworkService, standardChains, type Transport } from 'netkeel';

/** A service as an app would have it: the standard chains, a token and the default timeout. */
export function standardService(baseURL: string, transport?: Transport): NetworkService {
  const accessTokenSupervisor = {
    accessToken: 'benchmark-token',
    accessTokenExpiresAt: Date.now() + 3_600_000,
    refreshAccessToken: () => Promise.resolve(),
  };
  return new NetworkService({ baseURL, transport, ...standardChains({ accessTokenSupervisor }) });
}
