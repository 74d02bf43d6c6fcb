import type { Dispatcher } from 'undici';
import type { NetworkError } from '../../errors/network-error.js';
import { ChunkQueue } from '../node/chunk-queue.js';
import { decompress } from '../node/decompress.js';
import type { TransportResponse } from '../transport.js';
import type { OriginPool } from './origin-pool.js';

type Controller = Dispatcher.DispatchController;

/** Turns the callbacks of one dispatch into a response. */
export class ResponseHandler implements Dispatcher.DispatchHandler {
  readonly #resolve: (response: TransportResponse) => void;
  readonly #reject: (error: Error) => void;
  #waitingAt: OriginPool | undefined;
  #controller: Controller | undefined;
  #body: ChunkQueue | undefined;
  #reason: NetworkError | undefined;

  constructor(
    origin: OriginPool,
    resolve: (response: TransportResponse) => void,
    reject: (error: Error) => void,
  ) {
    this.#resolve = resolve;
    this.#reject = reject;
    this.#waitingAt = origin;
    origin.join();
  }

  cancel(reason: NetworkError): void {
    this.#reason = reason;
    this.#controller?.abort(reason);
    this.onResponseError(undefined, reason);
  }

  onRequestStart(controller: Controller): void {
    this.#stopWaiting();
    this.#controller = controller;
    if (this.#reason) controller.abort(this.#reason);
  }

  onResponseStart(controller: Controller, status: number, headers: TransportResponse['headers']) {
    if (status < 200) return;
    this.#body = new ChunkQueue(controller);
    this.#resolve({ status, headers, body: decompress(headers, this.#body) });
  }

  onResponseData(_: Controller, chunk: Uint8Array): void {
    if (chunk.length > 0) this.#body?.push(chunk);
  }

  onResponseEnd(): void {
    this.#controller = undefined;
    this.#body?.end();
  }

  onResponseError(_: Controller | undefined, error: Error): void {
    this.#controller = undefined;
    this.#reject(error);
    this.#body?.end(error);
    this.#stopWaiting();
  }

  #stopWaiting(): void {
    const origin = this.#waitingAt;
    this.#waitingAt = undefined;
    origin?.leave();
  }
}
