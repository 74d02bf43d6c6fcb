import { createParser } from 'eventsource-parser';
import { networkError } from '../errors/network-error.js';
import { mediaTypeOf } from './content-type.js';
import { contentTypeOf, type RawResponse } from './decoder.js';
import { LineSplitter, maxRecordBytes, recordTooLarge } from './lines.js';

/** One event of a `text/event-stream`. */
export interface ServerSentEvent {
  /** The event's type; `message` if the server named none. */
  readonly event: string;
  readonly data: string;
  /** The last id that the server sent, with this event or before it. */
  readonly id: string | undefined;
}

/** What a client must remember from one connection to the next. */
export interface StreamPosition {
  id?: string | undefined;
  retry?: number;
}

/** The events of a body. `position` follows the `id:` and `retry:` fields as they are read. */
export async function* readServerSentEvents(
  response: RawResponse<AsyncIterable<Uint8Array>>,
  fail: (error: unknown) => unknown,
  position: StreamPosition = {},
): AsyncGenerator<ServerSentEvent> {
  const events: ServerSentEvent[] = [];
  const parser = createParser({
    onEvent: ({ event = 'message', data }) => events.push({ event, data, id: position.id }),
    onRetry: (retry) => (position.retry = retry),
  });
  // The parser is fed by the line, for two things that it does not report: the size of an event
  // in bytes, and the id of an event that has no data.
  const splitter = new LineSplitter();
  const decoder = new TextDecoder();
  const type = mediaTypeOf(contentTypeOf(response));
  let { id } = position;
  let size = 0;
  try {
    for await (const chunk of response.body) {
      if (type && type !== 'text/event-stream') {
        throw networkError('decoding', `expected text/event-stream, but got ${type}`);
      }
      for (const bytes of splitter.push(chunk)) {
        const line = decoder.decode(bytes);
        if (!line.startsWith(':')) size = line ? size + bytes.length : 0;
        if (size > maxRecordBytes) throw recordTooLarge();
        if (!line) position.id = id;
        else if (/^id(:|$)/.test(line) && !line.includes('\0')) id = line.replace(/^id:? ?/, '');
        parser.feed(`${line}\n`);
        if (events.length > 0) yield* events.splice(0);
      }
    }
  } catch (error) {
    throw fail(error);
  }
}
