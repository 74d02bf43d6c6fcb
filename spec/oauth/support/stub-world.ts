import FakeTimers from '@sinonjs/fake-timers';
import { endpoint, MemoryTokenStore, NetworkService, OAuth2Session, standardChains } from 'netkeel';
import { StubTransport } from 'netkeel/testing';

export const tokens = (name, fields = {}) => ({
  access_token: `access-${name}`,
  refresh_token: `refresh-${name}`,
  expires_in: 3600,
  ...fields,
});

/** A view of `store` with some of its methods replaced. */
export const storeWith = (store, overrides) => ({
  read: () => store.read(),
  replace: (expected, next) => store.replace(expected, next),
  lock: (signal) => store.lock(signal),
  watch: (listener) => store.watch(listener),
  ...overrides,
});

export const deaf = (store) => storeWith(store, { watch: () => () => {} });

/** A view of `store` that fails while its `isDown` is true. */
export function unreliable(store) {
  const unlessDown =
    (method) =>
    async (...values) => {
      if (view.isDown) throw Object.assign(new Error(`no disk for ${values}`), { values });
      return store[method](...values);
    };
  const view = storeWith(store, { read: unlessDown('read'), replace: unlessDown('replace') });
  return view;
}

/** Gives each test a fake clock, a store, a token endpoint, and an API that echoes the token. */
export function useStubWorld() {
  const world = {};
  let sessions;

  beforeEach(() => {
    sessions = [];
    const transport = new StubTransport();
    const clock = FakeTimers.install({
      now: Date.UTC(2026, 0, 1),
      toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'],
    });
    const refused = new Set();
    const tokenRequests = () => transport.requests.filter(({ method }) => method === 'POST');
    const forms = () =>
      tokenRequests().map((request) => Object.fromEntries(new URLSearchParams(request.text())));

    Object.assign(world, {
      clock,
      transport,
      tokenRequests,
      forms,
      store: new MemoryTokenStore(),
      spent: () => forms().map((form) => form.refresh_token),
      stored: async () => JSON.parse((await world.store.read()) ?? 'null'),
      refuse: (name) => refused.add(`access-${name}`),
      answer: (...answers) => transport.on('POST', 'token', ...answers),
      /** Runs the clock until `promise` settles. */
      async finish(promise) {
        let isSettled = false;
        const settle = () => (isSettled = true);
        promise.then(settle, settle);
        for (let step = 0; step < 1000 && !isSettled; step++) {
          await clock.tickAsync(step < 5 ? 0 : 100);
        }
        return promise;
      },
      open({ refreshTimeout, ...options } = {}) {
        const session = new OAuth2Session({
          tokenURL: 'https://id.example.com/token',
          clientId: 'app',
          store: world.store,
          transport,
          ...options,
        });
        sessions.push(session);
        const states = [];
        session.state$.subscribe((state) => states.push(state));
        const service = new NetworkService({
          baseURL: 'https://api.example.com',
          transport,
          ...standardChains({ accessTokenSupervisor: session, refreshTimeout }),
        });
        const start = () => {
          const request = service.request(endpoint({ path: 'me', authorization: 'bearer' }));
          request.catch(() => {});
          return request;
        };
        return { session, states, start, call: () => world.finish(start()) };
      },
      /** Opens a session that is signed in with a token which the API refuses. */
      async openStale(options) {
        const client = world.open(options);
        await client.session.signIn(tokens(0));
        world.refuse(0);
        return client;
      },
    });

    world.answer(() => ({ body: tokens(tokenRequests().length) }));
    transport.on('GET', 'me', ({ headers }) => {
      const token = headers.authorization.replace('Bearer ', '');
      return refused.has(token) ? { status: 401 } : { body: token };
    });
  });

  afterEach(() => {
    for (const session of sessions) session.close();
    world.clock.uninstall();
  });
  return world;
}
