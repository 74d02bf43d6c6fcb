import { originalOf } from '../endpoint/general-error.js';
import { bareCopy, causesOf, holdsRequest, messageOf, type Cause } from '../errors/causes.js';
import { networkError, type NetworkError } from '../errors/network-error.js';

const isRefusal = (status: number) => status < 500 && status !== 408 && status !== 429;

const brokenConnection =
  /^(E(CONN|NET|HOST|NOTFOUND|AI_|PIPE|PROTO$)|UND_|HPE_|ERR_(NETWORK|BAD_RESP|SSL|TLS))|CERT|^UNABLE_/;

function failureStatusOf({ status, response }: Cause): number | undefined {
  const found = status ?? response?.status ?? response?.statusCode;
  return typeof found === 'number' && found >= 400 ? found : undefined;
}

/** The same judgement for an app that refreshes with fetch, axios, ky or got. */
function kindOfForeign(cause: Cause) {
  const { name, message, code } = cause;
  const status = failureStatusOf(cause);
  if (status) return isRefusal(status) ? 'noAuth' : 'http';
  if (name === 'SyntaxError' || name === 'ParseError') return 'decoding';
  if (name === 'TimeoutError' || code === 'ETIMEDOUT' || code === 'ECONNABORTED') return 'timedOut';
  const isFetchFailure = name === 'TypeError' && /fetch|network|^Load failed/.test(String(message));
  return isFetchFailure || brokenConnection.test(String(code)) ? 'connection' : undefined;
}

/**
 * What a call that waited for a failed refresh gets. Only a refusal is `noAuth`: a refresh that
 * could not be asked or answered keeps its kind, so that the app does not sign the user out.
 */
export function refreshFailure(error: unknown): NetworkError {
  const causes = causesOf(error);
  const cause = holdsRequest(error) ? bareCopy(error as Cause) : error;
  const detail = `the token refresh failed: ${messageOf(error)}`;
  const known = causes.map(originalOf).find(Boolean);
  if (!known) {
    const kind = causes.map(kindOfForeign).find(Boolean) ?? 'noAuth';
    const status = kind === 'http' ? causes.map(failureStatusOf).find(Boolean) : undefined;
    return networkError(kind, detail, { cause, status });
  }
  const { kind, status, code, retryAfter } = known;
  const isRefused =
    kind === 'http' ? isRefusal(status ?? 0) : /^(noAuth|forbidden|notFound)$/.test(kind);
  return isRefused
    ? networkError('noAuth', detail, { cause })
    : networkError(kind, detail, { cause, status, code, retryAfter });
}
