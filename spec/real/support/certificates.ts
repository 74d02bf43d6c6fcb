import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from './find-program.js';
import { temporaryFolder } from './temporary-folder.js';

const configuration = `
[req]
distinguished_name = names
[names]
[ca]
default_ca = signing
[signing]
database = index.txt
new_certs_dir = .
rand_serial = yes
default_md = sha256
policy = policy
[policy]
commonName = supplied
[authority]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
[loopback]
extendedKeyUsage = serverAuth
subjectAltName = DNS:localhost, IP:127.0.0.1
[elsewhere]
extendedKeyUsage = serverAuth
subjectAltName = DNS:wrong-host.invalid
[client]
extendedKeyUsage = clientAuth
`;

const twoDays = ['-days', '2'];
const longAgo = ['-startdate', '20200101000000Z', '-enddate', '20200102000000Z'];

/**
 * Makes a private CA and four certificates signed by it: `server` (localhost and 127.0.0.1),
 * `client`, `expired` and `wrongHost`. Each of the five is `{ cert, key, certPath, keyPath }`, in PEM.
 */
export async function makeCertificates() {
  const program = findProgram('openssl', 'openssl');
  const folder = temporaryFolder('certificates');
  writeFileSync(join(folder.path, 'openssl.cnf'), configuration);
  writeFileSync(join(folder.path, 'index.txt'), '');

  const openssl = (command, ...args) =>
    promisify(execFile)(program, [command, '-config', 'openssl.cnf', ...args.flat()], {
      cwd: folder.path,
      timeout: 15_000,
    });

  const newKey = (name) => [
    ...['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'],
    ...['-keyout', `${name}.key`, '-subj', `/CN=netkeel test ${name}`],
  ];

  function read(name) {
    const certPath = join(folder.path, `${name}.pem`);
    const keyPath = join(folder.path, `${name}.key`);
    return {
      cert: readFileSync(certPath, 'utf8'),
      key: readFileSync(keyPath, 'utf8'),
      certPath,
      keyPath,
    };
  }

  // Before OpenSSL 3.4, `openssl ca` is the only command that takes dates in the past.
  async function issue(name, extensions, validity) {
    await openssl('req', newKey(name), ['-out', `${name}.csr`]);
    await openssl(
      'ca',
      ['-batch', '-notext', '-cert', 'ca.pem', '-keyfile', 'ca.key', '-extensions', extensions],
      ['-in', `${name}.csr`, '-out', `${name}.pem`],
      validity,
    );
    return read(name);
  }

  await openssl(
    'req',
    newKey('ca'),
    ['-x509', '-extensions', 'authority', '-out', 'ca.pem'],
    twoDays,
  );
  return {
    ca: read('ca'),
    server: await issue('server', 'loopback', twoDays),
    client: await issue('client', 'client', twoDays),
    expired: await issue('expired', 'loopback', longAgo),
    wrongHost: await issue('wrong-host', 'elsewhere', twoDays),
    /** Removes the files. */
    close: folder.remove,
  };
}
