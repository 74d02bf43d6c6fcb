import { MIMEType } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { charsetOf, mediaTypeOf } from '../../lib/decoding/content-type.js';
import { LineSplitter } from '../../lib/decoding/lines.js';
import { parseRetryAfter } from '../../lib/decoding/retry-after.js';
import { useClock } from '../support/use-clock.js';
import { cutAt } from './answered.js';

const seeded = { seed: 9110, numRuns: 500 };
const madeOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30 });

describe('The content type parser', () => {
  for (const [parameters, charset] of [
    ['', undefined],
    [';CharSet=GBK', 'GBK'],
    [';charset="g\\bk"junk', 'gbk'],
    [';charset="gbk', 'gbk'],
    [';charset=;charset=gbk;charset=big5', 'gbk'],
    [';charset =gbk', undefined],
    [';xcharset=gbk', undefined],
    [';a=";charset=gbk"', undefined],
  ]) {
    it(`finds ${charset ?? 'no charset'} in text/html${parameters}`, () => {
      expect(charsetOf(`text/html${parameters}`)).to.equal(charset);
    });
  }

  it("reads back what Node's MIMEType writes", () => {
    const value = fc.string({ minLength: 1 });
    const roundTrip = fc.property(value, value, (other, charset) => {
      const type = new MIMEType('Text/Plain');
      type.params.set('other', `${other};charset=decoy`);
      type.params.set('charset', charset);
      expect([mediaTypeOf(`${type}`), charsetOf(`${type}`)]).to.eql(['text/plain', charset]);
    });
    fc.assert(roundTrip, seeded);
  });

  it('finds a charset that comes first, whatever follows it', () => {
    const junk = madeOf(';', '=', '"', '\\', ' ', 'charset', 'x');
    fc.assert(
      fc.property(junk, (rest) => charsetOf(`a/b; charset=gbk;${rest}`) === 'gbk'),
      seeded,
    );
  });
});

describe('The Retry-After parser', () => {
  useClock();

  for (const [value, ms] of [
    ['0', 0],
    ['120', 120_000],
    ['1.5', 1500],
    ['Tue, 01 Jan 2030 00:00:07 GMT', 7000],
    ['Tuesday, 01-Jan-30 00:00:07 GMT', 7000],
    ['Tue Jan  1 00:00:07 2030', 7000],
    ['Tue, 01 Jan 2030 01:00:07 +0100', 7000],
    ['Mon, 01 Jan 2001 00:00:00 GMT', 0],
    ...[null, '', '-1', '1e3', '0x10', 'soon', '5 s', 'Tue, 99 Jan 2030 00:00:07 GMT'].map((v) => [
      v,
    ]),
  ]) {
    it(`reads ${JSON.stringify(value)} as ${ms}`, () => {
      expect(parseRetryAfter(value)).to.equal(ms);
    });
  }

  it("reads back any wait, as seconds or as a date after the server's own", () => {
    const date = (seconds) => new Date(seconds * 1000).toUTCString();
    const roundTrip = fc.property(fc.integer({ min: 1 }), fc.nat(), (now, wait) => {
      expect(parseRetryAfter(String(wait))).to.equal(wait * 1000);
      expect(parseRetryAfter(date(now + wait), date(now))).to.equal(wait * 1000);
    });
    fc.assert(roundTrip, seeded);
  });

  it('never gives NaN or a negative wait', () => {
    const junk = madeOf('Tue, ', '01', ' ', 'Jan', '2030', '00:00:07', 'GMT', '-', '.', '9');
    fc.assert(
      fc.property(junk, junk, (value, date) => (parseRetryAfter(value, date) ?? 0) >= 0),
      seeded,
    );
  });
});

describe('The line splitter', () => {
  it('agrees with splitting the whole text, wherever the chunks end', () => {
    const texts = madeOf('\r', '\n', '\r\n', 'a', 'é', '😀', '\u2028');
    const agrees = fc.property(texts, fc.array(fc.nat()), (text, offsets) => {
      const splitter = new LineSplitter();
      const lines = cutAt(Buffer.from(text), offsets).flatMap((chunk) => [...splitter.push(chunk)]);
      lines.push(...splitter.push(Buffer.from('.\n')));
      expect(lines.map((line) => `${Buffer.from(line)}`)).to.eql(`${text}.`.split(/\r\n|\r|\n/));
    });
    fc.assert(agrees, seeded);
  });
});
