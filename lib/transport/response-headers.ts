import type { TransportResponse } from './transport.js';

export function headerOf({ headers }: TransportResponse, name: string): string | undefined {
  const value = headers[name];
  // Of a header that may occur only once, Node keeps the first.
  return typeof value === 'string' ? value : value?.[0];
}

/** How many bytes the body will give, where the headers tell. */
export function declaredLength(response: TransportResponse): number | undefined {
  const length = Number(headerOf(response, 'content-length') ?? NaN);
  const encoding = headerOf(response, 'content-encoding') ?? 'identity';
  return length >= 0 && encoding === 'identity' ? length : undefined;
}

export function toHeaders(response: TransportResponse): Headers {
  const headers = new Headers();
  for (const [name, value = []] of Object.entries(response.headers)) {
    for (const item of [value].flat()) headers.append(name, item);
  }
  return headers;
}
