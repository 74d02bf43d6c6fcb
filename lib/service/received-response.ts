import type { JsonCodec, RawResponse } from '../decoding/decoder.js';
import type { ResponseHead } from '../handling/error-handler.js';
import { headerOf, toHeaders } from '../transport/response-headers.js';
import type { TransportResponse } from '../transport/transport.js';

/** The last response of an attempt. Its `Headers` are made only if someone reads them. */
export class ReceivedResponse implements ResponseHead {
  readonly status: number;
  readonly url: string;
  readonly method: string;
  readonly isForeign: boolean;
  readonly #source: TransportResponse;
  #headers: Headers | undefined;

  constructor(source: TransportResponse, url: string, method: string, isForeign: boolean) {
    this.status = source.status;
    this.url = url;
    this.method = method;
    this.isForeign = isForeign;
    this.#source = source;
  }

  get headers(): Headers {
    return (this.#headers ??= toHeaders(this.#source));
  }

  /** The response as decoders get it. */
  withBody<Body>(body: Body, jsonCodec: JsonCodec | undefined): RawResponse<Body> {
    const contentType = headerOf(this.#source, 'content-type') ?? '';
    return new DecoderInput(this, body, contentType, jsonCodec);
  }
}

/** Its lazy `headers` is an own field like the others, so that an app's decoder can spread it. */
class DecoderInput<Body> implements RawResponse<Body> {
  static readonly #headersField = {
    enumerable: true,
    get(this: DecoderInput<unknown>) {
      return this.#head.headers;
    },
  };

  declare readonly headers: Headers;
  readonly status: number;
  readonly url: string;
  readonly #head: ResponseHead;

  constructor(
    head: ResponseHead,
    readonly body: Body,
    readonly contentType: string,
    readonly jsonCodec: JsonCodec | undefined,
  ) {
    this.status = head.status;
    this.url = head.url;
    this.#head = head;
    Object.defineProperty(this, 'headers', DecoderInput.#headersField);
  }
}
