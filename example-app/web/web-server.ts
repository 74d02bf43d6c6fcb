import type { IncomingMessage } from 'node:http';
import { startBackEnd, type BackEnd } from '../back-end/index.js';
import { LoopbackServer } from '../back-end/loopback-server.js';
import { buildPageFiles, type PageFile } from './page-files.js';

/** The page's server, and the back end that the page talks to. */
export interface WebServer {
  readonly url: string;
  readonly backEnd: BackEnd;
  /** Closes all three ports. */
  close(): Promise<void>;
}

type Answer = PageFile & { readonly status?: number };

const refusal = (status: number, text: string): Answer => ({ status, type: 'text/plain', text });

/** Serves the page and its fault switches on a free loopback port, with a back end of its own. */
export async function startWebServer(): Promise<WebServer> {
  const files = await buildPageFiles();
  const backEnd = await startBackEnd();
  const { baseURL, tokenURL, faults } = backEnd;
  // Loopback is too fast to watch, so the API plays a distant server.
  faults.delayAnswers(90);
  faults.slowUploads(4 * 2 ** 20);

  const switches = new Map<string, () => void | Promise<void>>([
    ['/demo/faults/expire-token', () => faults.expireTokens()],
    ['/demo/faults/fail-next', () => faults.failNext(3)],
    ['/demo/faults/go-down', () => faults.goDown()],
    ['/demo/faults/come-back', () => faults.comeBack()],
  ]);
  const policy = [
    "default-src 'self'",
    // zod compiles its schemas to functions.
    "script-src 'self' 'unsafe-eval'",
    'img-src blob: data:',
    `connect-src 'self' ${new URL(baseURL).origin} ${tokenURL}`,
  ].join('; ');

  const state = () => ({
    type: 'application/json',
    text: JSON.stringify({ baseURL, tokenURL, isDown: faults.isDown }),
  });
  const answer = async ({ method, url = '', headers }: IncomingMessage): Promise<Answer> => {
    const path = url.replace(/\?.*/, '');
    const file = path === '/demo/state' ? state() : files.get(path);
    const flip = switches.get(path);
    if (method === 'GET' && file) return file;
    if (method !== 'POST' || !flip) return refusal(404, 'Not found');
    if (headers.origin !== `http://${headers.host ?? ''}`) {
      return refusal(403, 'Only the page itself may use the switches');
    }
    await flip();
    return state();
  };

  const server = new LoopbackServer();
  server.http.on('request', (request, response) => {
    void answer(request)
      .catch((error: unknown) => refusal(500, String(error)))
      .then(({ status = 200, type, text }) => {
        response.writeHead(status, {
          'Content-Type': `${type}; charset=utf-8`,
          'Content-Security-Policy': policy,
          'Cache-Control': 'no-store',
        });
        response.end(text);
      });
  });
  await server.open();

  return {
    url: server.origin,
    backEnd,
    async close() {
      await Promise.all([server.close(), backEnd.close()]);
    },
  };
}
