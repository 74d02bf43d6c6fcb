import { onAbort } from '../cancellation/on-abort.js';
import type { TokenStore } from './token-store.js';

/** Keeps the tokens until the process or page ends. Sessions on one store share a sign-in. */
export class MemoryTokenStore implements TokenStore {
  #record: string | undefined;
  /** Resolves when all who have asked for the lock so far are done with it. */
  #free: Promise<unknown> = Promise.resolve();
  readonly #listeners = new Set<() => void>();

  read(): Promise<string | undefined> {
    return Promise.resolve(this.#record);
  }

  replace(expected: string | undefined, next: string | undefined): Promise<boolean> {
    if (this.#record !== expected) return Promise.resolve(false);
    this.#record = next;
    for (const listener of this.#listeners) listener();
    return Promise.resolve(true);
  }

  lock(signal: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      const stopListening = onAbort(signal, () => reject(signal.reason as unknown));
      this.#free = this.#free.then(() => {
        stopListening();
        return signal.aborted ? undefined : new Promise<void>((release) => resolve(release));
      });
    });
  }

  watch(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }
}
