import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from './find-program.js';
import { freePorts } from './free-ports.js';
import { acceptsConnections, startServerProcess } from './server-process.js';
import { temporaryFolder } from './temporary-folder.js';

/**
 * Starts tinyproxy, with CONNECT allowed to any port. Given a `user` and a `password`, it demands
 * them. Its configuration file takes only letters, digits, `-`, `.` and `_` in those.
 */
export async function startTinyproxy({ user, password } = {}) {
  const program = findProgram('tinyproxy', 'tinyproxy-bin');
  const [port] = await freePorts(1);
  const folder = temporaryFolder('tinyproxy');
  const logFile = join(folder.path, 'tinyproxy.log');
  const settings = [
    `Port ${port}`,
    'Listen 127.0.0.1',
    'Allow 127.0.0.1',
    'Timeout 60',
    'MaxClients 300',
    `LogFile "${logFile}"`,
    'LogLevel Connect',
    ...(user ? [`BasicAuth ${user} ${password}`] : []),
  ];
  writeFileSync(join(folder.path, 'tinyproxy.conf'), `${settings.join('\n')}\n`);

  const server = await startServerProcess({
    program,
    args: ['-d', '-c', 'tinyproxy.conf'],
    folder,
    // It has nothing to save, and on SIGTERM it lingers over open tunnels.
    stopSignal: 'SIGKILL',
    isReady: () => acceptsConnections(port),
  });

  const log = () => readFileSync(logFile, 'utf8');
  return {
    ...server,
    port,
    /** The value for `HTTP_PROXY`, with the user and password if there are any. */
    url: `http://${user ? `${user}:${password}@` : ''}127.0.0.1:${port}`,
    log,
    /** The request lines so far, refused ones too, such as `CONNECT localhost:8443 HTTP/1.1`. */
    requests: () =>
      Array.from(log().matchAll(/Request \(file descriptor \d+\): (.*)/g), (match) => match[1]),
  };
}
