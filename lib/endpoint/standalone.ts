import { CancellationSource } from '../cancellation/cancellation.js';
import { decodeByContentType } from '../decoding/by-content-type.js';
import { concatenate, iterateStream, toReadableStream } from '../decoding/chunks.js';
import type { RawResponse } from '../decoding/decoder.js';
import { decodingError, maxErrorBodyBytes, statusError } from '../decoding/response-error.js';
import { amend, lacksCall } from '../errors/network-error.js';
import { Redactor } from '../errors/redactor.js';
import { acceptsStatus, type Endpoint } from './endpoint.js';
import type { Environment } from './environment.js';
import { generalError } from './general-error.js';
import { defaultMaxResponseBytes, tooLarge } from './limits.js';
import { OutgoingRequest } from './outgoing-request.js';
import { planRequest } from './request-plan.js';
import { parseHttpURL } from './url.js';

/** The URL that a service in `environment` would build for `endpoint`, before any adapter. */
export function buildURL(endpoint: Endpoint, environment: Environment = {}): URL {
  return planRequest(endpoint, environment).url;
}

/**
 * The endpoint as a fetch `Request`, after its `prepare` and the environment's `requestProcessor`.
 * No adapter runs, so it carries no token.
 */
export function buildRequest(endpoint: Endpoint, environment: Environment = {}): Request {
  const plan = planRequest(endpoint, environment);
  const context = {
    cancellation: new CancellationSource(),
    state: new Map(),
    redactor: new Redactor(),
  };
  const request = new OutgoingRequest(plan, 1, context);
  const refuseAsync = (result: void | Promise<void>) => {
    if (!result) return;
    result.catch(() => undefined);
    throw new TypeError('buildRequest cannot wait for an async prepare or requestProcessor');
  };
  refuseAsync(plan.endpoint.prepare?.(request));
  refuseAsync(environment.requestProcessor?.(request));
  const { method, url, headers, content } = request.seal();
  const body = content?.body;
  return new Request(url, {
    method,
    headers,
    body: body && Symbol.asyncIterator in body ? toReadableStream(body) : body,
    credentials: plan.endpoint.credentials,
    duplex: 'half',
  } as RequestInit);
}

async function readPast(limit: number, body: AsyncIterable<Uint8Array>) {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((length += chunk.length) > limit) break;
  }
  return concatenate(chunks);
}

/** Decodes a fetch `Response` as a service would, or throws the error that a service would. */
export async function decodeResponse<Value>(
  endpoint: Endpoint<Value>,
  response: Response,
): Promise<Value> {
  const { status, headers, url } = response;
  const { jsonCodec, maxResponseBytes = defaultMaxResponseBytes } = endpoint;
  const body = iterateStream(response.body ?? new Blob().stream());
  const head: RawResponse<typeof body> = { status, headers, url, body, jsonCodec };
  const explain = (error: unknown): unknown => {
    if (!lacksCall(error)) return error;
    const redactor = new Redactor();
    const source = parseHttpURL(url);
    return amend(error, {
      method: endpoint.method ?? 'GET',
      url: source ? redactor.url(source) : endpoint.path,
      detail: error.detail && redactor.text(error.detail),
      cause: explain(error.cause),
    });
  };

  if (!acceptsStatus(endpoint, status)) {
    const bytes = await readPast(maxErrorBodyBytes, body).catch(() => new Uint8Array());
    const failure = { ...head, body: bytes.subarray(0, maxErrorBodyBytes) };
    throw generalError(endpoint, explain(await statusError(failure, endpoint.errorBody)));
  }
  const decoder = endpoint.response ?? decodeByContentType;
  const fail = (error: unknown) => explain(decodingError(error, head));
  if (typeof decoder !== 'function') return decoder.open(head, fail);
  const bytes = await readPast(maxResponseBytes, body);
  if (bytes.length > maxResponseBytes) throw explain(tooLarge(maxResponseBytes, status));
  try {
    return (await decoder({ ...head, body: bytes })) as Value;
  } catch (error) {
    throw fail(error);
  }
}
