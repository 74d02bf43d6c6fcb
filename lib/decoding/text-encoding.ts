import { networkError, type NetworkError } from '../errors/network-error.js';
import { charsetOf } from './content-type.js';

let utf8: TextDecoder | undefined;

/** The encoding that the content type names, if this platform knows it. */
function declaredEncoding(contentType: string): string | undefined {
  try {
    const charset = charsetOf(contentType);
    return charset === undefined ? undefined : new TextDecoder(charset).encoding;
  } catch {
    return undefined;
  }
}

/** The encoding that is sure: by a byte-order mark, a UTF-16 label, or zeros between letters. */
export function markedEncoding(bytes: Uint8Array, contentType: string): string | undefined {
  const { 0: first, 1: second, 2: third, 3: fourth } = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  const hasMark = first === 0xff && second === 0xfe;
  const label = /utf-16(be|le)/i.exec(contentType)?.[0].toLowerCase();
  if (label && !hasMark) return label;
  const isLittle = hasMark || (!!first && second === 0 && !fourth);
  if ((isLittle && third === 0 && fourth === 0) || (first === 0 && second === 0 && fourth)) {
    throw networkError('decoding', 'the body looks like UTF-32, which is not supported');
  }
  return isLittle ? 'utf-16le' : first === 0 && second && !third ? 'utf-16be' : undefined;
}

export function notValidIn(encoding: string, contentType: string): NetworkError {
  const label = charsetOf(contentType) ?? 'none';
  const detail = `the body is not valid ${encoding.toUpperCase()} (declared charset: ${label})`;
  return networkError('decoding', detail);
}

function tryToDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    if (encoding === 'utf-8') {
      return (utf8 ??= new TextDecoder(encoding, { fatal: true })).decode(bytes);
    }
    // Outside stream mode, some versions of Node read windows-1252 as ISO 8859-1, and lose "€".
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** The text of a body. Bytes that fit no encoding are an error, never U+FFFD. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  const encoding = markedEncoding(bytes, contentType) ?? declaredEncoding(contentType) ?? 'utf-8';
  const text = tryToDecode(bytes, encoding);
  if (text === undefined) throw notValidIn(encoding, contentType);
  return text;
}

/** The same for JSON, which is UTF-8 wherever it can be: many servers mislabel it by default. */
export function decodeJsonText(bytes: Uint8Array, contentType: string): string {
  return (
    tryToDecode(bytes, markedEncoding(bytes, contentType) ?? 'utf-8') ??
    decodeText(bytes, contentType)
  );
}
