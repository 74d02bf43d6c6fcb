import { expect } from 'chai';
import {
  Backoff,
  endpoint,
  HeaderRequestAdapter,
  IdempotencyKeyAdapter,
  NetworkService,
  RequestAdaptingService,
  RequestHeaders,
  standardChains,
} from 'netkeel';
import { stubbedService } from '../service/stubbed-service.js';
import { failureOf } from '../support/expectations.js';
import { play, serve } from '../support/fault-server.js';

const chains = (...requestAdapters) =>
  standardChains({ requestAdapters, retry: { backoff: Backoff.constant(0) } });

describe('RequestAdaptingService', () => {
  it('runs adapters in order, then prepare, then the processor, afresh for each attempt', async () => {
    const mark = (name) => async (request) => {
      await Promise.resolve();
      request.appendHeader('X-Trail', name + request.attempt);
    };
    const { call, stub } = stubbedService([{ status: 503 }, {}], {
      ...chains({ adapt: mark('a') }, { adapt: mark('b') }),
      requestProcessor: mark('d'),
    });
    await call({ prepare: mark('c') });
    const trails = stub.requests.map(({ headers }) => headers['x-trail']);
    expect(trails).to.deep.equal(['a1, b1, c1, d1', 'a2, b2, c2, d2']);
  });

  it('lets an adapter change the URL, the headers and the body', async () => {
    function adapt(request) {
      request.url.host = 'eu.api.test';
      request.setHeaders({ 'X-Copy': request.getHeader('X-OLD') });
      request.removeHeader('x-Old');
      request.appendHeader('Cookie', 'b=2');
      request.body = { replaced: true };
    }
    const { call, stub } = stubbedService([{}], chains({ adapt }));
    await call({ method: 'POST', body: { a: 1 }, headers: { 'x-old': '1', cookie: 'a=1' } });
    const [sent] = stub.requests;
    expect([sent.url.host, sent.json()]).to.deep.equal(['eu.api.test', { replaced: true }]);
    expect(sent.headers)
      .to.include({ 'x-copy': '1', cookie: 'a=1; b=2' })
      .and.not.have.property('x-old');
  });

  it('fails the call with what an adapter throws, and sends nothing', async () => {
    const own = new Error('no keychain');
    const { call, stub } = stubbedService([{}], chains({ adapt: () => Promise.reject(own) }));
    expect(await failureOf(call())).to.equal(own);
    expect(stub.requests).to.deep.equal([]);
  });

  it('refuses a line break that an adapter puts in a header', async () => {
    const { call } = stubbedService([{}], chains(new HeaderRequestAdapter({ a: '1\r\nb: 2' })));
    await failureOf(call(), { kind: 'invalidRequest', attempts: 0 });
  });

  it('refuses an adapter that is not one', () => {
    expect(() => new RequestAdaptingService([() => undefined])).to.throw(TypeError, /adapt\(/);
  });
});

describe('HeaderRequestAdapter', () => {
  const headers = { 'X-App': '2', 'X-Gone': undefined };
  for (const [title, source] of [
    ['a record', headers],
    ['a function', () => headers],
    ['an async function', async () => headers],
  ]) {
    it(`sets and removes headers from ${title}, over the endpoint's`, async () => {
      const { call, stub } = stubbedService([{}], chains(new HeaderRequestAdapter(source)));
      await call({ headers: { 'x-app': '1', 'x-gone': '1' } });
      expect(stub.requests[0].headers).to.include({ 'x-app': '2' }).and.not.have.property('x-gone');
    });
  }
});

describe('RequestHeaders', () => {
  for (const [name, values, record] of [
    ['accept', ['a/b', 'c/d'], { Accept: 'a/b, c/d' }],
    ['contentType', ['a/b'], { 'Content-Type': 'a/b' }],
    [
      'acceptLanguage',
      ['de-CH', 'de', 'en;q=0.1'],
      { 'Accept-Language': 'de-CH, de;q=0.9, en;q=0.1' },
    ],
    ['userAgent', ['app/1'], { 'User-Agent': 'app/1' }],
    ['dpi', [2], { dpi: '2' }],
    ['basicAuthorization', ['test', '123£'], { Authorization: 'Basic dGVzdDoxMjPCow==' }],
  ]) {
    it(`gives the record for ${name}`, () => {
      expect(RequestHeaders[name](...values)).to.deep.equal(record);
    });
  }

  it('refuses a basic user with a colon', () => {
    expect(() => RequestHeaders.basicAuthorization('a:b', 'c')).to.throw(/colon/);
  });
});

describe('IdempotencyKeyAdapter', () => {
  const keysOf = ({ requests }) => requests.map(({ headers }) => headers['idempotency-key']);

  it('makes one order, not two, when the server commits and then drops the connection', async () => {
    const orders = new Map();
    const server = await serve((request, response) => {
      const key = request.headers['idempotency-key'];
      if (orders.has(key)) return play.json(orders.get(key), 201)(request, response);
      orders.set(key, { id: orders.size + 1 });
      play.reset(request);
    });
    const service = new NetworkService({
      baseURL: server.url,
      ...chains(new IdempotencyKeyAdapter()),
    });
    const order = endpoint({ method: 'POST', path: 'orders', body: { item: 'tea' } });
    expect(await service.request(order)).to.deep.equal({ id: 1 });
    expect([orders.size, server.requests.length]).to.deep.equal([1, 2]);
    expect(await service.request(order)).to.deep.equal({ id: 2 });
  });

  it("gives a UUID to POST and PATCH alone, and keeps the app's own key", async () => {
    const { call, stub } = stubbedService([{}], chains(new IdempotencyKeyAdapter()));
    for (const method of ['POST', 'PATCH', 'GET', 'PUT']) await call({ method });
    await call({ method: 'POST', headers: { 'Idempotency-Key': 'mine' } });
    const [post, patch, ...rest] = keysOf(stub);
    for (const key of [post, patch]) {
      expect(key).to.match(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    }
    expect(rest).to.deep.equal([undefined, undefined, 'mine']);
  });
});
