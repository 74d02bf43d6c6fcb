import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import busboy from 'busboy';

/** The fields and files that busboy finds in a body, in order. */
export async function readForm({ headers, body }) {
  const parser = busboy({ headers, defParamCharset: 'utf8', preservePath: true });
  const parts = [];
  parser.on('field', (name, value) => parts.push({ name, value }));
  parser.on('file', (name, stream, { filename, mimeType: type }) =>
    parts.push(buffer(stream).then((bytes) => ({ name, filename, type, bytes }))),
  );
  const closed = once(parser, 'close');
  parser.end(body);
  await closed;
  return Promise.all(parts);
}
