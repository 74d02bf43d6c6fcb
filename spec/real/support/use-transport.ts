import { Backoff, endpoint, NetworkService, standardChains } from 'netkeel';

/** The standard chains, with no wait between attempts. */
export const retrying = (options = {}) =>
  standardChains({ retry: { backoff: Backoff.constant(0) }, ...options });

/**
 * Gives `connect(baseURL, connectionOptions?, serviceOptions?)`, which makes a service on a new
 * transport. After each test the transports are closed, and proxies leave the environment.
 */
export function useTransport(make) {
  const open = [];
  afterEach(async () => {
    for (const name of Object.keys(process.env)) {
      if (/^(https?|all|no)_proxy$/i.test(name)) delete process.env[name];
    }
    await Promise.all(open.splice(0).map((transport) => transport.close?.()));
  });
  return (baseURL, connectionOptions?, serviceOptions?) => {
    const transport = make(connectionOptions);
    open.push(transport);
    const service = new NetworkService({ baseURL, transport, ...serviceOptions });
    const call = (path = '', fields = {}, options = {}) =>
      service.request(endpoint({ path, ...fields }), options);
    return { transport, service, call };
  };
}
