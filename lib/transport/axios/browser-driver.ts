import type { InternalAxiosRequestConfig } from 'axios';
import { iterateStream } from '../../decoding/chunks.js';
import { browserBody } from '../browser/browser-body.js';
import { defaultTransport, suitsXhr } from '../browser/default-transport.js';
import type {
  ConnectionOptions,
  Transport,
  TransportRequest,
  TransportResponse,
} from '../transport.js';
import type { AxiosInstanceLike } from './axios-transport.js';
import { sendThroughInstance } from './through-instance.js';
import { callAdapter, sendByXhr } from './xhr.js';

async function send(
  config: InternalAxiosRequestConfig,
  request: TransportRequest,
): Promise<TransportResponse> {
  const data = await browserBody(request);
  if (suitsXhr(request)) return sendByXhr(request, data, config);
  const credentials = request.credentials ?? (config.withCredentials ? 'include' : 'same-origin');
  const [response, headers] = await callAdapter('fetch', request, {
    ...config,
    data,
    responseType: 'stream',
    // The fetch adapter takes fetch's own words here, though its types do not say so.
    withCredentials: credentials as never,
  });
  const stream = response.data as ReadableStream<Uint8Array> | null;
  return { status: response.status, headers, body: stream ? iterateStream(stream) : [] };
}

/** Sends through axios in a browser. */
export class AxiosDriver implements Transport {
  readonly #instance: AxiosInstanceLike | undefined;

  constructor(_options: ConnectionOptions, instance: AxiosInstanceLike | undefined) {
    this.#instance = instance;
  }

  send(request: TransportRequest): Promise<TransportResponse> {
    if (!this.#instance) return defaultTransport().send(request);
    return sendThroughInstance(this.#instance, request, send);
  }
}
