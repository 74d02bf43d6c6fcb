import { generalError } from '../endpoint/general-error.js';
import {
  continueFailure,
  type ErrorHandler,
  type ErrorHandlingResult,
  type ErrorPayload,
} from './error-handler.js';

/**
 * Turns a raw failure into the endpoint's own error, or else 401, 403 and 404 into `noAuth`,
 * `forbidden` and `notFound`. Every chain ends with it, so an app need not add it.
 */
export class GeneralErrorHandler implements ErrorHandler {
  handleError({ endpoint, error }: ErrorPayload): ErrorHandlingResult {
    return continueFailure(generalError(endpoint, error));
  }
}
