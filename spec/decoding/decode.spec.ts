import { expect } from 'chai';
import { decode } from 'netkeel';
import { z } from 'zod';
import { collect, failureOf } from '../support/expectations.js';
import { answered } from './answered.js';

const asJson = (body, type?, schema?) => answered(body, { type, response: decode.json(schema) });
const asText = (body, type?) => answered(body, { type, response: decode.text() });
const asLines = async (body, type?) =>
  collect(await answered(body, { type, response: decode.jsonLines() }));
const decoding = { kind: 'decoding', status: 200 };
const latin1 = (text) => Buffer.from(text, 'latin1');
const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();

describe('The decoders', () => {
  for (const [title, answer] of Object.entries({
    'a 204': { status: 204 },
    'a HEAD': { method: 'HEAD', type: 'application/json', headers: { 'content-length': '9' } },
    'an empty 200': { type: 'application/json' },
  })) {
    it(`read ${title} as undefined, except for JSON that must be there`, async () => {
      const read = (response) => answered([], { ...answer, response });
      for (const response of [undefined, decode.empty(), decode.json(z.string().optional())]) {
        expect(await read(response)).to.equal(undefined);
      }
      expect(await read(decode.text())).to.equal('');
      await failureOf(read(decode.json()), { kind: 'decoding' }, /empty.*decode\.empty/);
      await failureOf(read(decode.json(z.string())), { kind: 'decoding' }, /empty/);
    });
  }

  for (const [type, expected] of [
    ['application/json', [1]],
    ['Application/Problem+JSON ; charset=utf-8', [1]],
    ['text/plain', '[1]'],
    ['application/atom+xml', '[1]'],
    ['application/yaml; charset=utf-8', '[1]'],
    ['image/png', Buffer.from('[1]')],
    [undefined, Buffer.from('[1]')],
  ]) {
    it(`choose by the content type ${type} when the endpoint names none`, async () => {
      const value = await answered('[1]', { type });
      expect(value instanceof Uint8Array ? Buffer.from(value) : value).to.eql(expected);
    });
  }

  for (const [title, response] of [
    ['decode.bytes()', decode.bytes()],
    ['the default decoder', undefined],
  ]) {
    it(`give bytes from ${title} whose buffer holds nothing else`, async () => {
      const bytes = await answered('abc', { response });
      expect(bytes.buffer.byteLength).to.equal(3);
      expect([...bytes]).to.eql([97, 98, 99]);
    });
  }

  it('ignore a body with decode.empty()', async () => {
    expect(await answered('{', { response: decode.empty() })).to.equal(undefined);
  });

  it('can be any function of the status, headers, URL and body', async () => {
    const response = async ({ status, headers, url, body }) =>
      `${status} ${headers.get('Content-Type')} ${url} ${body.length}`;
    const value = await answered(['a', 'b'], { status: 201, type: 'a/b', response });
    expect(value).to.equal('201 a/b https://api.test/a 2');
  });

  it('fail as decoding with whatever such a function throws', async () => {
    const cause = new RangeError('no such colour');
    const response = () => Promise.reject(cause);
    await failureOf(answered('a', { response }), { ...decoding, cause }, /no such colour/);
  });

  it('say what is wrong when decode.json is passed without being called', () =>
    failureOf(answered('1', { response: decode.json }), {}, /decode\.json\(/));

  it('say what is wrong when decode.text is passed without being called', () =>
    failureOf(answered('a', { response: decode.text }), {}, /decode\.\w+\(/));

  describe('for JSON', () => {
    for (const type of ['text/html', 'application/octet-stream', ';;', '', undefined]) {
      it(`read it under the content type ${JSON.stringify(type)}`, async () => {
        expect(await asJson('{"a":1}', type)).to.eql({ a: 1 });
      });
    }

    for (const text of ['null', '0', '-0', 'false', '""', ' [1]\r\n', '"\\ud800"', '"\u2028"']) {
      it(`give what JSON.parse gives for ${JSON.stringify(text)}`, async () => {
        expect(await asJson(text)).to.eql(JSON.parse(text));
      });
    }

    it('show the content type and the start of an HTML page', async () => {
      const page = `<html>\n<title>Sign in</title>${'x'.repeat(5000)}`;
      const error = await failureOf(asJson(page, 'text/html'), decoding, /text\/html.*<html> <ti/);
      expect(error.message.length).to.be.below(300);
    });

    for (const text of ['{"a":', '{"a":1}{"a":2}', "{'a':1}", 'NaN']) {
      it(`refuse ${text}`, () => failureOf(asJson(text), decoding, /no content type.*not JSON/));
    }

    it('give the output of a schema, also of an async one', async () => {
      const schema = z.string().transform(async (text) => text.length);
      expect(await asJson('"abc"', undefined, schema)).to.equal(3);
    });

    it('name the path of each issue', () => {
      const schema = z.object({ id: z.number(), tags: z.array(z.object({ name: z.string() })) });
      return failureOf(asJson('{"tags":[{}]}', '', schema), decoding, /id: .*; tags\.0\.name: /);
    });

    it('read issue paths whose steps are objects, as valibot writes them', () => {
      const issues = [{ message: 'bad', path: [{ key: 'a' }, { key: 0 }] }, { message: 'worse' }];
      const schema = { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues }) } };
      return failureOf(asJson('1', '', schema), decoding, /a\.0: bad; \(root\): worse/);
    });

    it('refuse at once what is not a schema', () => {
      expect(() => decode.json({ parse: () => 1 })).to.throw(TypeError, /Standard Schema/);
    });

    it("parse successes and failures with the endpoint's codec", async () => {
      const fields = { type: 'application/json', jsonCodec: { parse: BigInt } };
      expect(await answered('9007199254740993', fields)).to.equal(9007199254740993n);
      await failureOf(answered('7', { ...fields, status: 400 }), { body: 7n });
    });
  });

  describe('for text in other encodings', () => {
    const record = '{"name":"Café 日本 😀"}';
    for (const [title, bytes, charset, text = record] of [
      ['UTF-8 with a mark', Buffer.from(`\ufeff${record}`)],
      ['UTF-16LE with a mark', little(`\ufeff${record}`)],
      ['UTF-16BE with a mark', big(`\ufeff${record}`)],
      ['a mark that belies the label', little(`\ufeff${record}`), 'charset=utf-8'],
      ['UTF-16LE by its label', little(record), 'charset=UTF-16LE'],
      ['UTF-16BE under the label utf-16', big(record), 'charset=utf-16'],
      ['labelled UTF-16LE that starts with CJK', little('"中"\n'), 'charset=utf-16le', '"中"\n'],
      ['labelled UTF-16BE that starts with CJK', big('"中"\n'), 'charset=utf-16be', '"中"\n'],
      ['an unknown label', Buffer.from(record), 'charset=utf8mb4'],
      ['a quoted label', latin1('"é"'), 'a="b;charset=gbk"; CHARSET="ISO-8859-1"', '"é"'],
      ['windows-1252', latin1('"\x80\x93\x99"'), 'charset=windows-1252', '"€“™"'],
      ['Shift_JIS', latin1('"\x93\xfa\x95\x5c"'), 'charset=Shift_JIS', '"日表"'],
    ]) {
      it(`read ${title} as text, JSON and JSON lines`, async () => {
        const type = `application/json; ${charset ?? ''}`;
        const byteByByte = [...bytes].map((byte) => Buffer.of(byte));
        expect(await asText(bytes, type)).to.equal(text);
        expect(await asJson(bytes, type)).to.eql(JSON.parse(text));
        expect(await asLines(byteByByte, type)).to.eql([JSON.parse(text)]);
      });
    }

    it('trust a UTF-16 label over a guess from zero bytes', async () => {
      expect(await asText(big('一一'), 'text/plain; charset=utf-16be')).to.equal('一一');
    });

    it('read valid UTF-8 that is labelled ISO 8859-1 as UTF-8, but only in JSON', async () => {
      const type = 'application/json; charset=ISO-8859-1';
      expect(await asJson('"é"', type)).to.equal('é');
      expect(await asText('"é"', type)).to.equal('"Ã©"');
    });

    it('keep the line ends of text, and a replacement character that was sent', async () => {
      expect(await asText('a\r\nb\r\ufffd\n')).to.equal('a\r\nb\r\ufffd\n');
    });

    for (const [title, bytes, type, message] of [
      ['an unlabelled code page', latin1('"é"'), undefined, /not valid UTF-8/],
      ['a wrong label', latin1('"\xff"'), 'a/b; charset=shift_jis', /not valid SHIFT_JIS/],
      ['an unknown label', latin1('"é"'), 'a/b; charset=cp437', /cp437/],
      ['half a UTF-16 unit', little('\ufeff"a"').subarray(0, -1), undefined, /UTF-16/],
      ['UTF-32', latin1('\xff\xfe\0\x001\0\0\0'), undefined, /UTF-32/],
    ]) {
      it(`name the encoding for ${title}, and never give U+FFFD`, async () => {
        for (const read of [asText, asJson, asLines]) {
          await failureOf(read(bytes, type), decoding, message);
        }
      });
    }
  });
});
