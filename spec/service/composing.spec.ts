import { expect } from 'chai';
import { endpoint, standardChains } from 'netkeel';
import { StubReachabilityService } from 'netkeel/testing';
import {
  concat,
  distinctUntilChanged,
  filter,
  forkJoin,
  lastValueFrom,
  map,
  Subject,
  switchMap,
  timer,
  toArray,
  zip,
} from 'rxjs';
import { secured, tokenWorld } from '../auth/token-world.js';
import { failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';
import { stubbedService } from './stubbed-service.js';

describe('composing calls with observe and RxJS', () => {
  const clock = useClock();
  let stub, events, doubled;
  beforeEach(() => {
    const double = ({ url }) => {
      const n = Number(url.searchParams.get('n'));
      return n < 0 ? { status: 404, delay: 10 } : { body: [n * 2], delay: 100 };
    };
    let service;
    ({ service, stub, events } = stubbedService([double], standardChains()));
    doubled = (n) =>
      service.observe(endpoint({ path: 'items', query: { n } })).pipe(map(([value]) => value));
  });
  const failures = () =>
    events.filter(({ type }) => type === 'failure').map(({ error }) => error.kind);

  it('sends nothing until someone subscribes', async () => {
    doubled(1);
    await clock.tick(1000);
    expect(stub.requests).to.deep.equal([]);
  });

  for (const [title, compose, value, takes] of [
    ['in parallel', () => zip(doubled(1), doubled(2), doubled(3)), [2, 4, 6], 100],
    [
      'in sequence',
      () => concat(doubled(1), doubled(2), doubled(3)).pipe(toArray()),
      [2, 4, 6],
      300,
    ],
    ['that feed each other', () => doubled(1).pipe(switchMap(doubled)), 4, 200],
    [
      'with other work in between',
      () =>
        doubled(1).pipe(
          switchMap((n) => timer(50).pipe(map(() => n + 1))),
          switchMap(doubled),
        ),
      6,
      250,
    ],
  ]) {
    it(`runs calls ${title}`, async () => {
      const start = Date.now();
      expect(await clock.settle(lastValueFrom(compose()))).to.deep.equal(value);
      expect([Date.now() - start, failures()]).to.deep.equal([takes, []]);
    });
  }

  it('cancels every running call, and starts no later one, on one unsubscribe', async () => {
    const subscription = concat(forkJoin([doubled(1), doubled(2)]), doubled(3)).subscribe();
    await clock.tick(50);
    subscription.unsubscribe();
    expect([failures(), clock.timers()]).to.deep.equal([['cancelled', 'cancelled'], 0]);
    await clock.tick(1000);
    expect(stub.requests).to.have.length(2);
  });

  it('cancels the others when one parallel call fails', async () => {
    await clock.settle(
      failureOf(lastValueFrom(forkJoin([doubled(1), doubled(-1)])), { kind: 'notFound' }),
    );
    expect(failures()).to.deep.equal(['notFound', 'cancelled']);
  });

  it('lets one observer tell a whole app offline, server not answering and signed out', async () => {
    const banners = {
      noInternetConnection: 'offline',
      connection: 'server not answering',
      timedOut: 'server not answering',
      noAuth: 'signed out',
    };
    const events$ = new Subject();
    const shown = [];
    events$
      .pipe(
        map((event) =>
          event.type === 'failure' ? banners[event.error.kind] : event.status < 300 && 'fine',
        ),
        filter(Boolean),
        distinctUntilChanged(),
      )
      .subscribe((banner) => shown.push(banner));

    const world = tokenWorld();
    const reachabilityService = new StubReachabilityService();
    const meet = (status, answer) => {
      reachabilityService.setStatus(status);
      world.stub.on('GET', 'data', answer);
      const service = world.newService({ reachabilityService, observers: [events$] });
      return clock.settle(service.requestResult(secured()));
    };
    await meet('reachable', world.answer);
    await meet('notReachable', { failure: 'EAI_AGAIN' });
    await meet('reachable', { failure: 'ECONNREFUSED' });
    await meet('reachable', { delay: Infinity });
    world.outcome = () => Promise.reject(new TypeError('fetch failed'));
    await meet('reachable', { status: 401 });
    expect(shown).to.deep.equal(['fine', 'offline', 'server not answering']);
    world.outcome = () => Promise.reject(new Error('invalid_grant'));
    await meet('reachable', { status: 401 });
    expect(shown.at(-1)).to.equal('signed out');
  });
});
