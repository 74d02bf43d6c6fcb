import {
  Backoff,
  decode,
  endpoint,
  IdempotencyKeyAdapter,
  NetworkService,
  standardChains,
} from 'netkeel';
import { chance } from './chance.js';

const inFlight = 256;
const timeout = 2000;
const retry = { backoff: Backoff.exponential({ initial: 5, max: 50 }) };
const keyAdapter = new IdempotencyKeyAdapter();

/** How a call may fail, given the server's faults. A replay may meet the next expiry: `noAuth`. */
const fairKinds = ['connection', 'timedOut', 'http', 'noAuth'];

/** Makes the soak's calls, and tells `broken(promise, id)` of each promise that one of them breaks. */
export class SoakClient {
  /** How many calls ended in which way. */
  outcomes = {};
  settled = 0;
  /** Every call listens to this signal, which never aborts. */
  signal = new AbortController().signal;
  /** For each call, 1 if it was a POST that succeeded. */
  confirmed;
  #hasSettled;
  #failureEvents;
  #next = 0;
  #seed;
  #broken;
  #service;

  constructor({ baseURL, transport, calls, seed, broken }) {
    this.confirmed = new Uint8Array(calls);
    this.#hasSettled = new Uint8Array(calls);
    this.#failureEvents = new Uint8Array(calls);
    this.#seed = seed;
    this.#broken = broken;

    const tokens = new NetworkService({ baseURL, transport, ...standardChains({ retry }) });
    let isRefreshing = false;
    const session = {
      accessToken: undefined,
      async refreshAccessToken() {
        if (isRefreshing) broken('only one refresh runs at a time');
        isRefreshing = true;
        const request = tokens.request(endpoint({ path: 'token' }));
        session.accessToken = await request.finally(() => (isRefreshing = false));
      },
    };
    const adapt = (request) => request.endpoint.path === 'keyed/{id}' && keyAdapter.adapt(request);
    this.#service = new NetworkService({
      baseURL,
      transport,
      defaults: { authorization: 'bearer', timeout, response: decode.json() },
      observers: [{ next: (event) => this.#watch(event) }],
      ...standardChains({ accessTokenSupervisor: session, retry, requestAdapters: [{ adapt }] }),
    });
  }

  /** Makes calls until `total` have been made, and waits for them all. */
  async runUpTo(total) {
    const work = async () => {
      while (this.#next < total) await this.#call(this.#next++);
    };
    await Promise.all(Array.from({ length: inFlight }, work));
  }

  #watch({ type, url }) {
    const id = Number(url.slice(url.lastIndexOf('/') + 1));
    if (this.#hasSettled[id]) this.#broken('nothing happens to a call after it has settled', id);
    if (type === 'failure') this.#failureEvents[id]++;
  }

  async #call(id) {
    const roll = (purpose) => chance(this.#seed, id, purpose);
    const kind = ['read', 'read', 'plain', 'keyed'][Math.floor(roll(-1) * 4)];
    const body = kind === 'read' ? undefined : `order ${id}`;
    const fields = {
      method: body ? 'POST' : 'GET',
      path: `${kind}/{id}`,
      pathParams: { id },
      body,
    };
    const request = this.#service.requestResult(endpoint(fields), { signal: this.signal });
    const isCancelled = roll(-2) < 0.05;
    const timer = isCancelled ? setTimeout(request.cancel, roll(-3) ** 3 * 200) : undefined;
    const { ok, value, error } = await request;
    clearTimeout(timer);

    this.settled++;
    this.#hasSettled[id] = 1;
    const outcome = ok ? 'ok' : (error.kind ?? String(error));
    this.outcomes[outcome] = (this.outcomes[outcome] ?? 0) + 1;
    if (this.#failureEvents[id] !== (ok ? 0 : 1)) this.#broken('a call settles exactly once', id);
    if (ok) {
      const isOwn = value.id === id && value.body === (body ?? '');
      const isWhole = value.filler === String(id).repeat(id % 200);
      if (!isOwn || !isWhole) this.#broken('a call gets its own answer', id);
      if (body) this.confirmed[id] = 1;
    } else if (!fairKinds.includes(outcome) && !(isCancelled && outcome === 'cancelled')) {
      this.#broken(`a call fails only as the faults explain, and not with ${outcome}`, id);
    }
  }
}
