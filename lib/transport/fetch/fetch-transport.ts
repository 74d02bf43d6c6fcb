import { fetchInit } from '#transport/fetch-init';
import { iterateStream } from '../../decoding/chunks.js';
import type { Transport, TransportRequest, TransportResponse } from '../transport.js';

/** Sends with the platform's `fetch`, and so adds no library to a browser bundle. */
export class FetchTransport implements Transport {
  readonly #fetch: typeof fetch | undefined;
  /** A mock of `fetch` never has, so that tests on a fake clock wait for no real event. */
  #hasConnected = false;

  /** `fetch` replaces the global one: to pass further options, for example. */
  constructor(options: { readonly fetch?: typeof fetch | undefined } = {}) {
    this.#fetch = options.fetch;
  }

  async send(request: TransportRequest): Promise<TransportResponse> {
    const { method, url, headers, credentials, cancellation } = request;
    const common = { method, headers, credentials, signal: cancellation.signal };
    const init = Object.assign(common, await fetchInit(request, this.#hasConnected)) as RequestInit;
    const response = await (this.#fetch ?? fetch)(url, init);
    this.#hasConnected ||= response.type === 'basic';

    const received: Record<string, string | string[]> = Object.fromEntries(response.headers);
    if (received['set-cookie']) received['set-cookie'] = response.headers.getSetCookie();
    return {
      status: response.status,
      headers: received,
      url: response.redirected ? response.url : undefined,
      body: response.body
        ? iterateStream(response.body)
        : [new Uint8Array(await response.arrayBuffer())],
    };
  }
}
