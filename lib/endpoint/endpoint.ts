import type { Decoder, JsonCodec, StreamDecoder } from '../decoding/decoder.js';
import type { NetworkError } from '../errors/network-error.js';
import type { AdaptiveRequest } from './adaptive-request.js';
import type { RequestBody } from './body.js';
import type { HeaderSource } from './headers.js';
import type { ArrayFormat, Query } from './query.js';
import type { RetryPolicy } from './retry-policy.js';

/** An HTTP method. The usual ones are offered by the editor, and any other is allowed. */
export type Method =
  'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | (string & {});

/** How the token is sent. The object form defaults to no scheme and the `Authorization` header. */
export type Authorization =
  | 'none'
  | 'bearer'
  | 'basic'
  | { readonly scheme?: string | undefined; readonly header?: string | undefined };

/** The value of one `{name}` in a path. */
export type PathValue = string | number | bigint | boolean;

/** The fields of an endpoint that a service's `defaults` can also give. */
export interface EndpointDefaults<ErrorBody = unknown> {
  /** Default `GET`. */
  readonly method?: Method | undefined;
  /** The query. `null` and `undefined` values are left out, and remove a default. */
  readonly query?: Query | undefined;
  /** How arrays are written in a query or form. Default `'repeat'`: `a=1&a=2`. */
  readonly arrayFormat?: ArrayFormat | undefined;
  /** Where `parameters` go. Default: the query for GET, HEAD and DELETE, else a JSON body. */
  readonly parameterEncoding?: 'url' | 'json' | 'form' | undefined;
  /** Names match in any case, and `undefined` removes a default. */
  readonly headers?: HeaderSource | undefined;
  /** How the supervisor's token is sent. Default `'none'`. */
  readonly authorization?: Authorization | undefined;
  /** `false` sends the current token, but never waits for a refresh or starts one. */
  readonly refresh?: boolean | undefined;
  /** Decodes the body of a failure. Default: JSON where it can be parsed, else text. */
  readonly errorBody?: Decoder<ErrorBody> | undefined;
  /** Reads and writes this endpoint's JSON. */
  readonly jsonCodec?: JsonCodec | undefined;
  /** Which statuses are success. Default 200 to 299. */
  readonly acceptStatus?: readonly number[] | ((status: number) => boolean) | undefined;
  /** The app's own error for a status; `undefined` keeps the general one. */
  errorForStatus?(status: number, error: NetworkError<ErrorBody>): Error | undefined;
  /** The app's own error for a failure with no response, other than a cancel. */
  errorForFailure?(error: NetworkError<undefined>): Error | undefined;
  /**
   * ms for one attempt, body included. While a body streams, it counts from the last byte moved.
   * Default 30,000; `Infinity` for none.
   */
  readonly timeout?: number | undefined;
  /** ms for the whole call, with every retry, wait and refresh. Default none. */
  readonly deadline?: number | undefined;
  /** `false`, or changes to the policy of the service's `RetryErrorHandler`. */
  readonly retry?: RetryPolicy | false | undefined;
  /** `true` holds the call while offline. It needs the service's `reachabilityService`. */
  readonly waitsForConnectivity?: boolean | undefined;
  /** Limit on a buffered body after decompression. Default 100 MiB. */
  readonly maxResponseBytes?: number | undefined;
  /** Another server than the service's. */
  readonly baseURL?: string | URL | undefined;
  /** The browser's cookie mode. Default `'same-origin'`. */
  readonly credentials?: 'omit' | 'same-origin' | 'include' | undefined;
  /** A last adapter, for this endpoint alone. */
  prepare?(request: AdaptiveRequest): void | Promise<void>;
}

/** One call, as plain data. Make it with {@link endpoint}. */
export interface Endpoint<
  Value = unknown,
  ErrorBody = unknown,
> extends EndpointDefaults<ErrorBody> {
  /** Relative to the base URL. Each `{name}` takes one value of `pathParams`. */
  readonly path: string;
  /** The values for the path. Each becomes one segment, encoded once. */
  readonly pathParams?: Readonly<Record<string, PathValue>> | undefined;
  /** Data that goes where the method suggests, or where `parameterEncoding` says. */
  readonly parameters?: object | undefined;
  /** An object or array is sent as JSON. Pass a stream as a function, so that it can be resent. */
  readonly body?: RequestBody | undefined;
  /** Decodes a success. Default: JSON, text or bytes by content type, typed `unknown`. */
  readonly response?: Decoder<Value> | StreamDecoder<Value> | undefined;
}

type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | NamesIn<Rest>
  : never;

/** No value fits it, and its name in the compiler's message says why. */
interface NotNamedInThePath {
  readonly 'write {name} in the path': never;
}

/** The `pathParams` that `Path` needs: each of its names, and no other of the `Given` ones. */
type PathParamsFor<Path extends string, Given> = string extends Path
  ? unknown
  : [NamesIn<Path>] extends [never]
    ? { readonly pathParams?: Record<string, NotNamedInThePath> }
    : {
        readonly pathParams: Record<NamesIn<Path>, PathValue> &
          Record<Exclude<keyof Given, NamesIn<Path>>, NotNamedInThePath>;
      };

/** Describes a call. It does no I/O, and a missing or extra path parameter does not compile. */
export function endpoint<
  Path extends string,
  Value = unknown,
  ErrorBody = unknown,
  Given = unknown,
>(
  definition: Omit<Endpoint<Value, ErrorBody>, 'path' | 'pathParams'> & {
    readonly path: Path;
    readonly pathParams?: Given;
  } & PathParamsFor<Path, Given>,
): Endpoint<Value, ErrorBody> {
  // V8 gives each frozen spread a shape of its own, which slows every later read of its fields.
  return Object.freeze(Object.assign({}, definition)) as Endpoint<Value, ErrorBody>;
}

export function acceptsStatus({ acceptStatus }: Endpoint, status: number): boolean {
  if (!acceptStatus) return status >= 200 && status < 300;
  return typeof acceptStatus === 'function' ? acceptStatus(status) : acceptStatus.includes(status);
}
