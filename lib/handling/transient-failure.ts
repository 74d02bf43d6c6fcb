import type { NetworkError } from '../errors/network-error.js';

const transientStatuses = [408, 429, 500, 502, 503, 504];

/** Codes of a refused certificate, handshake or tunnel, which a second try would meet again. */
const lasting =
  /CERT|TLS|SSL|CRL|^UNABLE_TO_|^INVALID_(CA|PURPOSE)|^PATH_LENGTH|^EPROTO$|^ERR_PROXY_REFUSED|^UND_ERR_(INVALID|NOT_SUP)/;

/** Whether the same request may well succeed a moment later. */
export function isTransient(
  { kind, status = 0, code = '' }: NetworkError,
  statuses: readonly number[] = transientStatuses,
): boolean {
  if (kind === 'http') return statuses.includes(status);
  if (kind === 'connection' || kind === 'noInternetConnection') return !lasting.test(code);
  return kind === 'timedOut';
}
