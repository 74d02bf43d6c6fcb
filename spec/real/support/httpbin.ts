import { spawnSync } from 'node:child_process';
import { findProgram, missingPackage } from './find-program.js';
import { freePorts } from './free-ports.js';
import { startServerProcess } from './server-process.js';
import { temporaryFolder } from './temporary-folder.js';

const debianPackages = {
  httpbin: 'python3-httpbin',
  brotli: 'python3-brotli',
  gunicorn: 'gunicorn',
};

/** Starts httpbin under gunicorn, which keeps connections alive and reads chunked uploads. */
export async function startHttpbin() {
  // Another python3 on PATH, such as pyenv's, does not see Debian's modules.
  const python = findProgram('/usr/bin/python3', 'python3-httpbin');
  for (const [name, debianPackage] of Object.entries(debianPackages)) {
    const check = `import importlib.util as u, sys; sys.exit(u.find_spec('${name}') is None)`;
    if (spawnSync(python, ['-c', check]).status !== 0) {
      throw missingPackage(`The Python module ${name}`, debianPackage);
    }
  }

  const [port] = await freePorts(1);
  const url = `http://127.0.0.1:${port}`;
  const { output, close } = await startServerProcess({
    program: python,
    args: [
      '-m',
      'gunicorn',
      `--bind=127.0.0.1:${port}`,
      '--threads=32',
      // By default it closes a connection after 2 idle seconds, unannounced. A POST may cross that.
      '--keep-alive=600',
      '--graceful-timeout=1',
      'httpbin:app',
    ],
    folder: temporaryFolder('httpbin'),
    // On SIGTERM, gunicorn would wait for slow answers to finish.
    stopSignal: 'SIGINT',
    // The port opens before the worker has loaded httpbin, so only an answer proves it ready.
    isReady: () =>
      fetch(`${url}/status/204`, { signal: AbortSignal.timeout(2000) }).then(
        (response) => response.ok,
        () => false,
      ),
  });
  return { url, port, output, close };
}
