import { expect } from 'chai';
import {
  continueErrorHandling,
  continueFailure,
  ErrorHandlingService,
  GeneralRequestError,
  LoggingErrorHandler,
  NetworkError,
  RetryErrorHandler,
  retryNeeded,
} from 'netkeel';
import { stubbedService } from '../service/stubbed-service.js';
import { failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';

describe('ErrorHandlingService', () => {
  const clock = useClock();
  const own = new Error("the app's own");
  const handling = (answers, handlers, options?) =>
    stubbedService(answers, {
      errorHandlingService: new ErrorHandlingService(
        handlers.map((handler) => (handler.handleError ? handler : { handleError: handler })),
      ),
      ...options,
    });

  for (const [status, kind, type] of [
    [401, 'noAuth', GeneralRequestError],
    [403, 'forbidden', GeneralRequestError],
    [404, 'notFound', GeneralRequestError],
    [500, 'http', NetworkError],
  ]) {
    it(`maps ${status} to ${kind}, and keeps every field`, async () => {
      const body = { message: 'no' };
      const { call } = stubbedService([{ status, body, headers: { 'x-trace': '7' } }]);
      const fields = {
        kind,
        status,
        body,
        method: 'GET',
        url: 'https://api.test/v1/items',
        attempts: 1,
      };
      const error = await failureOf(call(), fields);
      expect([error.constructor, error.headers.get('x-trace')]).to.deep.equal([type, '7']);
    });
  }

  it("gives the endpoint's own error for a status, and the general one for undefined", async () => {
    const { call } = stubbedService([{ status: 404 }, { status: 403 }]);
    const errorForStatus = (status) => (status === 404 ? own : undefined);
    expect(await failureOf(call({ errorForStatus }))).to.equal(own);
    await failureOf(call({ errorForStatus }), { kind: 'forbidden' });
  });

  for (const [title, answer, fields] of [
    ['a reset', { failure: 'ECONNRESET' }, {}],
    ['a timeout', { delay: Infinity }, {}],
    ['the deadline', { delay: Infinity }, { deadline: 50 }],
  ]) {
    it(`gives the endpoint's own error for ${title}`, async () => {
      const request = stubbedService([answer]).call({ ...fields, errorForFailure: () => own });
      expect(await clock.settle(failureOf(request))).to.equal(own);
    });
  }

  it('shows handlers the raw failure, with its request and response', async () => {
    let seen;
    const { call } = handling(
      [{ status: 404 }],
      [(payload) => continueErrorHandling((seen = payload).error)],
    );
    await failureOf(call({ headers: { 'x-a': '1' } }), { kind: 'notFound' });
    const { error, endpoint, request, response, attempt, signal } = seen;
    expect([
      error.kind,
      endpoint.path,
      request.getHeader('X-A'),
      response.status,
      attempt,
      signal.aborted,
    ]).to.deep.equal(['http', 'items', '1', 404, 1, false]);
  });

  it('hands each handler what the one before passed on', async () => {
    const wrap = async ({ error }) => continueErrorHandling(new Error('wrapped', { cause: error }));
    const { call } = handling([{ status: 500 }], [() => continueErrorHandling(own), wrap]);
    await failureOf(call(), { message: 'wrapped', cause: own });
  });

  it('skips later handlers after continueFailure, but still maps the raw failure', async () => {
    const { call } = handling(
      [{ status: 404 }],
      [({ error }) => continueFailure(error), () => retryNeeded()],
    );
    await failureOf(call(), { kind: 'notFound', attempts: 1 });
  });

  for (const [title, handler] of [
    ['fails with', () => continueFailure(own)],
    [
      'throws',
      () => {
        throw own;
      },
    ],
    ['rejects with', () => Promise.reject(own)],
  ]) {
    it(`ends the call with the error that a handler ${title}`, async () => {
      const { call } = handling([{ status: 503 }], [handler, () => retryNeeded()]);
      expect(await failureOf(call())).to.equal(own);
      expect(clock.timers()).to.equal(0);
    });
  }

  for (const [maxAttempts, attempts] of [
    [undefined, 25],
    [3, 3],
    [1, 1],
  ]) {
    it(`stops a handler that always retries at ${attempts}, with the last error`, async () => {
      const answer = () => ({ status: stub.requests.length < attempts ? 500 : 404 });
      const { call, stub } = handling([answer], [() => retryNeeded()], { maxAttempts });
      await clock.settle(failureOf(call(), { kind: 'notFound', attempts }));
    });
  }

  it('says what a handler must return', async () => {
    await failureOf(handling([{ status: 500 }], [() => undefined]).call(), {}, /must return/);
  });

  it('refuses a handler that is not one, and a delay that is not one', () => {
    expect(() => new ErrorHandlingService([RetryErrorHandler])).to.throw(TypeError, /handleError/);
    expect(() => retryNeeded({ delay: NaN })).to.throw(/delay/);
  });

  it('logs each failed attempt with a LoggingErrorHandler, and no secret', async () => {
    const lines = [];
    const logging = new LoggingErrorHandler({ warn: (line) => lines.push(line) });
    const { call } = handling(
      [{ status: 503 }, { status: 502 }, {}],
      [logging, new RetryErrorHandler()],
    );
    await clock.settle(call({ query: { token: 'hunter2' } }));
    expect(lines).to.have.length(2);
    expect(lines.join())
      .to.match(/503.*502/)
      .and.not.include('hunter2');
  });
});
