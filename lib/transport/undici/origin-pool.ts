import type { Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { buildConnector, Pool } from 'undici';
import { connectThrough, idleTimeout } from '../node/connector.js';
import { proxyFor, type Proxy } from '../node/proxy.js';

/** The connections to one origin, direct or through its proxy. */
export class OriginPool {
  readonly pool: Pool;
  /** The proxy that gets whole requests. One that tunnels is hidden in the connections. */
  readonly forwardProxy: Proxy | undefined;
  /** Requests that have no connection yet, and are still wanted. */
  #waiting = 0;
  readonly #connecting = new Set<() => void>();

  constructor(url: URL, maxConnections: number, secureContext: SecureContext | undefined) {
    const proxy = proxyFor(url.origin);
    const tunnel = url.protocol === 'https:' ? proxy : undefined;
    const tlsOptions = secureContext ? { secureContext } : {};
    // It returns the socket, though its type does not say so.
    const direct: (...given: Parameters<buildConnector.connector>) => unknown = buildConnector({
      ...tlsOptions,
      timeout: 0,
    });
    this.forwardProxy = tunnel ? undefined : proxy;

    const open = (options: buildConnector.Options, done: buildConnector.Callback) => {
      if (!tunnel) {
        const socket = direct(options, done);
        return () => void (socket as Socket).destroy(unwanted());
      }
      const controller = new AbortController();
      const { signal } = controller;
      connectThrough(tunnel, options, tlsOptions, signal).then(
        (socket) => {
          signal.addEventListener('abort', () => socket.destroy(unwanted()));
          socket.once('secureConnect', () => done(null, socket));
          socket.on('error', (error: Error) => done(error, null));
        },
        (error: unknown) => done(error as Error, null),
      );
      return () => controller.abort();
    };

    // The timers are netkeel's own, so those of undici are off.
    this.pool = new Pool((this.forwardProxy?.url ?? url).origin, {
      connections: maxConnections === Infinity ? null : maxConnections,
      headersTimeout: 0,
      bodyTimeout: 0,
      keepAliveTimeout: idleTimeout,
      connect: (options, callback) => {
        if (this.#waiting === 0) return callback(unwanted(), null);
        const close = open(options, (...result) => {
          if (this.#connecting.delete(abort)) callback(...result);
        });
        // The pool hears of it at once, or it would hand this failure to a request that comes next.
        const abort = () => {
          this.#connecting.delete(abort);
          close();
          callback(unwanted(), null);
        };
        this.#connecting.add(abort);
      },
    });
  }

  /** Counts a request that needs a connection. */
  join(): void {
    this.#waiting++;
  }

  /** undici cannot abort a request that has no connection, so the last to leave ends the tries. */
  leave(): void {
    if (--this.#waiting > 0 || this.#connecting.size === 0) return;
    for (const abort of [...this.#connecting]) abort();
  }
}

function unwanted(): Error {
  return new Error('No request needs this connection any more');
}
