// Builds dist/. Types and browsers get one module for each source file, which bundlers can shake.
// Node gets a few bundles, since it spends most of a millisecond on each file that it loads.
import { execSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { buildSync } from 'esbuild';

const entries = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports);

rmSync('dist', { recursive: true, force: true });
execSync('tsc -p tsconfig.build.json', { stdio: 'inherit' });
buildSync({
  entryPoints: entries.flatMap((entry) => entry['netkeel-source'] ?? []),
  outdir: 'dist/node',
  outbase: 'lib',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['netkeel-source'],
  packages: 'external',
  sourcemap: true,
  sourcesContent: false,
});
