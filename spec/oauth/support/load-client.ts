import { endpoint, NetworkService, OAuth2Session, standardChains } from 'netkeel';

const album = endpoint({ path: 'albums/1', authorization: 'bearer' });

/** An app on the example's back end, for any process or tab. Its methods take and give JSON. */
export function loadClient(store, { baseURL, hasLock = true, ...options }) {
  if (!hasLock) store.lock = async () => () => {};
  const session = new OAuth2Session({ clientId: 'photo-app', store, ...options });
  const service = new NetworkService({
    baseURL,
    ...standardChains({ accessTokenSupervisor: session }),
  });
  const states = [];
  session.state$.subscribe((state) => states.push(state));

  const call = () =>
    service.request(album).then(
      () => 'ok',
      (error) => `${error.kind}: ${error.message}`,
    );
  const failures = [];
  let isLoading = false;
  let loops = [];

  async function loop(waiters) {
    while (isLoading) {
      const served = waiters.splice(0);
      const outcome = await call();
      if (outcome !== 'ok') {
        failures.push(outcome);
        // A call that fails at once would keep everything else from running.
        await new Promise((resolve) => setTimeout(resolve, 5));
      }
      for (const resolve of served) resolve();
    }
  }

  return {
    call,
    signIn: (tokens) => session.signIn(tokens),
    signOut: () => session.signOut(),
    states: () => states,
    accessToken: () => session.accessToken,
    /** Keeps four calls in flight. */
    startLoad() {
      isLoading = true;
      loops = [[], [], [], []].map((waiters) => ({ waiters, ended: loop(waiters) }));
    },
    /** Waits until each loop has made a whole call from now on, and gives all failures so far. */
    async lap() {
      await Promise.all(loops.map(({ waiters }) => new Promise((done) => waiters.push(done))));
      return failures;
    },
    async stopLoad() {
      isLoading = false;
      await Promise.all(loops.map(({ ended }) => ended));
    },
    close: () => session.close(),
  };
}
