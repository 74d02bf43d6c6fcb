import {
  RequestAdaptingService,
  type RequestAdapter,
} from '../adapting/request-adapting-service.js';
import type { RetryPolicy } from '../endpoint/retry-policy.js';
import type { ErrorHandler } from '../handling/error-handler.js';
import { ErrorHandlingService } from '../handling/error-handling-service.js';
import { RetryErrorHandler } from '../handling/retry-error-handler.js';
import type { AccessTokenSupervisor } from './access-token-supervisor.js';
import { TokenRequestAdapter } from './token-request-adapter.js';
import { UnauthorizedErrorHandler } from './unauthorized-error-handler.js';

/** What {@link standardChains} builds from. */
export interface StandardChainsOptions {
  /** The owner of the token. Without one, the chains only retry. */
  readonly accessTokenSupervisor?: AccessTokenSupervisor | undefined;
  /** The limit on one refresh, in ms. Default 30,000. */
  readonly refreshTimeout?: number | undefined;
  /** The retry policy, which an endpoint may change. `false` is `{ limit: 0 }`. */
  readonly retry?: RetryPolicy | false | undefined;
  /** The app's adapters. They run after the token adapter. */
  readonly requestAdapters?: readonly RequestAdapter[] | undefined;
  /** The app's handlers. They run before refresh and retry. */
  readonly errorHandlers?: readonly ErrorHandler[] | undefined;
}

/** The usual two chains, to spread into a service's options: token, refresh on 401, and retry. */
export function standardChains(options: StandardChainsOptions = {}): {
  requestAdaptingService: RequestAdaptingService;
  errorHandlingService: ErrorHandlingService;
} {
  const { accessTokenSupervisor: supervisor, requestAdapters = [], errorHandlers = [] } = options;
  return {
    requestAdaptingService: new RequestAdaptingService([
      ...(supervisor ? [new TokenRequestAdapter(supervisor)] : []),
      ...requestAdapters,
    ]),
    errorHandlingService: new ErrorHandlingService([
      ...errorHandlers,
      ...(supervisor ? [new UnauthorizedErrorHandler(supervisor, options)] : []),
      new RetryErrorHandler(options.retry),
    ]),
  };
}
