import { checkNumber } from '../errors/check-number.js';
import { networkError } from '../errors/network-error.js';
import { token } from '../multipart/part.js';
import { encodeBody, formContent, jsonContent, type Content } from './body.js';
import type { Endpoint, EndpointDefaults } from './endpoint.js';
import type { Environment } from './environment.js';
import { setHeaders, type HeaderRecord, type HeaderSource } from './headers.js';
import { encodeQuery, mergeQueries, queryEntries } from './query.js';
import { resolveURL } from './url.js';

/** Marks an endpoint whose URL a server gave, as the link to a next page. */
export const link = Symbol();

export type LinkedEndpoint<Value = unknown> = Endpoint<Value> & { readonly [link]?: URL };

/** An endpoint, encoded once, so that every attempt starts from the same URL and bytes. */
export interface RequestPlan {
  /** The endpoint with the environment's defaults filled in. */
  readonly endpoint: Endpoint;
  readonly method: string;
  readonly url: URL;
  readonly headers: HeaderRecord;
  readonly content: Content | undefined;
  /** Whether the URL is a link to another origin, which gets no credentials. */
  readonly isForeign: boolean;
}

export function withDefaults(endpoint: Endpoint, defaults: EndpointDefaults | undefined): Endpoint {
  if (typeof (endpoint as Partial<Endpoint> | undefined)?.path !== 'string') {
    throw networkError('invalidRequest', 'expected what endpoint({ path }) returns');
  }
  if (!defaults) return endpoint;
  const merged = { ...endpoint } as Endpoint & Record<string, unknown>;
  for (const [field, value] of Object.entries(defaults)) merged[field] ??= value;
  return merged;
}

const choices = {
  arrayFormat: ['repeat', 'comma', 'brackets', 'indices'],
  parameterEncoding: ['url', 'json', 'form'],
  authorization: ['none', 'bearer', 'basic'],
};

function checkChoice(field: keyof typeof choices, value: unknown): void {
  if (value === undefined || choices[field].includes(value as string)) return;
  throw networkError('invalidRequest', `${field} must be one of ${choices[field].join(', ')}`);
}

function checkFields(endpoint: Endpoint, method: string): void {
  const { authorization, response } = endpoint;
  if (!token.test(method)) throw networkError('invalidRequest', 'method is not an HTTP method');
  checkNumber('maxResponseBytes', endpoint.maxResponseBytes);
  checkChoice('arrayFormat', endpoint.arrayFormat);
  checkChoice('parameterEncoding', endpoint.parameterEncoding);
  if (typeof authorization !== 'object') checkChoice('authorization', authorization);
  if (response && typeof response !== 'function' && !('open' in Object(response))) {
    throw networkError('invalidRequest', 'response must be a decoder, such as decode.json(schema)');
  }
}

function planContent(endpoint: Endpoint, inQuery: boolean): Content | undefined {
  const { body, parameters, jsonCodec } = endpoint;
  const hasBody = body !== undefined && (body as unknown) !== null;
  if (!parameters || inQuery) return hasBody ? encodeBody(body, jsonCodec) : undefined;
  if (hasBody) {
    throw networkError('invalidRequest', 'body and parameters both need the body; use query');
  }
  return endpoint.parameterEncoding === 'form'
    ? formContent(encodeQuery(queryEntries(parameters), endpoint.arrayFormat))
    : jsonContent(parameters, 'parameters', jsonCodec);
}

/** A link of the same origin gets the base's and the defaults' query values that it lacks. */
function followLink(target: URL, base: URL): URL {
  const url = new URL(target);
  const missing = [...base.searchParams].filter(([name]) => !url.searchParams.has(name));
  if (missing.length > 0) url.search += (url.search && '&') + encodeQuery(missing);
  return url;
}

/** Encodes an endpoint, or throws `invalidRequest` with the field at fault. */
export function planRequest(
  own: LinkedEndpoint,
  { baseURL, defaults }: Environment,
  callHeaders?: HeaderSource,
): RequestPlan {
  let endpoint = withDefaults(own, defaults);
  const method = endpoint.method?.toUpperCase() ?? 'GET';
  checkFields(endpoint, method);

  const { parameterEncoding, arrayFormat } = endpoint;
  const isRead = method === 'GET' || method === 'HEAD';
  const inQuery = parameterEncoding ? parameterEncoding === 'url' : isRead || method === 'DELETE';
  const content = planContent(endpoint, inQuery);
  if (content && isRead) {
    throw networkError('invalidRequest', `a ${method} has no body; set method, or use query`);
  }

  const target = own[link];
  const ownQuery = inQuery && own.parameters ? mergeQueries(own.parameters, own.query) : own.query;
  const query =
    (defaults?.query ?? ownQuery) && mergeQueries(defaults?.query, target ? [] : ownQuery);
  const base = endpoint.baseURL ?? baseURL;
  let url = resolveURL(endpoint, base, query ? encodeQuery(query, arrayFormat) : '');
  const isForeign = target !== undefined && target.origin !== url.origin;
  if (isForeign) endpoint = { ...endpoint, authorization: 'none' };
  if (target) url = isForeign ? target : followLink(target, url);

  const headers: HeaderRecord = {};
  if (endpoint.response?.accept) headers['accept'] = endpoint.response.accept;
  if (content) headers['content-type'] = content.type;
  setHeaders(headers, defaults?.headers);
  if (content && content.typeYieldsTo !== 'anyHeader') headers['content-type'] = content.type;
  setHeaders(headers, own.headers);
  setHeaders(headers, callHeaders);
  return { endpoint, method, url, headers, content, isForeign };
}
