import { fork, type ChildProcess } from 'node:child_process';

/** Loopback needs no proxy, and only some of the clients would take one. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/_proxy$/i.test(name)),
);

function start(script: string, args: string[]): [ChildProcess, Promise<unknown>] {
  const child = fork(new URL(script, import.meta.url), args, { env });
  const message = new Promise((resolve, reject) => {
    child.once('message', resolve);
    child.once('close', (code) =>
      reject(new Error(`${script} ${args.join(' ')} ended with ${String(code)}`)),
    );
  });
  return [child, message];
}

/** Runs a script in a fresh process, and gives the one message that it sends. */
export async function inFreshProcess<Result>(script: string, ...args: string[]): Promise<Result> {
  const [child, message] = start(script, args);
  const closed = new Promise((resolve) => child.once('close', resolve));
  const result = await message;
  child.kill();
  await closed;
  return result as Result;
}

/** Runs `work` against the benchmark server. */
export async function withServer(work: (url: string) => Promise<void>): Promise<void> {
  const [child, url] = start('./server.js', []);
  try {
    await work((await url) as string);
  } finally {
    child.kill();
  }
}
