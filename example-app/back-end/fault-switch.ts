import type { RequestHandler } from 'express';
import type { IdentityProvider } from './identity/identity-provider.js';
import type { LoopbackServer } from './loopback-server.js';

/** Makes the API misbehave on demand. A data call is any call that needs a token. */
export class FaultSwitch {
  readonly #server: LoopbackServer;
  readonly #identityProvider: IdentityProvider;
  #failuresLeft = 0;
  #retryAfterSeconds: number | undefined;
  #delay = 0;
  #uploadBytesPerSecond = Infinity;
  #stallsDownload = false;

  constructor(server: LoopbackServer, identityProvider: IdentityProvider) {
    this.#server = server;
    this.#identityProvider = identityProvider;
  }

  /** Ends every access token now. Refresh tokens stay good. */
  expireTokens(): void {
    this.#identityProvider.expireTokens();
  }

  /** Answers the next `count` data calls with 503, and with `Retry-After` if that is given. */
  failNext(count: number, options: { retryAfterSeconds?: number } = {}): void {
    this.#failuresLeft = count;
    this.#retryAfterSeconds = options.retryAfterSeconds;
  }

  /** Holds each data call for this many ms before it is looked at. 0 turns that off. */
  delayAnswers(milliseconds: number): void {
    this.#delay = milliseconds;
  }

  /**
   * Reads each new upload no faster than this. `Infinity` turns that off. The operating system
   * buffers a few MB, so only a larger upload looks slow to its sender.
   */
  slowUploads(bytesPerSecond: number): void {
    this.#uploadBytesPerSecond = bytesPerSecond;
  }

  /** The limit that `slowUploads` set. */
  get uploadBytesPerSecond(): number {
    return this.#uploadBytesPerSecond;
  }

  /** Sends half of the next download, and then nothing. */
  stallNextDownload(): void {
    this.#stallsDownload = true;
  }

  /** Whether this download is the one to stall. */
  takeDownloadStall(): boolean {
    const stalls = this.#stallsDownload;
    this.#stallsDownload = false;
    return stalls;
  }

  /** Closes the API's port and cuts its connections. The identity provider stays up. */
  goDown(): Promise<void> {
    return this.#server.close();
  }

  /** Opens the same port again, with the data and the tokens as they were. */
  comeBack(): Promise<void> {
    return this.#server.open();
  }

  /** Whether the API's port is closed. */
  get isDown(): boolean {
    return !this.#server.http.listening;
  }

  /** The middleware that plays `delayAnswers`. */
  readonly delaying: RequestHandler = (_request, response, next) => {
    if (this.#delay === 0) {
      next();
      return;
    }
    const timer = setTimeout(next, this.#delay);
    response.once('close', () => clearTimeout(timer));
  };

  /** The middleware that plays `failNext`. */
  readonly failing: RequestHandler = (_request, response, next) => {
    if (this.#failuresLeft <= 0) {
      next();
      return;
    }
    this.#failuresLeft -= 1;
    if (this.#retryAfterSeconds !== undefined) {
      response.set('Retry-After', String(this.#retryAfterSeconds));
    }
    response.status(503).json({ message: 'the photo database is restarting' });
  };
}
