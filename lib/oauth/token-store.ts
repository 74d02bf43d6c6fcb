/**
 * Keeps one record of tokens for all sessions that share a sign-in, and lends them a lock. To a
 * store the record is only text. All but the wait for the lock must end in bounded time.
 */
export interface TokenStore {
  /** The record, or `undefined` if there is none. */
  read(): Promise<string | undefined>;
  /**
   * In one atomic step, puts `next` in place of the record if that still is `expected`, and says
   * whether it did. `undefined` stands for no record. It works with or without the lock.
   */
  replace(expected: string | undefined, next: string | undefined): Promise<boolean>;
  /** Waits for the lock until `signal` aborts, and gives the function that frees it. */
  lock(signal: AbortSignal): Promise<() => void>;
  /** Calls `listener` whenever the record may have changed, and gives the way to stop that. */
  watch(listener: () => void): () => void;
}
