import { messageOf } from '../errors/causes.js';
import { isNetworkError } from '../errors/network-error.js';
import type { Logger } from '../handling/logger.js';
import type { NetworkEvent, NetworkObserver } from '../service/network-event.js';

/** Logs each request as `debug`, response as `info`, retry as `warn` and failure as `error`. */
export class LoggingObserver implements NetworkObserver {
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  next(event: NetworkEvent): void {
    const logger = this.#logger;
    const call = `#${event.callId}`;
    const request = `${call} ${event.method} ${event.url}`;
    switch (event.type) {
      case 'request':
        return logger.debug(`${request} (attempt ${event.attempt})`);
      case 'response':
        return logger.info(`${request} gave ${event.status} in ${Math.round(event.duration)} ms`);
      case 'retry':
        return logger.warn(`${call} ${event.error.message}; again in ${event.delay} ms`);
      case 'failure': {
        const { error } = event;
        if (!isNetworkError(error)) return logger.error(`${request} failed: ${messageOf(error)}`);
        // A cancel is what the app wanted.
        return logger[error.kind === 'cancelled' ? 'debug' : 'error'](`${call} ${error.message}`);
      }
    }
  }
}
