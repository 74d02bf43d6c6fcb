import { connect } from 'node:net';
import { join } from 'node:path';
import { findProgram } from './find-program.js';
import { startServerProcess } from './server-process.js';
import { temporaryFolder } from './temporary-folder.js';

/**
 * Starts redis-server on a private unix socket, for `new Redis({ path })`. Its data outlives
 * `kill()` and `start()`, unless `persistent` is false.
 */
export async function startRedis({ persistent = true } = {}) {
  const program = findProgram('redis-server', 'redis-server');
  const folder = temporaryFolder('redis');
  const path = join(folder.path, 'redis.sock');
  const settings = {
    port: '0',
    unixsocket: path,
    unixsocketperm: '700',
    save: '',
    appendonly: persistent ? 'yes' : 'no',
  };

  const server = await startServerProcess({
    program,
    args: Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]),
    folder,
    isReady: () => answersPing(path),
  });
  return { ...server, path };
}

// While it loads its data, Redis accepts connections but answers with an error.
function answersPing(path) {
  return new Promise((resolve) => {
    const socket = connect({ path }, () => socket.write('PING\r\n'));
    const settle = (isReady) => {
      socket.destroy();
      resolve(isReady);
    };
    socket.on('data', (answer) => settle(String(answer).startsWith('+PONG')));
    socket.on('error', () => settle(false)).on('close', () => settle(false));
    socket.setTimeout(1000, () => settle(false));
  });
}
