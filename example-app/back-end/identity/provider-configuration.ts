import { generateKeyPairSync, randomUUID } from 'node:crypto';
import type { Configuration } from 'oidc-provider';
import { confidentialClient, publicClient } from './clients.js';

const day = 24 * 60 * 60;

/** The scopes that exist, all of which the demo account grants. */
export const scopes = ['offline_access', 'photos'];

/** Settings for oidc-provider: the token endpoint and two clients, with no login pages. */
export function providerConfiguration(accessTokenSeconds: number): Configuration {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

  return {
    clients: [
      {
        client_id: publicClient.clientId,
        token_endpoint_auth_method: 'none',
        grant_types: ['refresh_token'],
      },
      {
        client_id: confidentialClient.clientId,
        client_secret: confidentialClient.clientSecret,
        grant_types: ['refresh_token', 'client_credentials'],
      },
    ],
    clientDefaults: { response_types: [], id_token_signed_response_alg: 'ES256' },
    clientBasedCORS: (_context, _origin, client) => client.clientId === publicClient.clientId,
    scopes,
    // Each refresh token works once. A second use revokes the grant, which signs the user out.
    rotateRefreshToken: true,
    ttl: {
      AccessToken: accessTokenSeconds,
      ClientCredentials: accessTokenSeconds,
      RefreshToken: day,
      Grant: day,
    },
    clockTolerance: 0,
    features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
    findAccount: (_context, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    renderError(context, error) {
      context.body = error;
    },
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    cookies: { keys: [randomUUID()] },
  };
}
