import { inject, optional, type ServiceIdentifier } from 'inversify';
import type { NetworkService } from '../service/network-service.js';
import { NetworkTokens } from './network-tokens.js';

/**
 * Lets the container build a `NetworkService` subclass. Its constructor gets the options first, and
 * then `dependencies`, which stand in for `@inject` where parameters cannot be decorated. It works
 * as a standard decorator and under `experimentalDecorators`.
 */
export function networkService(
  ...dependencies: ServiceIdentifier[]
): (target: abstract new (...parameters: never[]) => NetworkService, context?: unknown) => void {
  return (target) => {
    try {
      inject(NetworkTokens.Options)(target, undefined, 0);
      // With no networkModule, the constructor's error says more than that of inversify.
      optional()(target, undefined, 0);
    } catch {
      // inversify refuses a second @inject on a parameter, and the class's own one is to stand.
    }
    dependencies.forEach((identifier, index) => inject(identifier)(target, undefined, index + 1));
  };
}
