import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const projectRoot = fileURLToPath(new URL('../../..', import.meta.url));

/** The command that runs a script with 'netkeel' resolved to its source. */
export const nodeCommand = [process.execPath, '--import=tsx/esm', '--conditions=netkeel-source'];

/**
 * Runs the script at a file URL in a new process, and gives the JSON that it prints. The script
 * gets `input` as JSON in its one argument, and must end by itself. `wrapper` precedes the command.
 */
export async function runScript(script, input, { wrapper = [], timeout = 60_000 } = {}) {
  const [program, ...args] = [...wrapper, ...nodeCommand, fileURLToPath(script)];
  const options = { cwd: projectRoot, timeout, killSignal: 'SIGKILL' };
  const { stdout } = await promisify(execFile)(program, [...args, JSON.stringify(input)], options);
  return JSON.parse(stdout);
}

/** A wrapper that runs a line of shell first, such as `ulimit -n 1024`. */
export const afterShell = (line) => ['sh', '-c', `${line} && exec "$@"`, 'sh'];
