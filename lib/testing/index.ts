export { StubReachabilityService } from './stub-reachability-service.js';
export { StubTransport, type SentRequest, type StubAnswer } from './stub-transport.js';
