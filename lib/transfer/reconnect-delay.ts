import { originalOf } from '../endpoint/general-error.js';
import { isTransient } from '../handling/transient-failure.js';
import { Backoff } from '../retry/backoff.js';

/** The wait in ms after so many `failures` in a row, or `undefined` if `error` is there to stay. */
export function reconnectDelay(error: unknown, failures: number): number | undefined {
  const original = originalOf(error);
  if (!original || !(isTransient(original) || original.kind === 'circuitOpen')) return undefined;
  return Math.max(original.retryAfter ?? 0, Backoff.exponential()(failures));
}
