import type { NetworkError, NetworkErrorKind } from '../errors/network-error.js';

/** A decoded response with its head. */
export interface NetworkResponse<Value> {
  readonly data: Value;
  readonly status: number;
  readonly headers: Headers;
  /** Where it came from, after any redirects. */
  readonly url: string;
}

/** The kinds that come from a status, and so may have a body. */
type StatusKind = 'http' | 'noAuth' | 'forbidden' | 'notFound';

/** How a call can fail. An app's own error, from `errorForStatus` or an adapter, has no `kind`. */
export type NetworkFailure<ErrorBody = unknown> =
  | (NetworkError<ErrorBody> & { readonly kind: StatusKind })
  | (NetworkError<undefined> & { readonly kind: Exclude<NetworkErrorKind, StatusKind> })
  | (Error & { readonly kind?: undefined });

/** The outcome of a call, as a value. */
export type NetworkResult<Value, ErrorBody = unknown> =
  | { readonly ok: true; readonly value: Value }
  | { readonly ok: false; readonly error: NetworkFailure<ErrorBody> };
