import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atExit } from './at-exit.js';

/** A new private folder. It goes on `remove()`, or else when this process exits. */
export function temporaryFolder(name) {
  const path = mkdtempSync(join(tmpdir(), `netkeel-${name}-`));
  const remove = () => {
    forget();
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  };
  const forget = atExit(remove);
  return { path, remove };
}
