import { chromium } from 'playwright-core';
import { findProgram } from './find-program.js';

/**
 * Launches headless Chromium, from PATH or from the `CHROMIUM` environment variable, and returns
 * playwright's `Browser`. Pages of one `newContext()` share storage and locks, as tabs do.
 */
export async function launchChromium({ args = [] } = {}) {
  return chromium.launch({
    executablePath: findProgram(process.env.CHROMIUM || 'chromium', 'chromium'),
    timeout: 30_000,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--disable-gpu',
      '--no-first-run',
      '--no-proxy-server',
      // Some of its own look-ups ignore the flags above. No name but loopback's resolves.
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
      ...args,
    ],
  });
}
