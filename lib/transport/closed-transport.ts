import { networkError, type NetworkError } from '../errors/network-error.js';

/** The error of calls on a transport that is closed. No handler retries its kind. */
export function closedTransport(): NetworkError {
  return networkError('cancelled', 'the transport is closed');
}
