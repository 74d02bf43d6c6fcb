import { messageOf } from '../errors/causes.js';
import {
  continueErrorHandling,
  type ErrorHandler,
  type ErrorHandlingResult,
  type ErrorPayload,
} from './error-handler.js';
import type { Logger } from './logger.js';

/** Logs each failed attempt that reaches it as a warning, and passes it on. */
export class LoggingErrorHandler implements ErrorHandler {
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  handleError({ error }: ErrorPayload): ErrorHandlingResult {
    this.#logger.warn(messageOf(error));
    return continueErrorHandling(error);
  }
}
