import { expect } from 'chai';
import fc from 'fast-check';
import { decode, endpoint, NetworkService } from 'netkeel';
import { z } from 'zod';
import { collect, failureOf, until } from '../support/expectations.js';
import { serve } from '../support/fault-server.js';
import { answered, cutAt } from './answered.js';

const seeded = { seed: 7464, numRuns: 200 };
const cuts = fc.array(fc.nat(), { maxLength: 20 });
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
const mebibyte = 'x'.repeat(2 ** 20);
const lines = async (chunks, schema?) =>
  collect(await answered(chunks, { response: decode.jsonLines(schema) }));
const events = async (chunks, type = 'text/event-stream') =>
  collect(await answered(chunks, { type, response: decode.serverSentEvents() }));
const message = (data, id?, event = 'message') => ({ event, data, id });

describe('decode.jsonLines', () => {
  it('skips blank lines, keeps falsy values, and reads a last line with no end', async () => {
    expect(await lines('\n0\r\n \r\nnull\rfalse\n""')).to.eql([0, null, false, '']);
    expect(await lines([])).to.eql([]);
  });

  it('gives the lines before a broken one, and then names it', async () => {
    const reader = await answered('1\r\n\r\n{"a"\r\n4', { response: decode.jsonLines() });
    expect(await reader.next()).to.include({ value: 1 });
    await failureOf(reader.next(), { kind: 'decoding', url: 'https://api.test/a' }, /line 3/);
  });

  it('passes each line through the schema', async () => {
    const schema = z.object({ id: z.coerce.number() });
    expect(await lines('{"id":"1"}', schema)).to.eql([{ id: 1 }]);
    await failureOf(lines('{"id":1}\n{}', schema), { kind: 'decoding' }, /line 2 .*id: /);
  });

  it('limits each line to 16 MiB, and not their sum', async () => {
    expect(await lines(Array(17).fill(`"${mebibyte}"\n`))).to.have.length(17);
    await failureOf(lines(Array(17).fill(mebibyte)), { kind: 'tooLarge' }, /16 MiB/);
  });

  it('gives the same values wherever the bytes are cut, in UTF-8 and UTF-16', async () => {
    const values = fc.array(fc.jsonValue({ stringUnit: 'binary', maxDepth: 2 }), { maxLength: 5 });
    const encoding = fc.constantFrom(['', 'utf8'], ['\ufeff', 'utf8'], ['\ufeff', 'utf16le']);
    const roundTrip = async (sent, end, [mark, name], offsets) => {
      const texts = sent.map((value) => JSON.stringify(value));
      const chunks = cutAt(Buffer.from(mark + texts.join(end), name), offsets);
      expect((await lines(chunks)).map((value) => JSON.stringify(value))).to.eql(texts);
    };
    await fc.assert(fc.asyncProperty(values, lineEnd, encoding, cuts, roundTrip), seeded);
  });
});

describe('decode.serverSentEvents', () => {
  for (const [title, text, expected] of [
    ['joins data lines', 'data: a\ndata\ndata:  b\n\n', [message('a\n\n b')]],
    ['gives an event with empty data', 'data:\n\n', [message('')]],
    ['skips a mark, comments and unknown fields', '\ufeff: hi\nx: y\ndata:a\n\n', [message('a')]],
    ['drops an event that never ended', 'data: a\n\ndata: b\n', [message('a')]],
    ['keeps the id of an event with no data', 'id: 1\n\ndata: a\n\n', [message('a', '1')]],
    ['ignores an id with a NUL', 'id: 1\nid: \0\ndata: a\n\n', [message('a', '1')]],
    [
      'carries the id over to later events, but not the type',
      'event: add\nid: 1\ndata: a\n\ndata: b\n\n',
      [message('a', '1', 'add'), message('b', '1')],
    ],
  ]) {
    it(title, async () => expect(await events(text)).to.eql(expected));
  }

  it('refuses a page of another type', () =>
    failureOf(events('<html>', 'text/html'), { kind: 'decoding' }, /text\/html/));

  it('refuses an empty answer of another type', () =>
    failureOf(events([], 'text/html'), { kind: 'decoding' }, /text\/html/));

  it('limits each event to 16 MiB, in one line or in many, and not their sum', async () => {
    expect(await events(Array(17).fill(`data: ${mebibyte}\n\n`))).to.have.length(17);
    for (const chunk of [mebibyte, `data: ${mebibyte}\n`]) {
      await failureOf(events(Array(17).fill(chunk)), { kind: 'tooLarge' });
    }
  });

  it('gives the same events wherever the bytes are cut', async () => {
    const line = fc.string({ unit: 'grapheme' });
    const sent = fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { maxLength: 4 });
    const roundTrip = async (all, end, offsets) => {
      const fields = all.flatMap((data, id) => [
        `id: ${id}`,
        ...data.map((text) => `data: ${text}`),
        '',
      ]);
      const chunks = cutAt(Buffer.from(fields.map((field) => field + end).join('')), offsets);
      expect(await events(chunks)).to.eql(all.map((data, id) => message(data.join('\n'), `${id}`)));
    };
    await fc.assert(fc.asyncProperty(sent, lineEnd, cuts, roundTrip), seeded);
  });
});

describe('A streaming decoder', () => {
  it('gives a ReadableStream that maxResponseBytes does not limit', async () => {
    const stream = await answered(['ab', 'cd'], { response: decode.stream(), maxResponseBytes: 1 });
    expect(await new Response(stream).text()).to.equal('abcd');
  });

  it('is not opened for a failure, whose body is read as usual', () => {
    const call = answered('{"error":"busy"}', { status: 503, response: decode.stream() });
    return failureOf(call, { status: 503, body: { error: 'busy' } });
  });

  for (const name of ['stream', 'jsonLines', 'serverSentEvents']) {
    const open = async () => {
      const server = await serve((_, response) => response.writeHead(200).write(' '));
      const service = new NetworkService({ baseURL: server.url });
      const body = await service.request(endpoint({ path: 'a', response: decode[name]() }));
      return { server, reader: body[Symbol.asyncIterator]() };
    };

    it(`closes the socket when the reader of decode.${name} leaves before its first read`, async () => {
      const { server, reader } = await open();
      await reader.return();
      await until(() => server.sockets.size === 0, 2000);
    });
  }
});
