import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** A file that the browser can ask for. */
export interface PageFile {
  readonly type: string;
  readonly text: string;
}

const pathOf = (name: string) => fileURLToPath(new URL(`page/${name}`, import.meta.url));

/** Bundles the page's script, and gives all its files by their path. */
export async function buildPageFiles(): Promise<Map<string, PageFile>> {
  const { outputFiles } = await build({
    entryPoints: [pathOf('main.ts')],
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2022',
    // Takes netkeel from its source, so that this checkout needs no build first.
    conditions: ['netkeel-source'],
  });
  return new Map([
    ['/', { type: 'text/html', text: await readFile(pathOf('index.html'), 'utf8') }],
    ['/style.css', { type: 'text/css', text: await readFile(pathOf('style.css'), 'utf8') }],
    ['/main.js', { type: 'text/javascript', text: outputFiles[0]?.text ?? '' }],
  ]);
}
