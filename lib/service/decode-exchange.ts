import { decodeByContentType } from '../decoding/by-content-type.js';
import type { StreamDecoder } from '../decoding/decoder.js';
import { decodingError, maxErrorBodyBytes, statusError } from '../decoding/response-error.js';
import { acceptsStatus, type Endpoint } from '../endpoint/endpoint.js';
import { networkError } from '../errors/network-error.js';
import type { Exchange } from './exchange.js';
import type { ReceivedResponse } from './received-response.js';

/** The call that a streamed body belongs to, which lasts until that body ends. */
export interface StreamOwner {
  /** Ends the call with an error, and gives the error for the reader. The first error stands. */
  fail(error: unknown): unknown;
  /** Ends the call in peace. */
  end(): void;
}

function openStream(
  decoder: StreamDecoder<unknown>,
  { jsonCodec }: Endpoint,
  exchange: Exchange,
  response: ReceivedResponse,
  owner: StreamOwner,
): unknown {
  exchange.stopTimer();
  let hasLeft = false;
  const done = { done: true, value: undefined } as const;
  const chunks: AsyncIterator<Uint8Array> = {
    async next() {
      try {
        const next = await exchange.readChunk();
        if (next.done) owner.end();
        return next;
      } catch (error) {
        if (hasLeft) return done;
        throw owner.fail(error);
      }
    },
    return() {
      hasLeft = true;
      owner.end();
      exchange.abort(networkError('cancelled'));
      return Promise.resolve(done);
    },
  };
  const raw = response.withBody({ [Symbol.asyncIterator]: () => chunks }, jsonCodec);
  return decoder.open(raw, (error) => owner.fail(decodingError(error, raw)));
}

/** The value of a response, or the error for its status or its body. */
export async function decodeExchange(
  endpoint: Endpoint,
  exchange: Exchange,
  response: ReceivedResponse,
  owner: StreamOwner,
): Promise<unknown> {
  const { response: decoder = decodeByContentType, jsonCodec } = endpoint;
  if (!acceptsStatus(endpoint, response.status)) {
    const body = await exchange.readSome(maxErrorBodyBytes);
    throw await statusError(response.withBody(body, jsonCodec), endpoint.errorBody);
  }
  if (typeof decoder !== 'function') {
    return openStream(decoder, endpoint, exchange, response, owner);
  }
  const raw = response.withBody(await exchange.read(response.status), jsonCodec);
  try {
    const value = decoder(raw);
    return value instanceof Promise ? await value : value;
  } catch (error) {
    throw decodingError(error, raw);
  }
}
