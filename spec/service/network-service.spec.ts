import { createHmac } from 'node:crypto';
import { expect } from 'chai';
import { Backoff, decode, endpoint, NetworkService, standardChains } from 'netkeel';
import { lastValueFrom, Subject, toArray } from 'rxjs';
import { collect, failureOf, printed } from '../support/expectations.js';
import { useNock } from '../support/use-nock.js';
import { stubbedService } from './stubbed-service.js';

const baseURL = 'https://api.test/v1';
const items = endpoint({ path: 'items' });
const retry = { backoff: Backoff.constant(1) };

describe('NetworkService', () => {
  describe('on the default transport, under nock', () => {
    const nock = useNock();
    const service = new NetworkService({ baseURL });

    it('gives the value from request, as a real promise', async () => {
      nock(baseURL).post('/items', { name: 'tea' }).reply(201, { id: 1 });
      const request = service.request(
        endpoint({ method: 'POST', path: 'items', body: { name: 'tea' } }),
      );
      expect(request).to.be.instanceOf(Promise);
      expect(await request).to.deep.equal({ id: 1 });
    });

    it('gives the status, headers and final URL from requestResponse', async () => {
      nock(baseURL).get('/items').reply(302, '', { location: '/v1/all' });
      nock(baseURL).get('/all').reply(200, [1], { ETag: '"a"' });
      const { headers, ...rest } = await service.requestResponse(items);
      expect(rest).to.deep.equal({ data: [1], status: 200, url: `${baseURL}/all` });
      expect(headers).to.be.instanceOf(Headers);
      expect(headers.get('etag')).to.equal('"a"');
    });

    it('gives a value or an error from requestResult, and never rejects', async () => {
      nock(baseURL).get('/items').reply(200, [1]).get('/items').reply(422, { field: 'name' });
      expect(await service.requestResult(items)).to.deep.equal({ ok: true, value: [1] });
      const { ok, error } = await service.requestResult(items);
      expect([ok, error.kind, error.body]).to.deep.equal([false, 'http', { field: 'name' }]);
      expect((await service.requestResult('items')).error.kind).to.equal('invalidRequest');
      const cancelled = service.requestResult(items);
      cancelled.cancel();
      expect((await cancelled).error.kind).to.equal('cancelled');
    });

    it('gives one value or the error from observe, anew for each subscriber', async () => {
      nock(baseURL).get('/items').reply(200, [1]).get('/items').reply(404);
      const items$ = service.observe(items).pipe(toArray());
      expect(await lastValueFrom(items$)).to.deep.equal([[1]]);
      await failureOf(lastValueFrom(items$), { kind: 'notFound' });
    });

    it('lets a session be a service and the supervisor at once', async () => {
      class Session extends NetworkService {
        accessToken = 'old';
        async refreshAccessToken({ signal }) {
          const renew = endpoint({ method: 'POST', path: 'token', refresh: false });
          this.accessToken = (await this.request(renew, { signal })).token;
        }
      }
      const accessTokenSupervisor = new Session({ baseURL });
      const scope = nock(baseURL);
      scope.get('/me').matchHeader('authorization', 'Bearer old').reply(401);
      scope.post('/token').reply(200, { token: 'new' });
      scope.get('/me').reply(503);
      scope.get('/me').matchHeader('authorization', 'Bearer new').reply(200, { id: 7 });
      const profiles = new NetworkService({
        baseURL,
        ...standardChains({ accessTokenSupervisor, retry }),
      });
      const me = endpoint({ path: 'me', authorization: 'bearer' });
      expect(await profiles.request(me)).to.deep.equal({ id: 7 });
      scope.done();
    });

    it("reports nock's errors and delays as a broken connection and a timeout", async () => {
      const reset = Object.assign(new Error('reset'), { code: 'ECONNRESET' });
      nock(baseURL).get('/items').replyWithError(reset).get('/items').delay(10_000).reply(200);
      await failureOf(service.request(items), { kind: 'connection', code: 'ECONNRESET' });
      await failureOf(service.request(items, { timeout: 20 }), { kind: 'timedOut' });
    });

    it('shows what nock says of a request that nothing matches', async () => {
      nock(baseURL).get('/other').reply(200);
      await failureOf(service.request(items), {}, /No match/);
    });
  });

  it('has four members, so that a subclass can name its own freely', () => {
    expect(Object.getOwnPropertyNames(NetworkService.prototype)).to.have.members([
      'constructor',
      'request',
      'requestResponse',
      'requestResult',
      'observe',
    ]);
    expect(Reflect.ownKeys(new NetworkService({ baseURL }))).to.deep.equal([]);
  });

  it('leaves a stream from observe open for its reader', async () => {
    const { service } = stubbedService([{ body: '1\n2\n' }]);
    const lines$ = service.observe(endpoint({ path: 'items', response: decode.jsonLines() }));
    expect(await collect(await lastValueFrom(lines$))).to.deep.equal([1, 2]);
  });

  for (const [title, options, message] of [
    ['no options', undefined, /got no options/],
    ['a URL in place of options', baseURL, /\{ baseURL \}/],
    ['a bare supervisor', { accessTokenSupervisor: {} }, /standardChains/],
    ['no attempts', { maxAttempts: 0 }, /maxAttempts/],
  ]) {
    it(`refuses ${title}, and says what to do`, () => {
      expect(() => new NetworkService(options)).to.throw(message);
    });
  }

  for (const [title, options, message] of [
    ['a negative timeout', { timeout: -1 }, /timeout/],
    ['a deadline that is no number', { deadline: '5s' }, /deadline/],
  ]) {
    it(`rejects a call with ${title}, and sends nothing`, async () => {
      await failureOf(
        stubbedService([{}]).call({}, options),
        { kind: 'invalidRequest', attempts: 0 },
        message,
      );
    });
  }

  describe('with an environment', () => {
    it("sends to its base URL, or to the endpoint's own", async () => {
      const { call, stub } = stubbedService([{}], { baseURL: 'https://staging.test/v2/' });
      await call();
      await call({ baseURL: 'https://files.test' });
      expect(stub.requests.map(({ url }) => url.href)).to.deep.equal([
        'https://staging.test/v2/items',
        'https://files.test/items',
      ]);
    });

    it('names baseURL when there is none', async () => {
      await failureOf(
        stubbedService([{}], { baseURL: undefined }).call(),
        { kind: 'invalidRequest' },
        /baseURL/,
      );
    });

    it('merges headers and query: the call over the endpoint over the defaults', async () => {
      const defaults = { headers: { A: '1', B: '1', C: '1', D: '1' }, query: { x: 1, y: 1 } };
      const { call, stub } = stubbedService([{}], { defaults });
      await call(
        { headers: { b: '2', c: '2', d: undefined }, query: { y: 2 } },
        { headers: { C: '3' } },
      );
      const [{ headers, url }] = stub.requests;
      expect(headers).to.include({ a: '1', b: '2', c: '3' }).and.not.have.property('d');
      expect(url.search).to.equal('?x=1&y=2');
    });

    it('uses any other default unless the endpoint has its own', async () => {
      const { call } = stubbedService([{ body: [1] }], { defaults: { response: decode.text() } });
      expect([await call(), await call({ response: decode.json() })]).to.deep.equal(['[1]', [1]]);
    });

    it('lets requestProcessor sign the very URL and bytes that are sent', async () => {
      const sign = ({ url, body }) =>
        createHmac('sha256', 'key').update(url.href).update(body).digest('hex');
      const { call, stub } = stubbedService([{ status: 503 }, {}], {
        ...standardChains({ retry }),
        requestProcessor: (request) => request.setHeader('signature', sign(request)),
      });
      const prepare = ({ url, attempt }) => url.searchParams.append('try', attempt);
      await call({ method: 'PUT', body: { name: 'é' }, prepare });
      expect(stub.requests.map(({ url }) => url.search)).to.deep.equal(['?try=1', '?try=2']);
      for (const sent of stub.requests) expect(sent.headers.signature).to.equal(sign(sent));
    });
  });

  describe('with observers', () => {
    it('tells a Subject of each step, under one id for each call', async () => {
      const subject = new Subject();
      const heard = [];
      subject.subscribe((event) => heard.push(event));
      const { call } = stubbedService([{ status: 503 }, { status: 404 }, {}], {
        ...standardChains({ retry }),
        observers: [subject],
      });
      const error = await failureOf(call());
      await call();
      expect(heard.map(({ type, attempt }) => `${type} ${attempt}`).join(', ')).to.equal(
        'request 1, response 1, retry 1, request 2, response 2, failure 2, request 1, response 1',
      );
      expect(heard[1]).to.include({ status: 503, method: 'GET', url: `${baseURL}/items` });
      expect(heard[5].error).to.equal(error);
      const ids = heard.map(({ callId }) => callId - heard[0].callId);
      expect(ids).to.deep.equal([0, 0, 0, 0, 0, 0, 1, 1]);
    });

    it('reports one failure for a cancel, and one for a call that cannot be built', async () => {
      const { call, events } = stubbedService([{}]);
      const request = call();
      request.cancel();
      await failureOf(request);
      await failureOf(call({ body: {} }));
      const failures = events.filter(({ type }) => type === 'failure');
      expect(failures.map(({ error }) => error.kind)).to.deep.equal([
        'cancelled',
        'invalidRequest',
      ]);
    });

    it('prints no secret and no body in any event', async () => {
      const { call, events } = stubbedService([{ status: 503 }], {
        ...standardChains({ retry }),
        sensitiveNames: ['pin'],
      });
      const secret = 'hunter2';
      await failureOf(
        call({
          method: 'PUT',
          query: { token: secret, pin: secret },
          headers: { cookie: secret },
          body: { secret },
        }),
      );
      expect(printed(events)).to.include('items').and.not.include(secret);
    });

    it('goes on when an observer or a progress callback throws or rejects', async () => {
      const broken = () => {
        throw new Error('broken');
      };
      const observers = [{ next: broken }, { next: async () => broken() }];
      const { call, events } = stubbedService([{ body: 'ok' }], { observers });
      const options = { onUploadProgress: broken, onDownloadProgress: broken };
      expect(await call({ method: 'POST', body: 'a' }, options)).to.equal('ok');
      expect(events).to.have.length(2);
    });
  });
});
