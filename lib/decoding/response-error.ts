import { messageOf } from '../errors/causes.js';
import { amend, isNetworkError, networkError, type NetworkError } from '../errors/network-error.js';
import { contentTypeOf, type Decoder, type RawResponse } from './decoder.js';
import { excerpt, parseJson } from './json.js';
import { parseRetryAfter } from './retry-after.js';
import { decodeText } from './text-encoding.js';

/** How much of a failure's body is read. */
export const maxErrorBodyBytes = 2 ** 20;

function parseLoosely(response: RawResponse): unknown {
  try {
    return parseJson(response.body, response);
  } catch {
    try {
      return decodeText(response.body, contentTypeOf(response));
    } catch {
      return new TextDecoder().decode(response.body);
    }
  }
}

const explainingFields = ['detail', 'message', 'error_description', 'reason', 'error', 'title'];

/** What the server says went wrong: a usual field of its JSON, a page's title, or plain text. */
function explanationIn(body: unknown, depth = 0): string | undefined {
  if (typeof body === 'string') {
    const text = depth === 0 && /^\s*</.test(body) ? /<title>([^<]*)/i.exec(body)?.[1] : body;
    return text && excerpt(text, 300);
  }
  if (!body || typeof body !== 'object' || depth > 1) return undefined;
  return explainingFields
    .map((field) => explanationIn((body as Record<string, unknown>)[field], depth + 1))
    .find(Boolean);
}

/** The error for a response whose status is not accepted. No body can make it lose the status. */
export async function statusError(
  response: RawResponse,
  errorBody: Decoder<unknown> | undefined,
): Promise<NetworkError> {
  const { status, headers } = response;
  const parsed = parseLoosely(response);
  const retryAfter = parseRetryAfter(headers.get('retry-after'), headers.get('date'));
  let body: unknown;
  let cause: unknown;
  try {
    body = errorBody ? await errorBody(response) : parsed;
  } catch (error) {
    // The body stays undefined, since anything else would belie its type.
    cause = decodingError(error, response);
  }
  return networkError('http', explanationIn(parsed), { status, headers, body, retryAfter, cause });
}

/** The error for whatever a decoder threw. */
export function decodingError(error: unknown, response: RawResponse<unknown>): NetworkError {
  const { status, headers } = response;
  if (isNetworkError(error)) return amend(error, { status, headers });
  // A syntax error quotes the body, which masking cannot reach inside a cause.
  const cause = error instanceof SyntaxError ? undefined : error;
  return networkError('decoding', messageOf(error), { status, headers, cause });
}
