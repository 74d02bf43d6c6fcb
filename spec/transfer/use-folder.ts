import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives each test of the enclosing suite an empty folder, and a function for paths inside it. */
export function useFolder() {
  let folder;
  beforeEach(async () => (folder = await realpath(await mkdtemp(join(tmpdir(), 'netkeel-')))));
  afterEach(() => rm(folder, { recursive: true, force: true }));
  return (...names) => join(folder, ...names);
}
