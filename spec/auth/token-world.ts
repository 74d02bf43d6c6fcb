import { endpoint, NetworkService, standardChains } from 'netkeel';
import { StubTransport } from 'netkeel/testing';

export const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** An authorized endpoint that the server answers after `delay` ms. */
export const secured = ({ delay = 10, ...fields } = {}) =>
  endpoint({ path: 'data', query: { delay }, authorization: 'bearer', ...fields });

/**
 * A server that accepts only `world.valid`, and a session whose token `t0` it no longer accepts.
 * A refresh takes 100 ms, and then runs `world.outcome`, which by default issues `t1`, `t2`, ...
 */
export function tokenWorld(sessionFields = {}, chainOptions = {}) {
  let issued = 0;
  const session = {
    accessToken: 't0',
    async refreshAccessToken(context) {
      world.refreshes++;
      await wait(100);
      await world.outcome(context);
    },
    ...sessionFields,
  };
  const answer = ({ url, headers }) => ({
    delay: Number(url.searchParams.get('delay')),
    ...(headers.authorization === `Bearer ${world.valid}` ? { body: 'ok' } : { status: 401 }),
  });
  const stub = new StubTransport().on('GET', 'data', answer).on('POST', 'data', answer);
  const newService = (options = {}) =>
    new NetworkService({
      baseURL: 'https://api.test',
      transport: stub,
      ...standardChains({ accessTokenSupervisor: session, ...chainOptions }),
      ...options,
    });
  const issue = () => (session.accessToken = world.valid = `t${++issued}`);
  const world = {
    session,
    stub,
    answer,
    issue,
    newService,
    service: newService(),
    valid: 'nothing',
    refreshes: 0,
    outcome: issue,
    call: (fields?, options?) => world.service.request(secured(fields), options),
    /** The token of each request so far. */
    sent: () => stub.requests.map(({ headers }) => headers.authorization?.replace('Bearer ', '')),
  };
  return world;
}
