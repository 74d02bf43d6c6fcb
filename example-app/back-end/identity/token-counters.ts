import type Provider from 'oidc-provider';
import type { KoaContextWithOIDC } from 'oidc-provider';

/** What the token endpoint has done so far. */
export interface TokenCounters {
  refreshesGranted: number;
  refreshesRefused: number;
  clientCredentialsGranted: number;
}

const grantType = (context: KoaContextWithOIDC) => context.oidc.params?.grant_type;

/** Returns counters that follow the provider's own events. */
export function countTokens(provider: Provider): Readonly<TokenCounters> {
  const counters = { refreshesGranted: 0, refreshesRefused: 0, clientCredentialsGranted: 0 };
  provider.on('grant.success', (context) => {
    if (grantType(context) === 'refresh_token') counters.refreshesGranted += 1;
    if (grantType(context) === 'client_credentials') counters.clientCredentialsGranted += 1;
  });
  provider.on('grant.error', (context) => {
    if (grantType(context) === 'refresh_token') counters.refreshesRefused += 1;
  });
  return counters;
}
