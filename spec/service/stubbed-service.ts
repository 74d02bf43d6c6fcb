import { endpoint, NetworkService } from 'netkeel';
import { StubTransport } from 'netkeel/testing';

/** A service whose every call to `items` gets `answers` in turn, with its stub and its events. */
export function stubbedService(answers, options = {}) {
  const stub = new StubTransport();
  for (const method of ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE', 'POST', 'PATCH']) {
    stub.on(method, 'items', ...answers);
  }
  const events = [];
  const service = new NetworkService({
    baseURL: 'https://api.test/v1',
    transport: stub,
    ...options,
    observers: [...(options.observers ?? []), { next: (event) => events.push(event) }],
  });
  return {
    service,
    stub,
    events,
    call: (fields?, callOptions?) =>
      service.request(endpoint({ path: 'items', ...fields }), callOptions),
    /** The wait before each retry so far. */
    delays: () => events.filter(({ type }) => type === 'retry').map(({ delay }) => delay),
  };
}
