import type { SecureContext } from 'node:tls';
import type { Dispatcher } from 'undici';
import { closedTransport } from '../closed-transport.js';
import { maxConnectionsOf, secureContextOf } from '../node/connector.js';
import { wireBody, wireHeaders } from '../node/wire-request.js';
import type {
  ConnectionOptions,
  Transport,
  TransportRequest,
  TransportResponse,
} from '../transport.js';
import { OriginPool } from './origin-pool.js';
import { ResponseHandler } from './response-handler.js';

/** With so many origins known, those that have no connection are forgotten. */
const manyOrigins = 128;

/** Sends with undici's `dispatch`: the fastest transport. Node only. */
export class UndiciTransport implements Transport {
  readonly #maxConnections: number;
  readonly #secureContext: SecureContext | undefined;
  readonly #origins = new Map<string, OriginPool>();
  #isClosed = false;

  constructor(options: ConnectionOptions = {}) {
    this.#maxConnections = maxConnectionsOf(options);
    this.#secureContext = secureContextOf(options);
  }

  send(request: TransportRequest): Promise<TransportResponse> {
    return new Promise((resolve, reject) => {
      const { method, url, cancellation } = request;
      if (this.#isClosed) throw closedTransport();
      if (cancellation.reason) throw cancellation.reason;
      const origin = this.#poolFor(url);
      let path = url.pathname + url.search;
      let headers = wireHeaders(request);
      if (origin.forwardProxy) {
        path = url.origin + path;
        headers = { host: url.host, ...headers, ...origin.forwardProxy.headers };
      }
      const handler = new ResponseHandler(origin, resolve, reject);
      cancellation.onCancel((reason) => handler.cancel(reason));
      const options = { method, path, headers, body: wireBody(request) };
      origin.pool.dispatch(options as Dispatcher.DispatchOptions, handler);
    });
  }

  /** Closes every connection. Calls in flight, and later ones, fail as `cancelled`. */
  async close(): Promise<void> {
    this.#isClosed = true;
    const origins = [...this.#origins.values()];
    await Promise.all(origins.map(({ pool }) => pool.destroy(closedTransport())));
  }

  #poolFor(url: URL): OriginPool {
    let origin = this.#origins.get(url.origin);
    if (!origin) {
      if (this.#origins.size >= manyOrigins) this.#forgetIdleOrigins();
      origin = new OriginPool(url, this.#maxConnections, this.#secureContext);
      this.#origins.set(url.origin, origin);
    }
    return origin;
  }

  #forgetIdleOrigins(): void {
    for (const [name, { pool }] of this.#origins) {
      if (pool.stats.connected + pool.stats.size === 0) this.#origins.delete(name);
    }
  }
}
