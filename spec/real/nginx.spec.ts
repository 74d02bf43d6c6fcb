import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { decode, endpoint } from 'netkeel';
import { download } from 'netkeel/node';
import { failureOf, printed, until } from '../support/expectations.js';
import { keepBusy } from '../support/keep-busy.js';
import { pooledTransports, transports } from '../support/transports.js';
import { makeCertificates } from './support/certificates.js';
import { startNginx } from './support/nginx.js';
import { runScript } from './support/run-script.js';
import { temporaryFolder } from './support/temporary-folder.js';
import { retrying, useTransport } from './support/use-transport.js';

const callsScript = new URL('scripts/calls.ts', import.meta.url);
const sites = ['plain', 'server', 'mutual', 'expired', 'wrongHost', 'nobody'];

const servers = (certificates) => (addresses) => {
  const port = (site) => addresses.ports[sites.indexOf(site)];
  const tls = (site, { certPath, keyPath }, more = '') => `server {
    listen 127.0.0.1:${port(site)} ssl;
    ssl_certificate ${certPath};
    ssl_certificate_key ${keyPath};
    ${more}
    location / { return 200 "$connection $ssl_client_s_dn"; }
    location /idle { keepalive_timeout 100ms; return 200 $connection; }
  }`;
  const verify = `ssl_client_certificate ${certificates.ca.certPath}; ssl_verify_client on;`;
  return `
    ${['server', 'expired', 'wrongHost'].map((site) => tls(site, certificates[site])).join('\n')}
    ${tls('mutual', certificates.server, verify)}
    server {
      listen 127.0.0.1:${port('plain')};
      location /gateway { proxy_pass http://127.0.0.1:${port('nobody')}; }
      location /upload { client_max_body_size 64k; proxy_pass http://127.0.0.1:${port('nobody')}; }
      location /idle { keepalive_timeout 100ms; return 200 $connection; }
      location /connection { return 200 $connection; }
      location /few { keepalive_requests 3; return 200 ok; }
      location /slow/ { limit_rate 1m; alias ${addresses.root}/; }
      location /zipped/ { gzip on; gzip_types *; alias ${addresses.root}/; }
    }`;
};

describe('nginx', () => {
  let certificates, nginx;
  const urlOf = (site, host = 'localhost') => `https://${host}:${nginx.ports[sites.indexOf(site)]}`;
  const text = { response: decode.text() };

  before(async () => {
    certificates = await makeCertificates();
    nginx = await startNginx(servers(certificates), { portCount: sites.length });
  });
  after(async () => {
    await nginx?.close();
    certificates?.close();
  });

  for (const [name, make] of Object.entries(pooledTransports)) {
    describe(`with TLS options on ${name}`, () => {
      const connect = useTransport(make);
      const trusting = (url, more?) =>
        connect(url, { ca: certificates.ca.cert, ...more }, retrying());

      it('gets a POST after it has closed a connection while the app was busy', async () => {
        const { call } = trusting(urlOf('server'));
        const first = await call('idle', text);
        keepBusy(600);
        expect((await call('', { ...text, method: 'POST' })).trim()).not.to.equal(first);
      });

      it('is trusted through a private CA, by name or address, and kept alive', async () => {
        for (const host of ['localhost', '127.0.0.1']) {
          const { call } = trusting(urlOf('server', host));
          const connection = await call('', text);
          expect(await call('', text)).to.equal(connection);
        }
      });

      it('takes a client certificate, and says when it is missing', async () => {
        const { cert, key } = certificates.client;
        const answer = await trusting(urlOf('mutual'), { cert, key }).call('', text);
        expect(answer).to.include('CN=netkeel test client');
        const refusal = { status: 400, attempts: 1 };
        await failureOf(trusting(urlOf('mutual')).call(), refusal, /No required SSL certificate/);
      });

      for (const [site, code, message] of [
        ['expired', 'CERT_HAS_EXPIRED', /certificate has expired/],
        ['wrongHost', 'ERR_TLS_CERT_ALTNAME_INVALID', /wrong-host\.invalid/],
      ]) {
        it(`is refused with ${code}, with no retry`, async () => {
          const { cert, key } = certificates.client;
          const { call } = trusting(urlOf(site), { cert, key, maxConnections: 1 });
          for (const request of [call(), call()].map((each) =>
            failureOf(each, { code }, message),
          )) {
            expect(await request).to.include({ kind: 'connection', attempts: 1 });
            expect(printed(await request)).not.to.include('PRIVATE KEY');
          }
        });
      }

      it('is not called with a path for a CA, half a client certificate or a wrong key', async () => {
        const { ca, client, server } = certificates;
        for (const [options, message] of [
          [{ ca: ca.certPath }, /PEM text, not a path/],
          [{ cert: client.cert }, /both cert and key/],
          [{ cert: client.cert, key: server.key }, /mismatch/],
        ]) {
          const attempt = async () => trusting(urlOf('server'), options).call();
          await failureOf(attempt(), { kind: 'invalidRequest' }, message);
        }
      });
    });
  }

  for (const [name, make] of Object.entries(transports)) {
    describe(`on ${name}`, () => {
      const connect = useTransport(make);
      const client = () => connect(nginx.url, {}, retrying());

      it('is refused with a certificate from an unknown CA, with no retry', async () => {
        const request = connect(urlOf('server'), {}, retrying()).call();
        await failureOf(request, { code: 'UNABLE_TO_VERIFY_LEAF_SIGNATURE', attempts: 1 });
      });

      for (const [site, outcome] of [
        ['server', 'ok'],
        ['expired', 'CERT_HAS_EXPIRED'],
        ['wrongHost', 'ERR_TLS_CERT_ALTNAME_INVALID'],
      ]) {
        it(`gives ${outcome} with the CA in NODE_EXTRA_CA_CERTS`, async () => {
          const wrapper = ['env', `NODE_EXTRA_CA_CERTS=${certificates.ca.certPath}`];
          const input = { transport: name, baseURL: urlOf(site), count: 2 };
          expect(await runScript(callsScript, input, { wrapper })).to.eql({ [outcome]: 2 });
        });
      }

      it('keeps the status and text of its 502 page', async () => {
        const request = client().call('gateway', { response: decode.json() });
        const error = await failureOf(request, { status: 502, attempts: 3 }, /Bad Gateway/);
        expect(error.body).to.include('<html>');
        expect(error.message).not.to.include('<');
      });

      const piece = Buffer.alloc(65_536);
      for (const [kind, makeBody] of Object.entries({
        bytes: () => Buffer.alloc(32 * 2 ** 20),
        'a Blob': () => new Blob(Array(512).fill(piece)),
        'a stream': () => Readable.from(Array(16_384).fill(piece)),
      })) {
        it(`is heard when it sends a 413 in the middle of ${kind}`, async () => {
          const { call } = client();
          for (let round = 0; round < 3; round++) {
            const request = call('upload', { method: 'POST', body: makeBody() });
            await failureOf(request, { status: 413, attempts: 1 }, /Too Large/);
          }
        });
      }

      for (const [state, wait] of Object.entries({ idle: sleep, busy: keepBusy })) {
        it(`gets a POST after it has closed a connection while the app was ${state}`, async () => {
          const { call } = connect(nginx.url);
          const first = await call('idle', text);
          await wait(600);
          expect(await call('connection', { ...text, method: 'POST' })).not.to.equal(first);
        });
      }

      it('gets every POST when it ends each connection after three', async () => {
        const { call } = connect(nginx.url, { maxConnections: 2 });
        const post = () => call('few', { ...text, method: 'POST', body: {} });
        expect(await Promise.all(Array.from({ length: 40 }, post))).to.eql(Array(40).fill('ok'));
      });

      it('is understood when it compresses a large file as it sends', async () => {
        const content = randomBytes(1_000_000).toString('hex');
        writeFileSync(join(nginx.root, 'large.txt'), content);
        expect((await client().call('zipped/large.txt')) === content).to.equal(true);
      });

      for (const isChanged of [false, true]) {
        const outcome = isChanged ? 'starts over if the file changed' : 'goes on';
        it(`is restarted during a download, which ${outcome}`, async () => {
          const file = `${name}-${isChanged}.bin`;
          let content = randomBytes(2_500_000);
          writeFileSync(join(nginx.root, file), content);
          const folder = temporaryFolder('download');
          let loaded = 0;
          const saved = download(
            client().service,
            endpoint({ path: `slow/${file}` }),
            join(folder.path, file),
            { onDownloadProgress: (progress) => (loaded = progress.loaded), maxResumes: 10 },
          );
          await until(() => loaded > 0);
          await nginx.kill();
          if (isChanged) writeFileSync(join(nginx.root, file), (content = randomBytes(500_000)));
          await nginx.start();

          expect(readFileSync(await saved).equals(content)).to.equal(true);
          expect(readdirSync(folder.path)).to.deep.equal([file]);
          const line = `${file} HTTP/1.1" ${isChanged ? 200 : 206}`;
          await until(() => nginx.accessLog().includes(line));
          folder.remove();
        });
      }
    });
  }
});
