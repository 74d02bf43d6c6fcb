import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import tls from 'node:tls';
import { expect } from 'chai';
import { decode } from 'netkeel';
import { failureOf, printed } from '../support/expectations.js';
import { play, refusingURL, serve } from '../support/fault-server.js';
import { pooledTransports } from '../support/transports.js';
import { makeCertificates } from './support/certificates.js';
import { startNginx } from './support/nginx.js';
import { runScript } from './support/run-script.js';
import { startTinyproxy } from './support/tinyproxy.js';
import { retrying, useTransport } from './support/use-transport.js';

const callsScript = new URL('scripts/calls.ts', import.meta.url);
const password = 'open-sesame.42';
const text = { response: decode.text() };

describe('tinyproxy', () => {
  let certificates, nginx, proxy;
  const secureURL = (index = 0) => `https://localhost:${nginx.ports[index]}`;

  before(async () => {
    certificates = await makeCertificates();
    const site = (port, { certPath, keyPath }) => `server {
      listen 127.0.0.1:${port} ssl;
      ssl_certificate ${certPath};
      ssl_certificate_key ${keyPath};
      ssl_client_certificate ${certificates.ca.certPath};
      ssl_verify_client optional;
      client_max_body_size 0;
      location /a { return 200 "$connection|$ssl_client_s_dn|$http_proxy_authorization"; }
      location /last { keepalive_timeout 0; return 200 last; }
      location /files/ { dav_methods PUT; create_full_put_path on; }
    }`;
    const sites = [certificates.server, certificates.wrongHost];
    const servers = ({ ports }) => ports.map((port, index) => site(port, sites[index])).join('\n');
    nginx = await startNginx(servers, { portCount: 2 });
    proxy = await startTinyproxy({ user: 'me', password });
  });
  after(async () => {
    await Promise.all([nginx?.close(), proxy?.close()]);
    certificates?.close();
  });

  for (const [name, make] of Object.entries(pooledTransports)) {
    describe(`on ${name}`, () => {
      const connect = useTransport(make);
      const client = (url, options?) =>
        connect(url, { ca: certificates.ca.cert, ...options }, retrying());
      let seenBefore;
      const seen = () => proxy.requests().slice(seenBefore);
      beforeEach(() => {
        process.env.HTTP_PROXY = process.env.HTTPS_PROXY = proxy.url;
        seenBefore = proxy.requests().length;
      });

      it('forwards a plain call, but not its own password', async () => {
        const server = await serve(play.json('ok'));
        const answer = await client(server.url).call('a', { method: 'POST', body: { n: 1 } });
        expect(answer).to.equal('ok');
        expect(seen()).to.deep.equal([`POST ${server.url}/a HTTP/1.1`]);
        expect(String(server.requests[0].body)).to.equal('{"n":1}');
        expect(server.requests[0].headers).not.to.have.property('proxy-authorization');
      });

      it('forwards many plain POSTs, though it closes each connection unannounced', async () => {
        const server = await serve(play.json('ok'));
        const { call } = connect(server.url, { maxConnections: 2 });
        const post = () => call('a', { method: 'POST', body: {} });
        for (let round = 0; round < 10; round++) await post();
        await Promise.all(Array.from({ length: 20 }, post));
        expect(server.requests).to.have.length(30);
      });

      it('carries many calls and a client certificate in as many tunnels as the cap', async () => {
        const { cert, key } = certificates.client;
        const { call } = client(secureURL(), { cert, key, maxConnections: 2 });
        const answers = await Promise.all(Array.from({ length: 20 }, () => call('a', text)));
        answers.push(await call('a', text));
        for (const answer of answers) expect(answer).to.match(/^\d+\|CN=netkeel test client\|$/);
        expect(seen()).to.eql(Array(2).fill(`CONNECT localhost:${nginx.port} HTTP/1.1`));
      });

      it('opens a new tunnel when the server has ended the last', async () => {
        const { call } = client(secureURL(), { maxConnections: 1 });
        const post = () => call('last', { ...text, method: 'POST' });
        expect(await Promise.all([post(), post(), post()])).to.eql(['last', 'last', 'last']);
      });

      it('carries a large body up and down a tunnel', async () => {
        const body = randomBytes(8_000_000);
        const { call } = client(secureURL());
        writeFileSync(join(nginx.root, 'down.bin'), body);
        expect(body.equals(await call('down.bin'))).to.equal(true);
        await call(`files/${name}`, { method: 'PUT', body });
        expect(body.equals(await call(`files/${name}`))).to.equal(true);
      });

      it('holds no process with an idle tunnel', async () => {
        const options = { ca: certificates.ca.cert };
        const input = { transport: name, options, baseURL: secureURL(), count: 3 };
        expect(await runScript(callsScript, input)).to.deep.equal({ ok: 3 });
        expect(seen()).to.have.length(3);
      });

      it("does not hide a server's wrong certificate", async () => {
        const refusal = { code: 'ERR_TLS_CERT_ALTNAME_INVALID', attempts: 1 };
        await failureOf(client(secureURL(1)).call('a'), refusal);
      });

      it('is passed by for a host in NO_PROXY', async () => {
        process.env.NO_PROXY = 'localhost';
        await client(secureURL()).call('a');
        expect(seen()).to.deep.equal([]);
      });

      it('has its password in no error', async () => {
        const [server, down] = [await serve(play.json('ok')), await refusingURL()];
        const wrong = proxy.url.replace(password, `${password}x`);
        const proxyDown = proxy.url.replace(proxy.port, new URL(down).port);
        for (const [setting, url, message] of [
          [wrong, server.url, /with 40[17]/],
          [wrong, secureURL(), /refused the tunnel with 40[17]/],
          [proxy.url, down, /with 50\d/],
          [proxy.url, down.replace('http', 'https'), /refused the tunnel with 50\d/],
          [proxyDown, server.url, /ECONNREFUSED/],
          [proxyDown, secureURL(), /ECONNREFUSED/],
        ]) {
          process.env.HTTP_PROXY = process.env.HTTPS_PROXY = setting;
          const error = await failureOf(client(url).call('a'), {}, message);
          const encoded = btoa(`me:${password}`).slice(0, 16);
          expect(printed(error)).not.to.include(password).and.not.include(encoded);
        }
      });

      it('is reached over TLS, and checked against its own name', async () => {
        const names = [];
        const front = tls.createServer(certificates.server, (socket) => {
          names.push(socket.servername);
          pipeline(socket, net.connect(proxy.port, '127.0.0.1'), socket, () => undefined);
        });
        await once(front.listen(0, '127.0.0.1'), 'listening');
        front.unref();
        const setting = `https://me:${password}@127.0.0.1:${front.address().port}`;
        process.env.HTTP_PROXY = process.env.HTTPS_PROXY = setting;
        const server = await serve(play.json('ok'));
        await client(server.url.replace('127.0.0.1', 'localhost')).call('a');
        await client(secureURL()).call('a');
        front.close();
        expect(names).to.deep.equal([false, false]);
      });
    });
  }
});
