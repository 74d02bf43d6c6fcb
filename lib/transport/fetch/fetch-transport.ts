import { iterateStream, toReadableStream } from '../../decoding/chunks.js';
import { pageURL } from '../../endpoint/url.js';
import { browserBody } from '../browser-body.js';
import type { Transport, TransportRequest, TransportResponse } from '../transport.js';
import { bodyLength, uploadChunks } from '../upload.js';

/** Sends with the platform's `fetch`, and so adds no library to a browser bundle. */
export class FetchTransport implements Transport {
  readonly #fetch: typeof fetch | undefined;

  /** `fetch` replaces the global one: to pass further options, for example. */
  constructor(options: { readonly fetch?: typeof fetch | undefined } = {}) {
    this.#fetch = options.fetch;
  }

  async send(request: TransportRequest): Promise<TransportResponse> {
    const { method, url, credentials, cancellation, onUploadProgress } = request;
    const inBrowser = pageURL() !== undefined;
    let { headers } = request;
    let body: unknown = request.body;
    if (inBrowser) body = await browserBody(request);
    else if (body && (onUploadProgress || !(body instanceof Uint8Array))) {
      const length = bodyLength(request);
      if (length !== undefined) headers = { ...headers, 'content-length': String(length) };
      body = toReadableStream(uploadChunks(request));
    }
    const response = await (this.#fetch ?? fetch)(url, {
      method,
      headers,
      body,
      credentials,
      signal: cancellation.signal,
      // A browser hides a redirect's target, so it has to follow by itself.
      redirect: inBrowser ? 'follow' : 'manual',
      duplex: 'half',
    } as RequestInit);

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
