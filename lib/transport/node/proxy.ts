import http from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { getProxyForUrl } from 'proxy-from-env';
import { parseHttpURL } from '../../endpoint/url.js';
import { networkError } from '../../errors/network-error.js';

/** A proxy. Its password is kept apart from its URL, so that no message can show it. */
export interface Proxy {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
}

/** The proxy that `HTTP_PROXY`, `HTTPS_PROXY`, `ALL_PROXY` and `NO_PROXY` give for an origin. */
export function proxyFor(origin: string): Proxy | undefined {
  const setting = getProxyForUrl(origin);
  if (!setting) return undefined;
  const url = parseHttpURL(setting);
  if (!url) {
    throw networkError('invalidRequest', 'the proxy in the environment is no http or https URL');
  }
  const { username, password } = url;
  const credentials = Buffer.from(unescape(`${username}:${password}`)).toString('base64');
  const headers = username || password ? { 'proxy-authorization': `Basic ${credentials}` } : {};
  return { url: new URL(url.origin), headers };
}

/**
 * Opens a tunnel to `authority` (host and port). The proxy agents of axios and undici are not used,
 * as they report a refusal in different ways, and that of axios keeps no tunnel alive.
 */
export function openTunnel(
  { url, headers }: Proxy,
  authority: string,
  options: https.RequestOptions,
): Promise<Socket> {
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? https : http)
      .request(url, {
        ...options,
        method: 'CONNECT',
        path: authority,
        headers: { ...headers, host: authority, connection: 'keep-alive' },
        agent: false,
      })
      .on('connect', ({ statusCode = 0 }, socket) => {
        if (statusCode >= 200 && statusCode < 300) return resolve(socket);
        socket.destroy();
        const error = new Error(`the proxy ${url.host} refused the tunnel with ${statusCode}`);
        const code = statusCode >= 500 ? 'ERR_PROXY_GATEWAY' : 'ERR_PROXY_REFUSED';
        reject(Object.assign(error, { code, syscall: 'connect' }));
      })
      .on('error', reject)
      .end();
  });
}
