import { expect } from 'chai';
import fc from 'fast-check';
import { simpleParser } from 'mailparser';
import {
  endpoint,
  HeaderRequestAdapter,
  Multipart,
  NetworkError,
  NetworkService,
  Part,
  standardChains,
} from 'netkeel';
import { play, serve } from '../support/fault-server.js';
import { readForm } from './read-form.js';

const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const binary = 'application/octet-stream';
const bytesOf = async (multipart) => Buffer.from(await multipart.toBlob().arrayBuffer());
const names = ['résumé.pdf', '日本語 😀.txt', 'say "hi".txt', "a;b='c'*.txt", 'a\\b', '100%22.txt'];

async function throughBusboy(parts, options?) {
  const form = new Multipart('form-data', parts, options);
  const headers = { 'content-type': form.headers['Content-Type'] };
  return readForm({ headers, body: await bytesOf(form) });
}

async function throughMailparser(message) {
  const head = Buffer.from(`Content-Type: ${message.headers['Content-Type']}\r\n\r\n`);
  return simpleParser(Buffer.concat([head, await bytesOf(message)]), { keepCidLinks: true });
}

describe('Multipart', () => {
  it('writes its preamble, parts, headers and attributes as RFC 2046 lays them out', async () => {
    const first = new Part('a', {
      contentType: 'text/plain; charset=ascii',
      headers: { 'X-A': '1' },
    })
      .setHeaderAttribute('content-type', 'charset', 'utf-8')
      .setHeader('x-a', '2');
    const message = new Multipart('mixed', [first], { preamble: 'Hello', boundary: 'B' });
    expect(message.append(new Part('b')).headers).to.eql({
      'Content-Type': 'multipart/mixed; boundary=B',
    });
    expect(await message.text()).to.equal(
      'Hello\r\n--B\r\nContent-Type: text/plain; charset="utf-8"\r\nx-a: 2\r\n\r\na\r\n' +
        '--B\r\n\r\nb\r\n--B--\r\n',
    );
  });

  it('has a boundary of its own, which stays', async () => {
    const [one, other] = [1, 2].map(() => new Multipart('mixed', [new Part('a')]));
    expect(one.headers).not.to.eql(other.headers);
    expect(await one.text()).to.equal(await one.text());
  });

  it('can be sent by another client as a Blob alone', async () => {
    const form = new Multipart('form-data', [Part.field('a', 'é')]);
    expect([...(await new Response(form.toBlob()).formData())]).to.eql([['a', 'é']]);
  });

  describe('as a form, read by busboy', () => {
    it('carries fields and files of every kind, in order', async () => {
      const parts = await throughBusboy([
        Part.field('a', 'é\r\n--\r\n'),
        Part.field('a', 0),
        Part.field('b', false),
        Part.field('c', ''),
        Part.file('raw', everyByte.subarray(1)),
        Part.file('file', new File(['x'], 'x.png', { type: 'image/png' })),
        Part.file('empty', new ArrayBuffer(0), { filename: 'e.csv', contentType: 'text/csv' }),
      ]);
      expect(parts).to.eql([
        { name: 'a', value: 'é\r\n--\r\n' },
        { name: 'a', value: '0' },
        { name: 'b', value: 'false' },
        { name: 'c', value: '' },
        { name: 'raw', filename: 'raw', type: binary, bytes: everyByte.subarray(1) },
        { name: 'file', filename: 'x.png', type: 'image/png', bytes: Buffer.from('x') },
        { name: 'empty', filename: 'e.csv', type: 'text/csv', bytes: Buffer.alloc(0) },
      ]);
    });

    for (const name of names) {
      it(`keeps the name ${name} intact`, async () => {
        const [file] = await throughBusboy([Part.file(name, 'x', { filename: name })]);
        expect(file).to.include({ name, filename: name });
      });
    }

    it('starts no header at a line break in a name', async () => {
      const name = 'a"\r\nContent-Type: text/html\r\n\r\n';
      const [file] = await throughBusboy([Part.file(name, 'x', { filename: name })]);
      expect(file).to.deep.include({ type: binary, bytes: Buffer.from('x') });
      expect(file.filename).to.equal('a"%0D%0AContent-Type: text/html%0D%0A%0D%0A');
    });

    it('stays readable with a preamble, and a boundary that needs quotes', async () => {
      const options = { preamble: 'Hello', boundary: 'A b:c=(d)' };
      expect(await throughBusboy([Part.field('a', 1)], options)).to.eql([
        { name: 'a', value: '1' },
      ]);
    });

    it('gives back any names and bytes', async () => {
      const name = fc.oneof(
        fc.string({ minLength: 1 }),
        fc.string({ unit: 'grapheme', minLength: 1 }),
      );
      const file = fc.record({ name, filename: name, bytes: fc.uint8Array().map(Buffer.from) });
      const roundTrip = fc.asyncProperty(fc.array(file, { minLength: 1 }), async (files) => {
        const parts = await throughBusboy(
          files.map((each) => Part.file(each.name, each.bytes, each)),
        );
        expect(parts).to.eql(files.map((each) => ({ ...each, type: binary })));
      });
      await fc.assert(roundTrip, { seed: 7578, numRuns: 50 });
    });

    const json = { 'Content-Type': 'application/json' };
    for (const [title, options, headers] of [
      ['a default', { defaults: { headers: json } }],
      ['an adapter', standardChains({ requestAdapters: [new HeaderRequestAdapter(json)] })],
      ['a header with no boundary', {}, { 'Content-Type': 'multipart/form-data' }],
    ]) {
      it(`goes out with its exact length, and its own type over ${title}`, async () => {
        const server = await serve(play.answer(204));
        const body = new Multipart('form-data', [Part.field('名前', 'é')], { boundary: 'UPPER' });
        const service = new NetworkService({ baseURL: server.url, ...options });
        await service.request(endpoint({ method: 'POST', path: 'a', body, headers }));
        const [request] = server.requests;
        expect(await readForm(request)).to.eql([{ name: '名前', value: 'é' }]);
        expect(request.headers['content-length']).to.equal(String(request.body.length));
      });
    }
  });

  describe('as a message, read by mailparser', () => {
    const text = (body, contentType) =>
      new Part(body, { contentType }).setHeaderAttribute('Content-Type', 'charset', 'utf-8');

    it('holds a text and HTML alternative and an attachment', async () => {
      const versions = [text('Grüße', 'text/plain'), text('<b>Grüße</b>', 'text/html')];
      const attachment = Part.file('a', everyByte, {
        filename: 'a.pdf',
        contentType: 'application/pdf',
      });
      const parts = [new Multipart('alternative', versions), attachment];
      const mail = await throughMailparser(new Multipart('mixed', parts, { preamble: 'MIME' }));
      expect(mail).to.include({ text: 'Grüße', html: '<b>Grüße</b>' });
      expect(mail.attachments).to.have.length(1);
      expect(mail.attachments[0]).to.deep.include({
        filename: 'a.pdf',
        contentType: 'application/pdf',
        contentDisposition: 'attachment',
        content: everyByte,
      });
    });

    it('relates an image to a page, and names the type of the root', async () => {
      const image = new Part(everyByte, {
        contentType: 'image/png',
        headers: { 'Content-ID': '<a>' },
      });
      const message = new Multipart('related', [text('<img src="cid:a">', 'text/html'), image]);
      const mail = await throughMailparser(message);
      expect(mail.headers.get('content-type').params.type).to.equal('text/html');
      expect(mail.attachments[0]).to.include({ cid: 'a', related: true });
    });

    for (const filename of names) {
      it(`keeps the file name ${filename} intact`, async () => {
        const message = new Multipart('mixed', [Part.file('a', everyByte, { filename })]);
        expect((await throughMailparser(message)).attachments[0].filename).to.equal(filename);
      });
    }
  });

  const bounded = (parts, options = {}) =>
    new Multipart('mixed', parts, { boundary: 'B', ...options });
  const holdItself = (outer) => outer.append(new Multipart('mixed', [outer]));
  for (const [title, make, message] of [
    ['a boundary in a text', () => bounded([new Part('a\r\n--B')]), /"B" occurs/],
    ['a boundary in bytes', () => bounded([]).append(new Part(Buffer.from('--B'))), /"B" occurs/],
    ['a boundary in the preamble', () => bounded([], { preamble: '--B' }), /"B" occurs/],
    [
      'a boundary that starts a nested one',
      () => bounded([bounded([], { boundary: 'B2' })]),
      /"B"/,
    ],
    ['an empty boundary', () => bounded([], { boundary: '' }), /1 to 70/],
    ['a long boundary', () => bounded([], { boundary: 'b'.repeat(71) }), /1 to 70/],
    ['a line break in a boundary', () => bounded([], { boundary: 'a\r\nb' }), /1 to 70/],
    ['a whole type as the subtype', () => new Multipart('multipart/mixed'), /subtype/],
    ['a part that is no Part', () => bounded(['a']), /only Parts/],
    ['itself as a part', () => holdItself(new Multipart('mixed')), /Multipart/],
    ['an object as a body', () => new Part({ a: 1 }), /string, bytes or a Blob/],
    ['a field with no value', () => Part.field('a', undefined), /string/],
    ['a line break in a header', () => new Part('', { contentType: 'a/b\nX: y' }), /line break/],
    ['a line break in a header name', () => new Part('').setHeader('A\nB', ''), /cannot name/],
    ['an attribute of no header', () => new Part('').setHeaderAttribute('A', 'b', ''), /first/],
  ]) {
    it(`refuses ${title}`, () => {
      expect(make).to.throw(NetworkError, message).with.property('kind', 'invalidRequest');
    });
  }

  it('refuses a boundary that a nested message gained later', () => {
    const inner = new Multipart('alternative');
    const outer = bounded([inner]);
    inner.append(new Part('--B'));
    expect(() => outer.toBlob()).to.throw(/"B" occurs/);
  });
});
