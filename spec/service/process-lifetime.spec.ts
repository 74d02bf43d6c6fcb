import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { play, serve } from '../support/fault-server.js';

/** What a script prints. It fails if the process does not end by itself, or ends in an error. */
async function outputOf(script, baseURL = '') {
  const source = `
    import * as netkeel from 'netkeel';
    const { Backoff, endpoint, NetworkService, ReachabilityService, standardChains } = netkeel;
    const baseURL = ${JSON.stringify(baseURL)};
    ${script}`;
  const flags = ['--import=tsx/esm', '--conditions=netkeel-source', '--input-type=module'];
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, '-e', source], {
    cwd: new URL('../..', import.meta.url),
    timeout: 50_000,
  });
  return stdout.trim().split('\n');
}

describe('a process', function () {
  this.timeout(60_000);

  it('ends after its last call, however the calls ended, with no unhandled rejection', async () => {
    const routes = {
      '/hang': play.neverAnswer,
      '/busy': play.answer(503),
      '/stall': play.stallBody,
    };
    const server = await serve((request, response) => {
      const isStale = request.headers.authorization === 'Bearer old';
      (routes[request.url] ?? play.json('ok', isStale ? 401 : 200))(request, response);
    });
    server.server.keepAliveTimeout = 0;
    const script = `
      const hour = 3_600_000;
      const session = { accessToken: 'old', async refreshAccessToken() { this.accessToken = 'new'; } };
      const service = new NetworkService({
        baseURL,
        defaults: { timeout: hour, deadline: 2 * hour },
        ...standardChains({
          accessTokenSupervisor: session,
          refreshTimeout: hour,
          retry: { backoff: Backoff.constant(hour) },
        }),
      });
      const call = (path, fields, options) => service.request(endpoint({ path, ...fields }), options);
      const report = (request) => request.catch((error) => error.kind).then(console.log);

      const unawaited = [call('hang'), call('stall'), call('busy')];
      const controller = new AbortController();
      call('hang', {}, { signal: controller.signal });
      await report(call('me', { authorization: 'bearer' }));
      await report(call('busy', { retry: false }));
      await report(call('stall', { timeout: 50, retry: false }));
      await report(call('busy', { deadline: 50 }));
      for (const request of unawaited) request.cancel();
      controller.abort();
      await report(call('me'));`;
    expect(await outputOf(script, server.url)).to.deep.equal([
      'ok',
      'http',
      'timedOut',
      'timedOut',
      'ok',
    ]);
  });

  it('is kept alive by monitoring, until stopMonitoring()', async () => {
    const script = `
      const reachability = new ReachabilityService();
      reachability.startMonitoring();
      setTimeout(() => {
        console.log('still running');
        reachability.stopMonitoring();
      }, 300).unref();`;
    expect(await outputOf(script)).to.deep.equal(['still running']);
  });

  it('is kept alive by a waiting call, but not by monitoring with persistent: false', async () => {
    const server = await serve(play.inTurn(play.answer(503), play.answer(503), play.json('ok')));
    server.server.keepAliveTimeout = 0;
    const script = `
      const options = { probeURL: baseURL, interval: 200, persistent: false };
      const reachabilityService = new ReachabilityService(options);
      reachabilityService.startMonitoring();
      const service = new NetworkService({ baseURL, reachabilityService });
      console.log(await service.request(endpoint({ path: 'me', waitsForConnectivity: true })));`;
    expect(await outputOf(script, server.url)).to.deep.equal(['ok']);
  });
});
