import { networkError, type NetworkError } from '../errors/network-error.js';

export const defaultTimeout = 30_000;

export const defaultMaxResponseBytes = 100 * 2 ** 20;

export function tooLarge(limit: number, status: number): NetworkError {
  const detail = `it is over ${limit} bytes; raise maxResponseBytes, or use decode.stream()`;
  return networkError('tooLarge', detail, { status });
}
