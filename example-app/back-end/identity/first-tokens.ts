import type Provider from 'oidc-provider';
import { publicClient } from './clients.js';
import { scopes } from './provider-configuration.js';

/** A successful token response (RFC 6749, section 5.1). */
export interface TokenResponse {
  readonly access_token: string;
  readonly token_type: 'Bearer';
  readonly expires_in: number;
  readonly refresh_token: string;
  readonly scope: string;
}

/** Who signs in, and through which client. */
export interface SignIn {
  /** Default `demo`. */
  readonly accountId?: string;
  /** Default the public client. */
  readonly clientId?: string;
}

/** Makes a new grant and its first tokens, as a finished login would. */
export async function mintFirstTokens(
  provider: Provider,
  { accountId = 'demo', clientId = publicClient.clientId }: SignIn = {},
): Promise<TokenResponse> {
  const client = await provider.Client.find(clientId);
  if (!client) throw new Error(`The identity provider has no client "${clientId}".`);

  const scope = scopes.join(' ');
  const grant = new provider.Grant({ accountId, clientId });
  grant.addOIDCScope(scope);
  const grantId = await grant.save();

  const fields = { accountId, client, grantId, scope, gty: 'authorization_code' };
  const accessToken = new provider.AccessToken(fields);
  return {
    access_token: await accessToken.save(),
    token_type: 'Bearer',
    expires_in: accessToken.expiration,
    refresh_token: await new provider.RefreshToken(fields).save(),
    scope,
  };
}
