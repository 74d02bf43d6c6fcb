import { expect } from 'chai';
import { until } from '../support/expectations.js';
import { play, refusingURL, serve } from '../support/fault-server.js';
import { launchChromium } from './support/chromium.js';
import { servePage } from './support/page.js';

const source = `
  import axios from 'axios';
  import * as netkeel from 'netkeel';
  export * from 'netkeel';

  export const instance = axios.create();
  const transports = {
    'the default transport': () => undefined,
    FetchTransport: () => new netkeel.FetchTransport(),
    'an axios instance': () => new netkeel.AxiosTransport(instance),
  };

  export const session = {
    accessToken: 'old',
    refreshes: 0,
    async refreshAccessToken() {
      session.refreshes++;
      session.accessToken = 'new';
    },
  };
  export const reachability = new netkeel.ReachabilityService();

  export let service;
  export function start(transport, baseURL) {
    const retry = { backoff: netkeel.Backoff.constant(0) };
    service = new netkeel.NetworkService({
      baseURL,
      transport: transports[transport](),
      reachabilityService: reachability,
      ...netkeel.standardChains({ accessTokenSupervisor: session, retry }),
    });
  }
  export const request = (fields, options) =>
    service.request(netkeel.endpoint({ path: 'a', ...fields }), options);
  export const outcome = (promise) => promise.catch((error) => error.toJSON?.() ?? String(error));
  export const call = (fields, options) => outcome(request(fields, options));
`;

/* global app */
describe('Chromium', () => {
  let browser, page, context, tab, pageErrors;
  let handleOwnOrigin;

  before(async function () {
    this.timeout(60_000);
    browser = await launchChromium();
    page = await servePage({ source, handle: (...given) => handleOwnOrigin(...given) });
  });
  after(() => Promise.all([browser?.close(), page?.close()]));
  beforeEach(async () => {
    context = await browser.newContext();
    tab = await page.open(context);
    pageErrors = [];
    tab.on('pageerror', (error) => pageErrors.push(error.message));
  });
  afterEach(() => context.close());

  const call = (fields = {}) => tab.evaluate((fields) => app.call(fields), fields);
  /** With progress, the axios transports send by XHR. */
  const upload = (fields = {}) =>
    tab.evaluate(
      (fields) => app.call({ method: 'POST', body: 'text', ...fields }, { onUploadProgress() {} }),
      fields,
    );

  /** A server at another origin that allows the page. Preflights do not reach `handle`. */
  async function serveAPI(handle) {
    const calls = [];
    const server = await serve((request, response) => {
      response.setHeader('access-control-allow-origin', page.url);
      response.setHeader('access-control-allow-credentials', 'true');
      response.setHeader('cache-control', 'no-store');
      if (request.method !== 'OPTIONS') {
        calls.push(request);
        return handle(request, response);
      }
      const asked = request.headers['access-control-request-headers'] ?? '';
      response.writeHead(204, { 'access-control-allow-headers': asked }).end();
    });
    return Object.assign(server, { calls });
  }

  for (const transport of ['the default transport', 'FetchTransport', 'an axios instance']) {
    describe(`with ${transport}`, () => {
      const start = (url) => tab.evaluate((given) => app.start(...given), [transport, url]);
      async function startOn(handle) {
        const server = await serveAPI(handle);
        await start(server.url);
        return server;
      }

      it('calls a relative base URL', async () => {
        handleOwnOrigin = (request, response) => play.json(request.url)(request, response);
        await start('/api/v1');
        expect(await call({ query: { q: 'é' } })).to.equal('/api/v1/a?q=%C3%A9');
      });

      it('refreshes once for many calls that get a 401', async () => {
        await startOn((request, response) => {
          const status = request.headers.authorization === 'Bearer new' ? 200 : 401;
          play.json(status, status)(request, response);
        });
        const answers = await tab.evaluate(() =>
          Promise.all(Array.from({ length: 20 }, () => app.call({ authorization: 'bearer' }))),
        );
        expect(answers).to.deep.equal(Array(20).fill(200));
        expect(await tab.evaluate(() => app.session.refreshes)).to.equal(1);
      });

      it('retries a 503 and a body that is cut off', async () => {
        await startOn(play.inTurn(play.answer(503), play.cutOffLength, play.json('ok')));
        expect(await call()).to.equal('ok');
      });

      it("gives an error's status and words, and nothing for a 204 or a HEAD", async () => {
        const missing = play.json({ message: 'no such thing' }, 404);
        await startOn(
          play.inTurn(missing, missing, play.answer(204), play.answer(204), play.json(1)),
        );
        for (const send of [call, upload]) {
          expect(await send()).to.include({ kind: 'notFound', detail: 'no such thing' });
        }
        const answers = [await call(), await upload(), await call({ method: 'HEAD' })];
        expect(answers).to.deep.equal([undefined, undefined, undefined]);
      });

      for (const fault of ['neverAnswer', 'stallBody']) {
        it(`closes the connection on a cancel or a timeout during ${fault}`, async () => {
          const server = await startOn(play[fault]);
          await tab.evaluate(() => void (globalThis.pending = app.request()));
          await until(() => server.calls.length === 1);
          await tab.evaluate(() => globalThis.pending.cancel());
          await until(() => server.calls[0].socket.destroyed);
          expect(await upload({ timeout: 300 })).to.include({ kind: 'timedOut' });
          await until(() => server.calls.every(({ socket }) => socket.destroyed));
          expect(pageErrors).to.deep.equal([]);
        });
      }

      it('reports the progress of an upload, and replays it whole after a 401', async () => {
        const server = await startOn(play.inTurn(play.answer(401), play.json('ok')));
        const { answer, steps } = await tab.evaluate(async () => {
          const steps = [];
          const body = new FormData();
          body.append('file', new Blob([new Uint8Array(4_000_000)]), 'é.bin');
          const fields = { method: 'POST', authorization: 'bearer', body };
          const answer = await app.call(fields, { onUploadProgress: (step) => steps.push(step) });
          return { answer, steps };
        });
        expect(answer).to.equal('ok');
        const [first, { body, headers }] = server.calls;
        expect(first.body.equals(body)).to.equal(true);
        expect(steps.at(-1)).to.deep.equal({ loaded: body.length, total: body.length });
        const form = await new Response(body, { headers }).formData();
        expect(form.get('file')).to.include({ name: 'é.bin', size: 4_000_000 });
      });

      if (transport !== 'FetchTransport') {
        it('reports progress while an upload is still under way', async () => {
          handleOwnOrigin = play.neverAnswer;
          await start('/');
          const { loaded, total } = await tab.evaluate(
            () =>
              new Promise((onUploadProgress) => {
                const body = new Blob([new Uint8Array(64_000_000)]);
                void app.call({ method: 'POST', body }, { onUploadProgress });
              }),
          );
          expect(loaded).to.be.within(1, total - 1);
        });
      }

      it('sends a stream as a body', async () => {
        const server = await startOn(play.json('ok'));
        await tab.evaluate(() => app.call({ method: 'POST', body: new Blob(['abc']).stream() }));
        expect(String(server.calls[0].body)).to.equal('abc');
      });

      it('gives events as they come, reconnects, and closes on unsubscribe', async () => {
        const head = [200, { 'content-type': 'text/event-stream' }];
        const server = await startOn(
          play.inTurn(
            (_, response) => response.writeHead(...head).end('retry: 1\nid: 7\ndata: é\n\n'),
            (_, response) => response.writeHead(...head).write('data: two\n\n'),
          ),
        );
        const events = await tab.evaluate(
          () =>
            new Promise((resolve, reject) => {
              const events = [];
              const next = ({ data }) => {
                if (events.push(data) < 2) return;
                subscription.unsubscribe();
                resolve(events);
              };
              const stream = app.eventStream(app.service, app.endpoint({ path: 'events' }));
              const subscription = stream.subscribe({ next, error: reject });
            }),
        );
        expect(events).to.deep.equal(['é', 'two']);
        expect(server.calls[1].headers['last-event-id']).to.equal('7');
        await until(() => server.calls[1].socket.destroyed);
        expect(pageErrors).to.deep.equal([]);
      });

      it('sends cookies as `credentials` says', async () => {
        handleOwnOrigin = (request, response) =>
          play.json(request.headers.cookie ?? 'none', 200, { 'set-cookie': 'id=1' })(
            request,
            response,
          );
        await startOn(handleOwnOrigin);
        await call({ credentials: 'include' });
        for (const send of [call, upload]) {
          const own = { baseURL: page.url };
          const modes = [{}, { credentials: 'include' }, own, { ...own, credentials: 'omit' }];
          const cookies = [];
          for (const mode of modes) cookies.push(await send(mode));
          expect(cookies).to.deep.equal(['none', 'id=1', 'id=1', 'none']);
        }
      });

      it('points to CORS when another origin refuses the page', async () => {
        await start((await serve(play.json('hidden'))).url);
        for (const error of [
          await call(),
          await upload(),
          await call({ baseURL: await refusingURL() }),
        ]) {
          expect(error.kind).to.equal('connection');
          expect(error.message).to.include('The server is down, or its CORS headers refuse');
        }
      });

      it('forces no preflight on a simple request', async () => {
        const server = await startOn(play.json('ok'));
        await tab.evaluate(async () => {
          for (const response of [undefined, app.decode.json(), app.decode.stream()]) {
            await app.request({ response });
          }
          for (const body of [undefined, 'text', new URLSearchParams('a=1'), new FormData()]) {
            await app.request({ method: 'POST', body });
          }
        });
        const methods = server.requests.map(({ method }) => method).join();
        expect(methods).to.equal('GET,GET,GET,POST,POST,POST,POST');
        expect(server.requests[3].headers).not.to.have.property('content-type');
      });

      it('follows a redirect, and tells where it led', async () => {
        const server = await startOn(play.inTurn(play.redirect(302, '/b'), play.json('ok')));
        const { data, url } = await tab.evaluate(() =>
          app.service.requestResponse(app.endpoint({ path: 'a' })),
        );
        expect({ data, url }).to.deep.equal({ data: 'ok', url: `${server.url}/b` });
      });

      it('starts no refresh for a 401 from the origin that a redirect led to', async () => {
        const other = await serve((request, response) =>
          play.answer(request.method === 'OPTIONS' ? 204 : 401, '', {
            'access-control-allow-origin': '*',
            'access-control-allow-headers': '*',
          })(request, response),
        );
        await startOn(play.redirect(307, other.url));
        for (const send of [call, upload]) {
          expect(await send({ authorization: 'bearer' })).to.include({ status: 401, attempts: 1 });
        }
        expect(other.requests.filter(({ headers }) => headers.authorization)).to.deep.equal([]);
      });

      it('goes offline and back, and completes a waiting call', async () => {
        await startOn(play.json('ok'));
        await tab.evaluate(() => {
          globalThis.statuses = [];
          app.reachability.reachabilityStatusSubject.subscribe((each) =>
            globalThis.statuses.push(each),
          );
          app.reachability.startMonitoring();
        });
        await context.setOffline(true);
        await tab.waitForFunction(() => !app.reachability.isReachable);
        await tab.evaluate(
          () => void (globalThis.waiting = app.call({ waitsForConnectivity: true })),
        );
        for (const send of [call, upload]) {
          expect(await send()).to.include({ kind: 'noInternetConnection' });
        }
        await context.setOffline(false);
        expect(await tab.evaluate('waiting')).to.equal('ok');
        expect(await tab.evaluate('statuses.join()')).to.equal(
          'unknown,reachable,notReachable,reachable',
        );
      });
    });
  }

  describe("with an app's own axios settings", () => {
    it('runs its interceptors and takes its cookie mode, by fetch and by XHR', async () => {
      const server = await serveAPI(play.json({ payload: 7 }, 200, { 'set-cookie': 'id=1' }));
      await tab.evaluate((url) => {
        const { defaults, interceptors } = app.instance;
        defaults.withCredentials = true;
        defaults.params = { v: 2 };
        interceptors.request.use((config) => {
          config.headers['X-App'] = 'app';
          return { ...config, data: { wrapped: config.data } };
        });
        interceptors.response.use((response) => ({ ...response, data: response.data.payload }));
        app.start('an axios instance', url);
      }, server.url);
      const fields = { method: 'POST', body: { n: 1 } };
      expect([await call(fields), await upload(fields), await call(fields)]).to.eql([7, 7, 7]);
      for (const { url, headers, body } of server.calls.slice(1)) {
        expect([url, String(body)]).to.deep.equal(['/a?v=2', '{"wrapped":{"n":1}}']);
        expect(headers).to.include({ 'x-app': 'app', cookie: 'id=1' });
      }
    });

    it('sends its auth, and its XSRF header to the own origin alone, by fetch and by XHR', async () => {
      const echo = (request, response) => {
        const { authorization, 'x-xsrf-token': xsrf = null } = request.headers;
        play.json({ authorization, xsrf })(request, response);
      };
      handleOwnOrigin = echo;
      await tab.evaluate(() => {
        document.cookie = 'XSRF-TOKEN=a%3Db';
        app.instance.defaults.auth = { username: 'user', password: 'word' };
      });
      const authorization = `Basic ${btoa('user:word')}`;
      for (const [baseURL, xsrf] of [
        ['/api', 'a=b'],
        [(await serveAPI(echo)).url, null],
      ]) {
        await tab.evaluate((url) => app.start('an axios instance', url), baseURL);
        expect([await call(), await upload()]).to.eql(Array(2).fill({ authorization, xsrf }));
      }
    });
  });
});
