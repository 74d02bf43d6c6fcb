export type { Photo, Album } from './api/sample-library.js';
export { startBackEnd, type BackEnd } from './back-end.js';
export type { FaultSwitch } from './fault-switch.js';
export { confidentialClient, publicClient } from './identity/clients.js';
export type { TokenResponse } from './identity/first-tokens.js';
export {
  startIdentityProvider,
  type IdentityProvider,
  type IdentityProviderOptions,
} from './identity/identity-provider.js';
