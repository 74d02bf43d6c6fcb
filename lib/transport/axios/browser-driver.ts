import axios, { AxiosHeaders, type InternalAxiosRequestConfig } from 'axios';
import { iterateStream } from '../../decoding/chunks.js';
import { browserBody } from '../browser-body.js';
import { FetchTransport } from '../fetch/fetch-transport.js';
import type {
  ConnectionOptions,
  Transport,
  TransportRequest,
  TransportResponse,
} from '../transport.js';
import type { AxiosInstanceLike } from './axios-transport.js';
import { headersOf, sendThroughInstance } from './through-instance.js';

/** Only XHR reports an upload's progress; but it cannot stream the answer, or omit all cookies. */
function suitsXhr({ onUploadProgress, maxResponseBytes, credentials }: TransportRequest): boolean {
  const isPossible = typeof XMLHttpRequest !== 'undefined' && credentials !== 'omit';
  return isPossible && onUploadProgress !== undefined && maxResponseBytes !== undefined;
}

async function call(
  request: TransportRequest,
  given: InternalAxiosRequestConfig,
): Promise<TransportResponse> {
  const { cancellation, onUploadProgress, credentials } = request;
  const config = {
    ...given,
    // axios would add a User-Agent, for which Firefox and Safari send a preflight.
    headers: AxiosHeaders.from(given.headers).set('user-agent', false, false),
    data: (await browserBody(request)) ?? undefined,
    signal: cancellation.signal,
    timeout: 0,
    maxContentLength: -1,
    validateStatus: null,
  };
  const cookies = credentials ?? (given.withCredentials ? 'include' : 'same-origin');
  try {
    if (suitsXhr(request)) {
      const response = await axios.getAdapter('xhr')({
        ...config,
        responseType: 'arraybuffer',
        withCredentials: cookies === 'include',
        onUploadProgress: ({ loaded }) => onUploadProgress?.(loaded),
      });
      const { responseURL } = response.request as XMLHttpRequest;
      const body = [new Uint8Array(response.data as ArrayBuffer)];
      const url = responseURL === axios.getUri(given) ? undefined : responseURL;
      return { status: response.status, headers: headersOf(response), body, url };
    }
    const response = await axios.getAdapter('fetch')({
      ...config,
      responseType: 'stream',
      // The fetch adapter takes fetch's own words here, though its types do not say so.
      withCredentials: cookies as never,
    });
    const stream = response.data as ReadableStream<Uint8Array> | null;
    const body = stream ? iterateStream(stream) : [];
    return { status: response.status, headers: headersOf(response), body };
  } catch (error) {
    // Its code would hide that the browser gave no reason.
    throw axios.isAxiosError(error) && error.code === 'ERR_NETWORK'
      ? Object.assign(error, { code: undefined })
      : error;
  }
}

/** Sends through axios in a browser, wherever it does more than plain `fetch`. */
export class AxiosDriver implements Transport {
  readonly #instance: AxiosInstanceLike | undefined;
  readonly #fetch = new FetchTransport();

  constructor(_options: ConnectionOptions, instance: AxiosInstanceLike | undefined) {
    this.#instance = instance;
  }

  send(request: TransportRequest): Promise<TransportResponse> {
    if (this.#instance) {
      return sendThroughInstance(this.#instance, request, (config) => call(request, config));
    }
    if (!suitsXhr(request)) return this.#fetch.send(request);
    const { method, url, headers } = request;
    return call(request, { method, url: url.href, headers: AxiosHeaders.from(headers) });
  }
}
