import { originalOf } from '../endpoint/general-error.js';
import { bareCopy, causesOf, messageOf, type Cause } from '../errors/causes.js';
import { networkError, type NetworkError } from '../errors/network-error.js';

const isRefusal = (status: number) => status < 500 && status !== 408 && status !== 429;

/** The same judgement for an app that refreshes with plain fetch or axios. */
function kindOfForeign({ name, message, code, status }: Cause) {
  if (typeof status === 'number' && status >= 400) return isRefusal(status) ? 'noAuth' : 'http';
  if (name === 'TimeoutError' || code === 'ETIMEDOUT' || code === 'ECONNABORTED') return 'timedOut';
  const isFetchFailure = name === 'TypeError' && /fetch|^Load failed/.test(String(message));
  const isSocketFailure = /^(E(CONN|NET|HOST|NOTFOUND|AI_|PIPE)|ERR_NETWORK)/.test(String(code));
  return isFetchFailure || isSocketFailure ? 'connection' : undefined;
}

/**
 * What a call that waited for a failed refresh gets. Only a refusal is `noAuth`: a refresh that
 * could not be asked or answered keeps its kind, so that the app does not sign the user out.
 */
export function refreshFailure(error: unknown): NetworkError {
  const causes = causesOf(error);
  const cause = causes.some((each) => each.isAxiosError) ? bareCopy(error as Cause) : error;
  const detail = `the token refresh failed: ${messageOf(error)}`;
  const known = causes.map(originalOf).find(Boolean);
  if (!known) {
    const kind = causes.map(kindOfForeign).find(Boolean) ?? 'noAuth';
    const status = kind === 'http' ? causes.find((each) => each.status)?.status : undefined;
    return networkError(kind, detail, { cause, status: status as number | undefined });
  }
  const { kind, status, code, retryAfter } = known;
  const isRefused =
    kind === 'http' ? isRefusal(status ?? 0) : /^(noAuth|forbidden|notFound)$/.test(kind);
  return isRefused
    ? networkError('noAuth', detail, { cause })
    : networkError(kind, detail, { cause, status, code, retryAfter });
}
