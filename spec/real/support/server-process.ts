import { spawn } from 'node:child_process';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { atExit } from './at-exit.js';

const startLimit = 15_000;
const stopLimit = 5_000;

/** Whether something accepts a connection at a loopback port, or at the path of a unix socket. */
export function acceptsConnections(portOrPath) {
  const address =
    typeof portOrPath === 'number' ? { host: '127.0.0.1', port: portOrPath } : { path: portOrPath };
  return new Promise((resolve) => {
    const socket = connect(address);
    const settle = (accepted) => {
      socket.destroy();
      resolve(accepted);
    };
    socket.on('connect', () => settle(true)).on('error', () => settle(false));
    socket.setTimeout(1000, () => settle(false));
  });
}

/**
 * Runs a server as a child process in a temporary folder, and resolves once `isReady(pid)` is
 * true. If it ends first or takes too long, the error holds what it printed.
 */
export async function startServerProcess({
  program,
  args,
  folder,
  isReady,
  stopSignal = 'SIGTERM',
}) {
  let running;
  let output = '';

  async function start() {
    if (running) return;
    const outputStart = output.length;
    const child = spawn(program, args, { cwd: folder.path, stdio: ['ignore', 'pipe', 'pipe'] });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    }
    child.on('error', (error) => (output += `${error.message}\n`));

    const forget = atExit(() => child.kill(stopSignal));
    const ended = new Promise((resolve) => child.once('close', resolve)).then(() => {
      forget();
      running = undefined;
    });
    running = { child, ended };

    const deadline = performance.now() + startLimit;
    while (!(await isReady(child.pid))) {
      if (!running || performance.now() > deadline) {
        const problem = running ? `was not ready after ${startLimit} ms` : 'ended at start';
        await end(stopSignal);
        throw new Error(`${program} ${problem}. It printed:\n${output.slice(outputStart)}`);
      }
      await sleep(20);
    }
  }

  async function end(signal) {
    if (!running) return;
    const { child, ended } = running;
    const lastResort = setTimeout(() => child.kill('SIGKILL'), stopLimit);
    child.kill(signal);
    await ended;
    clearTimeout(lastResort);
  }

  try {
    await start();
  } catch (error) {
    folder.remove();
    throw error;
  }

  return {
    /** All that the server has printed, across restarts. */
    output: () => output,
    /** Ends the server in good order, and keeps its folder for `start()`. */
    stop: () => end(stopSignal),
    /** Ends the server as a crash would, and keeps its folder for `start()`. */
    kill: () => end('SIGKILL'),
    /** Starts the server again at the same address. Does nothing if it runs. */
    start,
    async restart() {
      await end(stopSignal);
      await start();
    },
    /** Ends the server and removes its folder. */
    async close() {
      await end(stopSignal);
      folder.remove();
    },
  };
}
