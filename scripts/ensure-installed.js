// Lets `npm start` and `npm test` work on a fresh clone. It is JavaScript because it runs before
// anything that could read TypeScript is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const names = Object.keys({ ...dependencies, ...devDependencies });

if (!names.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', {
    stdio: 'inherit',
    shell: true,
  });
  process.exitCode = status ?? 1;
}
