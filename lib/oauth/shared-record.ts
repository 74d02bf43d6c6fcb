import { startBackgroundTimer, type Timer } from '../cancellation/timer.js';
import { networkError } from '../errors/network-error.js';
import { formatRecord, parseRecord, type TokenRecord } from './token-record.js';
import type { TokenStore } from './token-store.js';

/** How soon a store that failed is tried again, in ms. */
const retryDelay = 1000;

/** After so many lost compare-and-sets in a row, the store is taken to be at fault. */
const maxConflicts = 20;

/** Whether a change made in this session may take the place of what the store holds. */
type Replaces = (stored: TokenRecord | undefined) => boolean;

const ignore = () => undefined;

/**
 * A session's copy of the stored record, kept in step with the store. A change counts here at
 * once, and is saved as soon as the store allows. Within one sign-in the later generation wins,
 * whichever side has it, so that a spent refresh token never comes back.
 */
export class SharedRecord {
  #current: TokenRecord | undefined;
  #isKnown = false;
  /** Set from a sign-in or sign-out until the store has it. */
  #unsaved: { replaces: Replaces } | undefined;
  /** The sign-ins that the store may hold, for all that this session has read and written. */
  #familiar: readonly (string | undefined)[] | undefined;
  /** Set from a refresh until the store has its tokens. */
  #hasUnsavedTokens = false;
  readonly #saveListeners: (() => void)[] = [];
  #running: Promise<void> | undefined;
  #queued: Promise<void> | undefined;
  #retry: Timer;
  #stopWatching: (() => void) | undefined;
  readonly #store: TokenStore;
  readonly #onSignInChange: (record: TokenRecord | undefined) => void;

  constructor(store: TokenStore, onSignInChange: (record: TokenRecord | undefined) => void) {
    this.#store = store;
    this.#onSignInChange = onSignInChange;
    this.#stopWatching = store.watch(() => void this.trySync());
    void this.trySync();
  }

  get current(): TokenRecord | undefined {
    return this.#current;
  }

  /** Until it is known whether anyone is signed in, the promise of that. */
  get loading(): Promise<void> | undefined {
    return this.#isKnown ? undefined : (this.#running ?? this.sync());
  }

  /** Begins or ends a sign-in. If the store fails, this rejects, but the change stands. */
  async set(record: TokenRecord | undefined, replaces: Replaces = () => true): Promise<void> {
    const change = (this.#unsaved = { replaces });
    this.#use(record);
    try {
      await this.sync();
    } catch (error) {
      // Saved late, it must not undo a sign-in that came after it.
      const familiar = this.#familiar;
      if (familiar) {
        change.replaces = (stored) =>
          (!stored || familiar.includes(stored.identity)) && replaces(stored);
      }
      throw error;
    }
  }

  /** Moves on to the next generation, unless the sign-in has changed or is past it already. */
  async advance(next: TokenRecord): Promise<void> {
    const current = this.#current;
    if (current?.identity === next.identity && current.generation < next.generation) {
      this.#hasUnsavedTokens = true;
      this.#use(next);
    }
    await this.trySync();
  }

  /** Calls `listener` once the store no longer lags behind a refresh, or will never catch up. */
  whenSaved(listener: () => void): void {
    this.#saveListeners.push(listener);
    if (!this.#hasUnsavedTokens) this.#endSaving();
  }

  /** Saves what is newer here, or takes what the store has. One runs at a time. */
  sync(): Promise<void> {
    if (!this.#running) {
      return (this.#running = this.#reconcile().finally(() => {
        this.#running = undefined;
        if (!this.#retry && !this.#queued) this.#endSaving();
      }));
    }
    // The running one may have read the store before the change that this one is for.
    return (this.#queued ??= this.#running.catch(ignore).then(() => {
      this.#queued = undefined;
      return this.sync();
    }));
  }

  /** The same for a caller that can go on without the store. */
  trySync(): Promise<void> {
    return this.sync().catch(ignore);
  }

  /** Stops watching and retrying, after one last try to save. */
  close(): void {
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    if (this.#unsaved || this.#hasUnsavedTokens) void this.trySync();
    this.#cancelRetry();
  }

  async #reconcile(): Promise<void> {
    const retryLater = (error: unknown): never => {
      if (this.#stopWatching) {
        this.#retry = startBackgroundTimer(() => void this.trySync(), retryDelay);
      }
      throw error;
    };
    this.#cancelRetry();
    for (let conflicts = 0; conflicts < maxConflicts; conflicts++) {
      const text = await this.#store.read().catch(retryLater);
      const stored = parseRecord(text);
      this.#familiar = [stored?.identity];
      if (!this.#isAheadOf(stored)) {
        this.#unsaved = undefined;
        this.#use(stored);
        return;
      }
      const record = this.#current;
      const change = this.#unsaved;
      this.#familiar = [stored?.identity, record?.identity];
      if (await this.#store.replace(text, formatRecord(record)).catch(retryLater)) {
        if (this.#unsaved === change) this.#unsaved = undefined;
        if (this.#current === record) return;
      }
    }
    retryLater(networkError('storage', `the token store refused ${maxConflicts} saves in a row`));
  }

  #isAheadOf(stored: TokenRecord | undefined): boolean {
    const current = this.#current;
    if (current?.identity !== stored?.identity) return this.#unsaved?.replaces(stored) ?? false;
    return (current?.generation ?? 0) > (stored?.generation ?? 0);
  }

  #use(record: TokenRecord | undefined): void {
    const hasChanged = !this.#isKnown || record?.identity !== this.#current?.identity;
    this.#current = record;
    this.#isKnown = true;
    if (hasChanged) this.#onSignInChange(record);
  }

  #endSaving(): void {
    this.#hasUnsavedTokens = false;
    for (const listener of this.#saveListeners.splice(0)) listener();
  }

  #cancelRetry(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
  }
}
