import {
  AxiosError,
  AxiosHeaders,
  isAxiosError,
  type AxiosRequestConfig,
  type AxiosResponse,
  type InternalAxiosRequestConfig,
} from 'axios';
import { concatenate } from '../../decoding/chunks.js';
import { tooLarge } from '../../endpoint/limits.js';
import { causesOf, messageOf } from '../../errors/causes.js';
import { networkError } from '../../errors/network-error.js';
import { headerOf } from '../response-headers.js';
import type { TransportRequest, TransportResponse } from '../transport.js';
import type { AxiosInstanceLike } from './axios-transport.js';

/** The last response from the wire, and its JSON as the interceptors first saw it. */
interface Seen {
  readonly response: TransportResponse;
  readonly json?: string | undefined;
}

function isResponse(value: unknown): value is AxiosResponse {
  return ['status', 'headers', 'data', 'config'].every((field) => field in Object(value));
}

/** Interceptors expect parsed JSON, so that is read for them. Other bodies stay streams. */
async function bufferJson(response: TransportResponse, limit: number | undefined) {
  const isJson = /[/+]json\s*(;|$)/i.test(headerOf(response, 'content-type') ?? '');
  if (limit === undefined || !isJson) return { response, data: undefined };
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of response.body) {
    if ((length += chunk.length) > limit) throw tooLarge(limit, response.status);
    chunks.push(chunk);
  }
  const bytes = concatenate(chunks);
  let data: unknown;
  try {
    data = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    // The endpoint's decoder gets the bytes, and says what is wrong with them.
  }
  return { response: { ...response, body: [bytes] }, data };
}

export function headersOf({ headers }: AxiosResponse): Record<string, string | string[]> {
  return { ...AxiosHeaders.from(headers as AxiosHeaders).toJSON() };
}

/** The bytes stay as they came unless an interceptor changed the data. */
function toTransportResponse(result: AxiosResponse, seen: Seen | undefined): TransportResponse {
  const headers = headersOf(result);
  const json = JSON.stringify(result.data) as string | undefined;
  const head = { status: result.status, headers };
  if (seen && json === seen.json) return { ...seen.response, ...head };
  delete headers['content-length'];
  headers['content-type'] = 'application/json';
  return { ...head, body: [new TextEncoder().encode(json)] };
}

/** Sends a request through the interceptors of an app's instance, with `send` at their far end. */
export async function sendThroughInstance(
  instance: AxiosInstanceLike,
  request: TransportRequest,
  send: (config: InternalAxiosRequestConfig) => Promise<TransportResponse>,
): Promise<TransportResponse> {
  let seen: Seen | undefined;
  let failure: Error | undefined;

  const adapter = async (config: InternalAxiosRequestConfig): Promise<AxiosResponse> => {
    let received;
    try {
      received = await bufferJson(await send(config), request.maxResponseBytes);
    } catch (error) {
      throw (failure = error as Error);
    }
    const { response, data } = received;
    const { status } = response;
    seen = { response, json: JSON.stringify(data) };
    const headers = AxiosHeaders.from(response.headers as AxiosHeaders);
    const result = { status, statusText: '', headers, config, data };
    // A redirect is followed above the transport, and is no failure for the interceptors.
    if ((status >= 300 && status < 400) || (config.validateStatus?.(status) ?? true)) return result;
    const code = status < 500 ? AxiosError.ERR_BAD_REQUEST : AxiosError.ERR_BAD_RESPONSE;
    throw new AxiosError(`Request failed with status code ${status}`, code, config, null, result);
  };

  const config: AxiosRequestConfig = {
    method: request.method,
    url: request.url.href,
    allowAbsoluteUrls: true,
    // Without a body, axios would add a content type of its own.
    headers: { 'content-type': false, ...request.headers },
    transformRequest: [],
    transformResponse: [],
    adapter,
  };
  try {
    const result: unknown = await instance.request(config);
    if (isResponse(result)) return toTransportResponse(result, seen);
    // An interceptor unwrapped the response, as in `(response) => response.data`.
    if (seen) return seen.response;
    throw failure ?? new Error('it gave no response');
  } catch (error) {
    if (isAxiosError(error) && error.response) return toTransportResponse(error.response, seen);
    if (failure) throw failure;
    // An interceptor that turns a status into its own error must not hide the status from handlers.
    if (seen && seen.response.status >= 400) return seen.response;
    const cause = causesOf(error).some((each) => each.isAxiosError) ? undefined : error;
    throw networkError('invalidRequest', `an interceptor failed: ${messageOf(error)}`, { cause });
  }
}
