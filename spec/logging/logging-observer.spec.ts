import { expect } from 'chai';
import { endpoint, LoggingObserver, NetworkService, standardChains } from 'netkeel';
import { StubTransport } from 'netkeel/testing';
import { useClock } from '../support/use-clock.js';

describe('LoggingObserver', () => {
  const clock = useClock();
  const call = 'GET https://api.test/a?token=***';
  let lines;

  function start(answers, fields = {}) {
    // Loggers such as pino need their methods to be called on the logger.
    const logger = { lines: (lines = []) };
    for (const level of ['debug', 'info', 'warn', 'error']) {
      logger[level] = function (line) {
        this.lines.push(`${level} ${line}`);
      };
    }
    const service = new NetworkService({
      baseURL: 'https://api.test',
      transport: new StubTransport().on('GET', 'a', ...answers),
      observers: [new LoggingObserver(logger)],
      ...standardChains({ retry: { backoff: () => 250 } }),
    });
    return service.requestResult(endpoint({ path: 'a', query: { token: 's3cr3t' }, ...fields }));
  }
  const logged = () => lines.map((line) => line.replace(/ #\d+/, ''));

  it('tells each step of a call at its level, under one number', async () => {
    await clock.settle(start([{ status: 503, body: 'busy', delay: 40 }, { status: 404 }]));
    expect(logged()).to.eql([
      `debug ${call} (attempt 1)`,
      `info ${call} gave 503 in 40 ms`,
      `warn ${call} failed with 503: busy; again in 250 ms`,
      `debug ${call} (attempt 2)`,
      `info ${call} gave 404 in 0 ms`,
      `error ${call} failed with 404 after 2 attempts`,
    ]);
    expect(new Set(lines.map((line) => /#\d+/.exec(line)[0])).size).to.equal(1);
  });

  it("names the call that ended in an app's own error", async () => {
    await clock.settle(start([{ status: 404 }], { errorForStatus: () => new Error('no profile') }));
    expect(logged().at(-1)).to.equal(`error ${call} failed: no profile`);
  });

  it('logs a call that could not be built', async () => {
    await clock.settle(start([{}], { path: 'a/{id}' }));
    expect(logged().join()).to.match(/^error GET a\/\{id\} is invalid/);
  });

  it('does not count a cancel as an error', async () => {
    const request = start([{ delay: Infinity }]);
    await clock.tick();
    request.cancel();
    await request;
    expect(logged().at(-1)).to.equal(`debug ${call} was cancelled`);
  });
});
