import './built-in-fetch.js';
import { closeServers } from './fault-server.js';

// Every test talks to loopback, and none of them by way of this machine's proxy.
for (const name of Object.keys(process.env)) {
  if (/^(https?|all|no)_proxy$/i.test(name)) delete process.env[name];
}

export const mochaHooks = { afterEach: closeServers };
