import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** An HTTP server on 127.0.0.1 that keeps its port number when it is closed and opened again. */
export class LoopbackServer {
  readonly http = createServer();
  #port = 0;

  /** Such as `http://127.0.0.1:41234`. Known after the first `open()`. */
  get origin(): string {
    return `http://127.0.0.1:${this.#port}`;
  }

  /** Listens, the first time on any free port. Does nothing if already open. */
  async open(): Promise<void> {
    if (this.http.listening) return;
    await once(this.http.listen(this.#port, '127.0.0.1'), 'listening');
    this.#port = (this.http.address() as AddressInfo).port;
  }

  /** Closes the port and cuts every connection, as a crash would. Does nothing if closed. */
  async close(): Promise<void> {
    if (!this.http.listening) return;
    const closed = once(this.http.close(), 'close');
    this.http.closeAllConnections();
    await closed;
  }
}
