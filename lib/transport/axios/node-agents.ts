import http from 'node:http';
import https from 'node:https';
import type { Duplex } from 'node:stream';
import type { ConnectionOptions as TlsOptions } from 'node:tls';
import { closedTransport } from '../closed-transport.js';
import {
  connectThrough,
  idleTimeout,
  maxConnectionsOf,
  secureContextOf,
} from '../node/connector.js';
import type { Proxy } from '../node/proxy.js';
import type { ConnectionOptions } from '../transport.js';

/** An agent whose connections are tunnels through one proxy. */
class TunnelAgent extends https.Agent {
  readonly #proxy: Proxy;
  readonly #closing = new AbortController();

  constructor(proxy: Proxy, options: https.AgentOptions) {
    super(options);
    this.#proxy = proxy;
  }

  override createConnection(
    { host, port }: http.ClientRequestArgs,
    callback?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const target = { hostname: host ?? '', port: port ?? '' };
    const { secureContext } = this.options as TlsOptions;
    connectThrough(
      this.#proxy,
      target,
      secureContext ? { secureContext } : {},
      this.#closing.signal,
    ).then(
      (socket) => callback?.(null, socket),
      (error: unknown) => (callback as (error: unknown) => void)(error),
    );
  }

  override destroy(): void {
    this.#closing.abort();
    super.destroy();
  }
}

/** The keep-alive agents of one transport. */
export class NodeAgents {
  readonly http: http.Agent;
  readonly https: https.Agent;
  readonly #options: https.AgentOptions;
  readonly #tunnels = new Map<string, TunnelAgent>();

  constructor(options: ConnectionOptions) {
    const maxSockets = maxConnectionsOf(options);
    const secureContext = secureContextOf(options);
    const pooling = {
      keepAlive: true,
      maxSockets,
      maxFreeSockets: maxSockets,
      timeout: idleTimeout,
    };
    this.#options = { ...pooling, ...(secureContext && { secureContext }) };
    this.http = new http.Agent(pooling);
    this.https = new https.Agent(this.#options);
  }

  tunnelThrough(proxy: Proxy): https.Agent {
    const key = JSON.stringify(proxy);
    const agent = this.#tunnels.get(key) ?? new TunnelAgent(proxy, this.#options);
    this.#tunnels.set(key, agent);
    return agent;
  }

  close(): void {
    for (const agent of [this.http, this.https, ...this.#tunnels.values()]) {
      // A request that waits for its turn would otherwise get a new connection.
      for (const waiting of Object.values(agent.requests).flat())
        waiting?.destroy(closedTransport());
      for (const socket of Object.values(agent.sockets).flat()) socket?.destroy(closedTransport());
      agent.destroy();
    }
  }
}
