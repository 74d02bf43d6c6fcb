import { RequestHeaders } from '../adapting/request-headers.js';
import { decode } from '../decoding/decode.js';
import type { RawResponse } from '../decoding/decoder.js';
import { endpoint } from '../endpoint/endpoint.js';
import { pageURL, parseHttpURL } from '../endpoint/url.js';
import { isNetworkError, networkError } from '../errors/network-error.js';
import { NetworkService } from '../service/network-service.js';
import type { OAuth2SessionOptions } from './oauth2-session-options.js';
import { tokensOf, type Tokens } from './token-response.js';

const formEncode = (text: string) => String(new URLSearchParams([['', text]])).slice(1);

/** How the client says who it is (RFC 6749, 2.3.1 and 3.2.1). */
function clientCredentials({ clientId, clientSecret, clientAuthentication }: OAuth2SessionOptions) {
  if (clientSecret === undefined || clientAuthentication === 'body') {
    return { headers: {}, parameters: { client_id: clientId, client_secret: clientSecret } };
  }
  const headers = RequestHeaders.basicAuthorization(formEncode(clientId), formEncode(clientSecret));
  return { headers, parameters: {} };
}

/** Whether the server said that the grant is gone for good (RFC 6749, 5.2). */
export function isInvalidGrant(error: unknown): boolean {
  // The RFC asks for 400, but some servers answer 401 or 403.
  if (!isNetworkError(error) || ![400, 401, 403].includes(error.status ?? 0)) return false;
  return (error.body as { error?: unknown } | null | undefined)?.error === 'invalid_grant';
}

/** Calls the token endpoint. It never retries, as a refresh token that arrived is spent. */
export class TokenClient {
  readonly #service: NetworkService;
  readonly #parameters: object;

  constructor(options: OAuth2SessionOptions) {
    const { tokenURL, scope, transport, observers } = options;
    const baseURL = parseHttpURL(tokenURL || 'about:blank', pageURL());
    if (!baseURL) throw new TypeError('tokenURL must be an http or https URL');
    const { headers, parameters } = clientCredentials(options);
    const defaults = { headers: { ...headers, Accept: 'application/json' } };
    this.#service = new NetworkService({ baseURL, defaults, transport, observers });
    this.#parameters = { scope, ...parameters };
  }

  request(grant: Record<string, string>, signal?: AbortSignal): Promise<Tokens> {
    // The token's life may have begun as early as this.
    const issuedAt = Date.now();
    const call = endpoint({
      method: 'POST',
      path: '',
      parameters: { ...grant, ...this.#parameters },
      parameterEncoding: 'form',
      async response(response: RawResponse) {
        const tokens = tokensOf(await decode.json()(response), issuedAt);
        if (tokens) return tokens;
        throw networkError('decoding', 'it has no access_token');
      },
    });
    return this.#service.request(call, { signal });
  }
}
