export { networkModule, type NetworkModuleOptions } from './network-module.js';
export { networkService } from './network-service-decorator.js';
export { NetworkTokens } from './network-tokens.js';
