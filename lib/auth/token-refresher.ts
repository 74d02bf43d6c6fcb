import { startTimer, type Timer } from '../cancellation/timer.js';
import { networkError, type NetworkError } from '../errors/network-error.js';
import type { AccessTokenSupervisor } from './access-token-supervisor.js';
import { refreshFailure } from './refresh-failure.js';

/** One refresh, running or ended. */
export interface Refresh {
  /** The token that it is to replace. */
  readonly token: string | undefined;
  /** Whether it began before any server had refused that token. */
  readonly isEarly: boolean;
  /** Never rejects. */
  readonly ended: Promise<void>;
  failure?: NetworkError;
  /** When a server first refused the token that it gave. */
  rejectedAt?: number;
  /** Whether any server has accepted the token that it gave. */
  hasWorked?: boolean;
}

/** How long before its expiry a token is refreshed, in ms. */
const margin = 30_000;

/** After so many refreshes in so many ms whose tokens were all refused, no other is started. */
const futileLimit = 5;
const futileWindow = 30_000;

const refreshers = new WeakMap<AccessTokenSupervisor, TokenRefresher>();

/** The refresh state of one supervisor: idle, or running one refresh that everyone shares. */
export class TokenRefresher {
  running: Refresh | undefined;
  /** The refresh that ended last. */
  last: Refresh | undefined;
  /** The limit in ms for refreshes that an adapter starts: that of the newest handler. */
  timeout = 30_000;
  readonly #supervisor: AccessTokenSupervisor;
  #rejected: Refresh[] = [];
  /** When the token with this expiry, as the last refresh left it, is next to be refreshed. */
  #next: { readonly expiresAt: number; readonly dueAt: number } | undefined;

  private constructor(supervisor: AccessTokenSupervisor) {
    this.#supervisor = supervisor;
  }

  static of(supervisor: AccessTokenSupervisor): TokenRefresher {
    if (!('refreshAccessToken' in Object(supervisor))) {
      throw new TypeError('A supervisor is an object with accessToken and refreshAccessToken()');
    }
    const refresher = refreshers.get(supervisor) ?? new TokenRefresher(supervisor);
    refreshers.set(supervisor, refresher);
    return refresher;
  }

  /** Whether the token is so near its expiry that it should be refreshed before it is sent. */
  get isDue(): boolean {
    const { accessTokenExpiresAt: expiresAt, accessTokenIssuedAt: issuedAt } = this.#supervisor;
    if (typeof expiresAt !== 'number') return false;
    if (this.#next?.expiresAt === expiresAt) return Date.now() >= this.#next.dueAt;
    return Date.now() >= expiresAt - Math.min(margin, (expiresAt - (issuedAt ?? 0)) / 2);
  }

  /** Whether the token is known to have time left. */
  get isValid(): boolean {
    return Date.now() < (this.#supervisor.accessTokenExpiresAt ?? 0);
  }

  /** Whether the server refuses every fresh token, so that another refresh would not help. */
  get isFutile(): boolean {
    const since = Date.now() - futileWindow;
    this.#rejected = this.#rejected.filter(
      ({ hasWorked, rejectedAt = 0 }) => !hasWorked && rejectedAt > since,
    );
    return this.#rejected.length >= futileLimit;
  }

  /** Notes that a server refused the fresh token of `refresh`. */
  noteRejection(refresh: Refresh | undefined): void {
    if (!refresh || refresh.failure || refresh.rejectedAt !== undefined) return;
    refresh.rejectedAt = Date.now();
    this.#rejected.push(refresh);
  }

  /** The running refresh, or a new one. No caller's cancel can end it. */
  refresh(token: string | undefined, isEarly: boolean, timeout = this.timeout): Refresh {
    if (this.running) return this.running;
    const ended = this.#run(timeout).then((failure) => {
      if (failure) refresh.failure = failure;
      this.running = undefined;
      this.last = refresh;
      this.#planNext(failure !== undefined);
    });
    const refresh: Refresh = { token, isEarly, ended };
    return (this.running = refresh);
  }

  async #run(timeout: number): Promise<NetworkError | undefined> {
    const controller = new AbortController();
    let timer: Timer;
    const timedOut = new Promise<NetworkError>((resolve) => {
      timer = startTimer(() => {
        const detail = `the token refresh took over ${timeout} ms. Has its endpoint refresh: false?`;
        const error = networkError('timedOut', detail);
        resolve(error);
        controller.abort(error);
      }, timeout);
    });
    // It starts a moment later, so that a call which it makes already finds it running.
    const outcome = Promise.resolve()
      .then(() => this.#supervisor.refreshAccessToken({ signal: controller.signal }))
      .then(() => undefined, refreshFailure);
    return Promise.race([timedOut, outcome]).finally(() => clearTimeout(timer));
  }

  /** Waits for at least half of the time left, so that no token is refreshed on every call. */
  #planNext(hasFailed: boolean): void {
    const expiresAt = this.#supervisor.accessTokenExpiresAt;
    if (typeof expiresAt !== 'number') return;
    const left = expiresAt - Date.now();
    // A fresh token that looks expired shows a wrong clock. A 401 will tell when it really is.
    const dueAt = left <= 0 && !hasFailed ? Infinity : expiresAt - Math.min(margin, left / 2);
    this.#next = { expiresAt, dueAt };
  }
}
