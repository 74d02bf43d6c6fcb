import type { EncodedBody, RequestBody } from './body.js';
import type { Endpoint } from './endpoint.js';
import type { HeaderSource } from './headers.js';

/** One attempt of a call, as adapters change it. Printing it shows no secret and no body. */
export interface AdaptiveRequest {
  /** The endpoint, with the service's defaults filled in. */
  readonly endpoint: Endpoint;
  /** The number of this attempt, from 1. */
  readonly attempt: number;
  /** In upper case. */
  readonly method: string;
  /** May be changed or replaced. The next attempt starts again from the endpoint's URL. */
  url: URL;
  /** Bytes, or a `Blob` or stream that is read while sending. Any body can be put in its place. */
  get body(): EncodedBody | undefined;
  set body(body: RequestBody | undefined);
  /** Aborts when the call is cancelled or passes its deadline. */
  readonly signal: AbortSignal;
  /** The same as `signal.aborted`, without the cost of making a signal. */
  readonly isCancelled: boolean;
  /** One map for all attempts of the call, where adapters and handlers keep their notes. */
  readonly state: Map<unknown, unknown>;
  /** A copy of the headers, under their lower-case names. */
  readonly headers: Readonly<Record<string, string>>;
  /** The value of a header, whose name matches in any case. */
  getHeader(name: string): string | undefined;
  /** Sets a header, in place of any of that name. */
  setHeader(name: string, value: string): void;
  /** Sets several headers; an `undefined` value removes one. */
  setHeaders(headers: HeaderSource): void;
  /** Adds a value to a header's list. */
  appendHeader(name: string, value: string): void;
  /** Removes a header, if it is there. */
  removeHeader(name: string): void;
  /** The method, URL and headers with their secrets masked, for logs. */
  toJSON(): { method: string; url: string; headers: Record<string, string> };
}
