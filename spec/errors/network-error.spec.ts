import { expect } from 'chai';
import {
  decode,
  endpoint,
  GeneralRequestError,
  isNetworkError,
  NetworkError,
  NetworkService,
  standardChains,
} from 'netkeel';
import { z } from 'zod';
import { answered } from '../decoding/answered.js';
import { failureOf } from '../support/expectations.js';
import { useNock } from '../support/use-nock.js';

describe('NetworkError', () => {
  const nock = useNock();

  it('tells the whole story in its message, and again in its fields', async () => {
    const body = { detail: 'database is starting' };
    nock('https://api.test')
      .get('/v1/profiles/7')
      .thrice()
      .reply(503, body, { 'Retry-After': '0' });
    const chains = standardChains({ retry: { backoff: () => 0 } });
    const service = new NetworkService({ baseURL: 'https://api.test/v1', ...chains });
    const url = 'https://api.test/v1/profiles/7';
    const message = `GET ${url} failed with 503 after 3 attempts: database is starting`;
    const fields = { name: 'NetworkError', kind: 'http', method: 'GET', url, message };
    const numbers = { status: 503, attempts: 3, retryAfter: 0 };
    const call = service.request(endpoint({ path: 'profiles/7' }));
    const error = await failureOf(call, { ...fields, ...numbers, body });
    expect(error.headers.get('retry-after')).to.equal('0');
    expect(error.stack).to.include(`NetworkError: ${message}`);
    expect(JSON.parse(JSON.stringify(error))).to.include({ ...fields, ...numbers });
  });

  for (const [status, kind, type] of [
    [304, 'http', NetworkError],
    [400, 'http', NetworkError],
    [401, 'noAuth', GeneralRequestError],
    [403, 'forbidden', GeneralRequestError],
    [404, 'notFound', GeneralRequestError],
    [500, 'http', NetworkError],
  ]) {
    it(`is a ${type.name} of kind ${kind} for a ${status}, with every field`, async () => {
      const call = answered('[1]', { status, headers: { 'retry-after': '2', 'x-id': '7' } });
      const error = await failureOf(call, {
        kind,
        status,
        body: [1],
        retryAfter: 2000,
        attempts: 1,
      });
      expect(error.constructor).to.equal(type);
      expect(error).to.be.instanceOf(NetworkError).and.satisfy(isNetworkError);
      expect(error.headers.get('x-id')).to.equal('7');
    });
  }

  it('is not mistaken for anything else', () => {
    const others = [new Error('a'), { kind: 'http' }, 'http', null, undefined];
    expect(others.filter(isNetworkError)).to.eql([]);
  });

  const page = '<html><head><title>Bad Gateway</title></head></html>';
  for (const [title, sent, words, body = sent] of [
    ['problem details', { title: 'Bad', detail: 'no credit' }, ': no credit'],
    ['a message', { error: 'Bad Request', message: 'no name' }, ': no name'],
    ['a reason', { reason: 'closed' }, ': closed'],
    ['an error', { error: 'invalid_grant' }, ': invalid_grant'],
    ['a nested error', { error: { code: 7, message: 'quota' } }, ': quota'],
    ['other JSON', { message: 5, fields: ['a'] }, ''],
    ['JSON null', null, ''],
    ['plain text', 'try\r\nlater', ': try later'],
    ['broken JSON', '{"a":', ': {"a":'],
    ['an HTML page', page, ': Bad Gateway'],
    ['an HTML page with no title', '<h1>Oops</h1>', ''],
  ]) {
    it(`keeps the status and body of ${title}, and quotes what explains it`, () => {
      const text = typeof sent === 'string' ? sent : JSON.stringify(sent);
      const call = answered(text, { status: 502, type: 'application/problem+json' });
      const message = `GET https://api.test/a failed with 502${words}`;
      return failureOf(call, { kind: 'http', status: 502, body, message });
    });
  }

  it('keeps the status when there is no body, or one in no encoding', async () => {
    await failureOf(answered([], { status: 500 }), { status: 500, body: undefined }, /500$/);
    await failureOf(answered(Buffer.of(0xff, 0xfe, 0, 0), { status: 500 }), { kind: 'http' });
  });

  it('keeps its message short, and free of control characters from the server', async () => {
    const error = await failureOf(answered(`\x1b[2J\0\b${'a'.repeat(9000)}`, { status: 500 }));
    expect(error.message.length).to.be.below(500);
    expect(error.message).not.to.match(/\p{Cc}/u);
  });

  it('decodes the body with errorBody, and keeps the status when that fails', async () => {
    const fields = { status: 422, errorBody: decode.json(z.object({ code: z.coerce.number() })) };
    await failureOf(answered('{"code":"7"}', fields), { body: { code: 7 } });
    const error = await failureOf(answered(page, fields), { kind: 'http', body: undefined }, /422/);
    expect(error.cause.kind).to.equal('decoding');
  });
});
