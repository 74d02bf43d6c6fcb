import { NetworkService, standardChains } from 'netkeel';
import { play } from '../support/fault-server.js';

/** A supervisor, and the server's side of it: `guard` refuses the token once it has expired. */
export function expiringSession() {
  let valid = 0;
  const session = {
    accessToken: 'token-0',
    refreshes: 0,
    async refreshAccessToken() {
      session.refreshes++;
      session.accessToken = `token-${valid}`;
    },
    expire: () => valid++,
    accepts: ({ headers }) => headers.authorization === `Bearer token-${valid}`,
    guard: (handle) => (request, response) =>
      (session.accepts(request) ? handle : play.answer(401))(request, response),
    /** A service whose every call carries the token. */
    service: (options) =>
      new NetworkService({
        defaults: { authorization: 'bearer' },
        ...standardChains({ accessTokenSupervisor: session, retry: { backoff: () => 0 } }),
        ...options,
      }),
  };
  return session;
}
