import type { NetworkError } from '../errors/network-error.js';

/** Says when work is no longer wanted. It is far cheaper than an `AbortSignal`. */
export interface Cancellation {
  /** Why the work must stop, or `undefined` while it is still wanted. */
  readonly reason: NetworkError | undefined;
  /** The same as an `AbortSignal`, which is made when it is first read. */
  readonly signal: AbortSignal;
  /** Calls `listener` once, when the work must stop; at once if that has happened. */
  onCancel(listener: (reason: NetworkError) => void): void;
}

/** The owner's side of a {@link Cancellation}. */
export class CancellationSource implements Cancellation {
  reason: NetworkError | undefined;
  #listeners: ((reason: NetworkError) => void)[] | undefined;
  #signal: AbortSignal | undefined;

  get signal(): AbortSignal {
    if (!this.#signal) {
      const controller = new AbortController();
      this.#signal = controller.signal;
      this.onCancel((reason) => controller.abort(reason));
    }
    return this.#signal;
  }

  onCancel(listener: (reason: NetworkError) => void): void {
    if (this.reason) listener(this.reason);
    else (this.#listeners ??= []).push(listener);
  }

  cancel(reason: NetworkError): void {
    if (this.reason) return;
    this.reason = reason;
    for (const listener of this.#listeners?.splice(0) ?? []) listener(reason);
  }

  throwIfCancelled(): void {
    if (this.reason) throw this.reason;
  }
}
