import { ownBytes } from './chunks.js';
import { charsetOf, mediaTypeOf } from './content-type.js';
import { contentTypeOf, type RawResponse } from './decoder.js';
import { parseJson } from './json.js';
import { decodeText } from './text-encoding.js';

/** The decoder of an endpoint that names none: JSON, text or bytes, or `undefined` if empty. */
export function decodeByContentType(response: RawResponse): unknown {
  const { body } = response;
  if (body.length === 0) return undefined;
  const contentType = contentTypeOf(response);
  const type = mediaTypeOf(contentType);
  if (/[/+]json$/.test(type)) return parseJson(body, response);
  const isText = /^text\/|[/+](xml|javascript|x-www-form-urlencoded)$/.test(type);
  return isText || charsetOf(contentType) ? decodeText(body, contentType) : ownBytes(body);
}
