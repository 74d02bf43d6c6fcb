import { expect } from 'chai';
import { Container, inject, injectable } from 'inversify';
import {
  continueErrorHandling,
  endpoint,
  ErrorHandlingService,
  HeaderRequestAdapter,
  NetworkService,
  ReachabilityService,
  RequestAdaptingService,
} from 'netkeel';
import { networkModule, networkService, NetworkTokens } from 'netkeel/inversify';
import { StubReachabilityService, StubTransport } from 'netkeel/testing';
import { failureOf } from '../support/expectations.js';
import { useClock } from '../support/use-clock.js';

const baseURL = 'https://api.test';
const me = endpoint({ path: 'me', authorization: 'bearer' });
const status = endpoint({ path: 'status' });

@networkService()
class ProfileService extends NetworkService {}

@networkService()
class SessionService extends NetworkService {
  accessToken = 'old';

  async refreshAccessToken({ signal }) {
    const renew = endpoint({
      method: 'POST',
      path: 'token',
      authorization: 'bearer',
      refresh: false,
    });
    this.accessToken = await this.request(renew, { signal });
  }
}

describe('netkeel/inversify', () => {
  const clock = useClock();
  let stub;
  beforeEach(() => {
    stub = new StubTransport()
      .on('GET', 'me', ({ headers }) =>
        headers.authorization === 'Bearer new' ? { body: 'me' } : { status: 401 },
      )
      .on('POST', 'token', { body: 'new', delay: 50 })
      .on('GET', 'status', { body: 'up' });
  });
  function containerWith(options?, containerOptions?) {
    const container = new Container(containerOptions);
    container.load(networkModule({ baseURL, transport: stub, ...options }));
    container.bind(ProfileService).toSelf();
    return container;
  }
  const ask = (container, call) => clock.settle(container.get(ProfileService).request(call));
  const refreshes = () => stub.requests.filter(({ method }) => method === 'POST').length;

  describe('with a session that is itself a service', () => {
    for (const defaultScope of ['Transient', 'Singleton', 'Request']) {
      it(`shares one refresh among all services, in the ${defaultScope} default scope`, async () => {
        const container = containerWith(
          { accessTokenSupervisor: SessionService },
          { defaultScope },
        );
        container.bind(SessionService).toSelf().inSingletonScope();
        const services = [ProfileService, ProfileService, SessionService].map((id) =>
          container.get(id),
        );
        const values = await clock.settle(
          Promise.all(services.map((service) => service.request(me))),
        );
        expect([values, refreshes()]).to.deep.equal([['me', 'me', 'me'], 1]);
      });
    }

    it('finds it under a symbol, bound after the service was built', async () => {
      const id = Symbol('session');
      const container = containerWith({ accessTokenSupervisor: id });
      const profiles = container.get(ProfileService);
      expect(await profiles.request(status)).to.equal('up');
      container.bind(id).to(SessionService).inSingletonScope();
      expect(await clock.settle(profiles.request(me))).to.equal('me');
    });

    it('gives the binding to write when it is unbound, or not a singleton', async () => {
      const container = containerWith({ accessTokenSupervisor: SessionService });
      const fix = /container\.bind\(SessionService\)\.toSelf\(\)\.inSingletonScope\(\)/;
      await failureOf(container.get(ProfileService).request(me), {}, fix);
      container.bind(SessionService).toSelf();
      await failureOf(container.get(ProfileService).request(me), {}, fix);
    });

    it('says so when the supervisor token is bound to a class that is not a singleton', async () => {
      const container = containerWith();
      container.bind(NetworkTokens.AccessTokenSupervisor).to(SessionService);
      await clock.settle(
        failureOf(container.get(ProfileService).request(me), {}, /inSingletonScope/),
      );
    });

    it('keeps the sessions of two child containers apart', async () => {
      const parent = containerWith({ accessTokenSupervisor: SessionService });
      stub.on('GET', 'me', ({ headers }) => ({ body: headers.authorization }));
      const services = ['first', 'second'].map((accessToken) => {
        const child = new Container({ parent });
        child.bind(SessionService).toSelf().inSingletonScope();
        child.get(SessionService).accessToken = accessToken;
        return child.get(ProfileService);
      });
      expect(await Promise.all(services.map((service) => service.request(me)))).to.deep.equal([
        'Bearer first',
        'Bearer second',
      ]);
    });
  });

  it("passes on the module's defaults, observers, retry policy and refresh timeout", async () => {
    const types = [];
    const container = containerWith({
      accessTokenSupervisor: {
        accessToken: undefined,
        refreshAccessToken: () => new Promise(() => undefined),
      },
      refreshTimeout: 70,
      retry: { limit: 1 },
      defaults: { headers: { 'x-app': '1' } },
      observers: [{ next: ({ type }) => types.push(type) }],
    });
    stub.on('GET', 'status', { status: 503 });
    await failureOf(ask(container, status), { attempts: 2 });
    await failureOf(ask(container, me), { kind: 'timedOut' }, /70 ms/);
    expect(stub.requests[0].headers).to.include({ 'x-app': '1' });
    expect(types).to.include('retry');
  });

  it('runs bound adapters after the token adapter, and bound handlers before the standard ones', async () => {
    const seen = [];
    const container = containerWith({ accessTokenSupervisor: SessionService });
    container.bind(SessionService).toSelf().inSingletonScope();
    for (const name of ['a', 'b']) {
      container.bind(NetworkTokens.RequestAdapter).toConstantValue({
        adapt: (request) =>
          void seen.push(`${name} ${request.url.pathname} ${request.getHeader('authorization')}`),
      });
    }
    container.bind(NetworkTokens.ErrorHandler).toConstantValue({
      handleError: ({ error }) => (seen.push(error.status), continueErrorHandling(error)),
    });
    await ask(container, me);
    expect(seen.slice(0, 4)).to.deep.equal([
      'a /me Bearer old',
      'b /me Bearer old',
      401,
      'a /token Bearer old',
    ]);
  });

  describe('rebinding', () => {
    const other = () =>
      new StubTransport().on('GET', 'me', { body: 'other' }).on('GET', 'status', { body: 'other' });
    const header = new HeaderRequestAdapter({ authorization: 'Bearer new' });
    for (const [token, value, call, outcome] of [
      ['Options', { baseURL, transport: other() }, status, 'other'],
      ['Transport', other(), me, 'other'],
      ['AccessTokenSupervisor', { accessToken: 'new', refreshAccessToken() {} }, me, 'me'],
      ['RequestAdaptingService', new RequestAdaptingService([header]), me, 'me'],
      ['ErrorHandlingService', new ErrorHandlingService(), me, 'noAuth'],
      [
        'ReachabilityService',
        new StubReachabilityService('notReachable'),
        endpoint({ path: 'status', waitsForConnectivity: true, deadline: 100 }),
        'timedOut',
      ],
    ]) {
      it(`${token} takes effect in the next service`, async () => {
        const container = containerWith({ accessTokenSupervisor: SessionService });
        container.bind(SessionService).toSelf().inSingletonScope();
        container.get(ProfileService);
        container.rebind(NetworkTokens[token]).toConstantValue(value);
        expect(await ask(container, call).catch(({ kind }) => kind)).to.equal(outcome);
        expect(refreshes()).to.equal(0);
      });
    }
  });

  it('binds one ReachabilityService for the app to start', () => {
    const container = containerWith();
    const reachability = container.get(NetworkTokens.ReachabilityService);
    expect(reachability).to.be.instanceOf(ReachabilityService);
    expect(container.get(NetworkTokens.Options).reachabilityService).to.equal(reachability);
    expect(clock.timers()).to.equal(0);
  });

  it('names the missing supervisor when an endpoint needs a token', async () => {
    await failureOf(ask(containerWith(), me), { kind: 'invalidRequest' }, /accessTokenSupervisor/);
  });

  describe('building a subclass', () => {
    function build(Service) {
      const container = containerWith();
      container.bind('name').toConstantValue('tea');
      container.bind(Service).toSelf();
      return container.get(Service);
    }
    const withConstructor = () =>
      class extends NetworkService {
        constructor(options, name) {
          super(options);
          this.name = name;
        }
      };

    for (const [title, decorate] of Object.entries({
      'the decorator lists its dependencies': (Service) => networkService('name')(Service),
      'it injects the options itself': (Service) => {
        inject(NetworkTokens.Options)(Service, undefined, 0);
        inject('name')(Service, undefined, 1);
        networkService()(Service);
      },
      'it is also @injectable()': (Service) => {
        networkService('name')(Service);
        injectable()(Service);
      },
    })) {
      it(`works when ${title}`, async () => {
        const Service = withConstructor();
        decorate(Service);
        const service = build(Service);
        expect([service.name, await service.request(status)]).to.deep.equal(['tea', 'up']);
      });
    }

    for (const [title, Base, decorate] of [
      ['no decorator', NetworkService, () => undefined],
      ['only @injectable()', NetworkService, injectable()],
      ['a decorator only on its base', ProfileService, () => undefined],
    ]) {
      it(`fails at once with ${title}, and gives the fix`, () => {
        class OrderService extends Base {}
        decorate(OrderService);
        expect(() => build(OrderService)).to.throw(
          /OrderService got no options.*@networkService\(\).*NetworkTokens\.Options/,
        );
      });
    }
  });
});
