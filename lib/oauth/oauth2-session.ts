import { ReplaySubject, type Observable } from 'rxjs';
import type { AccessTokenSupervisor } from '../auth/access-token-supervisor.js';
import { sleep } from '../cancellation/timer.js';
import { networkError } from '../errors/network-error.js';
import { guardStore } from './guard-store.js';
import { MemoryTokenStore } from './memory-token-store.js';
import { checkOptions, type OAuth2SessionOptions } from './oauth2-session-options.js';
import { randomId } from './random-id.js';
import { SharedRecord } from './shared-record.js';
import { isInvalidGrant, TokenClient } from './token-client.js';
import { firstRecord, isSame, nextRecord, type TokenRecord } from './token-record.js';
import { hasExpired, tokensOf, type TokenResponse } from './token-response.js';
import type { TokenStore } from './token-store.js';

/** How long a holder that lost the lock in mid-refresh gets to save its tokens, in ms. */
const claimGrace = 5000;
const claimCheckInterval = 100;

const ignore = () => undefined;

/**
 * A supervisor for the refresh-token and client-credentials grants (RFC 6749). Sessions on one
 * store share one sign-in and one refresh, across tabs or machines.
 */
export class OAuth2Session implements AccessTokenSupervisor {
  /**
   * The current state once the store is loaded, then each sign-in and sign-out, wherever it was
   * made. A refresh emits nothing.
   */
  readonly state$: Observable<'signedIn' | 'signedOut'>;
  readonly #state = new ReplaySubject<'signedIn' | 'signedOut'>(1);
  readonly #id = randomId();
  readonly #actsForUser: boolean;
  readonly #client: TokenClient;
  readonly #store: TokenStore;
  readonly #record: SharedRecord;
  #signOuts = 0;

  constructor(options: OAuth2SessionOptions) {
    checkOptions(options);
    this.state$ = this.#state.asObservable();
    this.#actsForUser = options.grant !== 'client_credentials';
    this.#client = new TokenClient(options);
    this.#store = guardStore(options.store ?? new MemoryTokenStore());
    this.#record = new SharedRecord(this.#store, (record) =>
      this.#state.next(record ? 'signedIn' : 'signedOut'),
    );
  }

  /** The token, from memory. Until the store is loaded it is a promise, which fails if that does. */
  get accessToken(): string | undefined | Promise<string | undefined> {
    const token = this.#record.loading?.then(() => this.#record.current?.accessToken);
    token?.catch(ignore);
    return token ?? this.#record.current?.accessToken;
  }

  /** When the token expires, in epoch ms, if the server said so. */
  get accessTokenExpiresAt(): number | undefined {
    return this.#record.current?.expiresAt;
  }

  /** When the token was asked for or given to `signIn`, in epoch ms. */
  get accessTokenIssuedAt(): number | undefined {
    return this.#record.current?.issuedAt;
  }

  /** A random id of the sign-in. Client credentials have none, as the client never changes. */
  get identity(): string | undefined {
    return this.#actsForUser ? this.#record.current?.identity : undefined;
  }

  /**
   * Starts a sign-in with the answer of the app's login. If the store fails, this rejects, but the
   * tokens are used here and saved later.
   */
  async signIn(tokenResponse: TokenResponse): Promise<void> {
    const tokens = tokensOf(tokenResponse, Date.now());
    if (!tokens) throw new TypeError('signIn takes a token response, such as { access_token }');
    await this.#record.set(firstRecord(tokens));
  }

  /**
   * Forgets the tokens, here at once and then in the store. If the store fails, this rejects, and
   * they are removed later. It does not revoke them at the server.
   */
  signOut(): Promise<void> {
    this.#signOuts++;
    return this.#record.set(undefined);
  }

  /** Gets new tokens under the store's lock, or takes those that another session has just got. */
  async refreshAccessToken({ signal }: { signal: AbortSignal }): Promise<void> {
    const loading = this.#record.loading;
    if (loading) await loading;
    const stale = this.#record.current;
    const release = await this.#store.lock(signal);
    try {
      await this.#refreshHoldingLock(stale, signal);
    } finally {
      release();
    }
  }

  /** Stops following the store, and completes `state$`. The stored tokens stay. */
  close(): void {
    this.#record.close();
    this.#state.complete();
  }

  async #refreshHoldingLock(stale: TokenRecord | undefined, signal: AbortSignal): Promise<void> {
    for (let waited = 0; ; waited += claimCheckInterval) {
      await this.#record.sync();
      signal.throwIfAborted();
      const record = this.#record.current;
      if (record && !isSame(record, stale) && !hasExpired(record)) return;
      if (!this.#actsForUser) return this.#useClientCredentials(record, signal);
      if (!record) return;
      if (!record.refreshToken) {
        if (hasExpired(record)) await this.#end(record);
        throw networkError('noAuth', 'the sign-in has no refresh token; sign in again');
      }
      // Another's claim means that the token may be spent, and its successor about to be saved.
      const mayClaim = (record.claimedBy ?? this.#id) === this.#id || waited >= claimGrace;
      if (mayClaim && (await this.#record.setClaim(record, this.#id))) {
        return this.#spend(record, record.refreshToken);
      }
      await sleep(claimCheckInterval, signal);
    }
  }

  /** No signal stops this: once the request is out, its answer holds the only good token. */
  async #spend(record: TokenRecord, refreshToken: string): Promise<void> {
    if (!isSame(record, this.#record.current)) return;
    try {
      const grant = { grant_type: 'refresh_token', refresh_token: refreshToken };
      await this.#record.advance(nextRecord(record, await this.#client.request(grant)));
    } catch (error) {
      if (isInvalidGrant(error)) await this.#end(record);
      else await this.#record.setClaim({ ...record, claimedBy: this.#id }, undefined).catch(ignore);
      throw error;
    }
  }

  async #useClientCredentials(record: TokenRecord | undefined, signal: AbortSignal): Promise<void> {
    const signOuts = this.#signOuts;
    const tokens = await this.#client.request({ grant_type: 'client_credentials' }, signal);
    if (this.#signOuts !== signOuts) return;
    if (record) await this.#record.advance(nextRecord(record, tokens));
    else await this.#record.set(firstRecord(tokens), (stored) => !stored).catch(ignore);
  }

  /** Signs out, unless newer tokens have taken the place of `record`. */
  async #end(record: TokenRecord): Promise<void> {
    await this.#record.trySync();
    if (!isSame(record, this.#record.current)) return;
    await this.#record.set(undefined, (stored) => isSame(stored, record)).catch(ignore);
  }
}
