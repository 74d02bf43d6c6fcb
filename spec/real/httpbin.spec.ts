import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { expect } from 'chai';
import { decode, endpoint, Multipart, Part, RequestHeaders } from 'netkeel';
import { collect, failureOf } from '../support/expectations.js';
import { transports } from '../support/transports.js';
import { startHttpbin } from './support/httpbin.js';
import { retrying, useTransport } from './support/use-transport.js';

describe('httpbin', () => {
  let httpbin;
  before(async () => (httpbin = await startHttpbin()));
  after(() => httpbin?.close());

  for (const [name, make] of Object.entries(transports)) {
    describe(`on ${name}`, () => {
      const connect = useTransport(make);
      const call = (path, fields?, options?) => connect(httpbin.url).call(path, fields, options);
      const post = (body) => call('post', { method: 'POST', body });

      for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
        it(`gets a ${method} with its JSON`, async () => {
          const body = { text: 'é 漢 😀', list: [1, null] };
          expect(await call('anything', { method, body })).to.deep.include({ method, json: body });
        });
      }

      it('reads the query of a GET as it was meant', async () => {
        const { args } = await call('get', { query: { a: 'é &+=#', b: [1, 2], c: '', d: null } });
        expect(args).to.deep.equal({ a: 'é &+=#', b: ['1', '2'], c: '' });
      });

      it('answers HEAD and OPTIONS with headers alone', async () => {
        const { service } = connect(httpbin.url);
        const send = (method) => service.requestResponse(endpoint({ method, path: 'get' }));
        expect(await send('HEAD')).to.include({ status: 200, data: undefined });
        expect((await send('OPTIONS')).headers.get('allow')).to.include('GET');
      });

      it('reads a form', async () => {
        const parameters = { name: 'Zoë + co', tags: ['a', 'b&c'] };
        const answer = await call('post', {
          method: 'POST',
          parameters,
          parameterEncoding: 'form',
        });
        expect(answer.form).to.deep.equal(parameters);
      });

      it('reads fields and files from a Multipart and from FormData', async () => {
        const bytes = randomBytes(300_000);
        const form = new FormData();
        form.append('títle', '漢字');
        form.append('file', new Blob([bytes]), 'é.bin');
        const parts = [
          Part.field('títle', '漢字'),
          Part.file('file', bytes, { filename: 'é.bin' }),
        ];
        for (const body of [form, new Multipart('form-data', parts)]) {
          const answer = await post(body);
          expect(answer.form).to.deep.equal({ títle: '漢字' });
          expect(answer.files.file.split(',')[1]).to.equal(bytes.toString('base64'));
        }
      });

      it('reads an upload from bytes, a Blob and a stream', async () => {
        const bytes = randomBytes(500_000);
        for (const body of [bytes, new Blob([bytes]), Readable.from([bytes])]) {
          expect((await post(body)).data.split(',')[1]).to.equal(bytes.toString('base64'));
        }
      });

      it('takes the right basic password, and refuses a wrong one', async () => {
        const signIn = (password) =>
          call('basic-auth/me/a:b', { headers: RequestHeaders.basicAuthorization('me', password) });
        expect(await signIn('a:b')).to.include({ authenticated: true });
        await failureOf(signIn('wrong'), { kind: 'noAuth', status: 401 });
      });

      it('takes a bearer token, after one refresh', async () => {
        const session = {
          accessToken: undefined,
          refreshAccessToken: async () => void (session.accessToken = 'fresh'),
        };
        const client = connect(httpbin.url, {}, retrying({ accessTokenSupervisor: session }));
        const answer = await client.call('bearer', { authorization: 'bearer' });
        expect(answer).to.deep.equal({ authenticated: true, token: 'fresh' });
      });

      for (const [status, kind, attempts] of [
        [304, 'http', 1],
        [400, 'http', 1],
        [401, 'noAuth', 1],
        [403, 'forbidden', 1],
        [404, 'notFound', 1],
        [418, 'http', 1],
        [429, 'http', 3],
        [503, 'http', 3],
      ]) {
        it(`gives ${kind} for a ${status}, in ${attempts} attempts`, async () => {
          const client = connect(httpbin.url, {}, retrying());
          await failureOf(client.call(`status/${status}`), { kind, status, attempts });
        });
      }

      it('is followed through 20 redirects, and not through 21', async () => {
        for (const kind of ['relative', 'absolute']) {
          expect((await call(`${kind}-redirect/20`)).url).to.equal(`${httpbin.url}/get`);
        }
        await failureOf(call('redirect/21'), { kind: 'tooManyRedirects' });
      });

      for (const [status, method, data] of [
        [302, 'GET', ''],
        [303, 'GET', ''],
        [307, 'POST', 'text'],
        [308, 'POST', 'text'],
      ]) {
        it(`gets a ${method} after its ${status}`, async () => {
          const query = { url: '/anything', status_code: status };
          const answer = await call('redirect-to', { method: 'POST', query, body: 'text' });
          expect(answer).to.include({ method, data });
        });
      }

      for (const [path, flag] of [
        ['gzip', 'gzipped'],
        ['deflate', 'deflated'],
        ['brotli', 'brotli'],
      ]) {
        it(`is understood in ${path}`, async () => {
          expect(await call(path)).to.include({ [flag]: true });
        });
      }

      it('drips a body with progress, and times out if that takes too long', async () => {
        const progress = [];
        const onDownloadProgress = (step) => progress.push(step);
        const drip = (duration) => ({ query: { duration, numbytes: 100, delay: 0 } });
        expect(await call('drip', drip(0.1), { onDownloadProgress })).to.have.length(100);
        expect(progress.at(-1)).to.deep.equal({ loaded: 100, total: 100 });
        await failureOf(call('drip', drip(8), { timeout: 300 }), { kind: 'timedOut' });
      });

      it('gives a range', async () => {
        const fields = { headers: { range: 'bytes=2-5' }, response: decode.text() };
        expect(await call('range/26', fields)).to.equal('cdef');
      });

      it('streams lines of JSON', async () => {
        const lines = await collect(await call('stream/50', { response: decode.jsonLines() }));
        expect(lines.map(({ id }) => id)).to.deep.equal([...Array(50).keys()]);
      });

      it('is named as the sender of HTML where JSON was expected', async () => {
        const request = call('html', { response: decode.json() });
        await failureOf(request, { kind: 'decoding' }, /text\/html.*DOCTYPE/);
      });
    });
  }
});
