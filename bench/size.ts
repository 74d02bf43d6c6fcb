// What a browser loads before its first call: the entry and the chunks that it imports statically.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { printTable } from './report.js';

const apps = {
  'netkeel: a service with the standard chains on FetchTransport': `
    import { decode, endpoint, FetchTransport, NetworkService, standardChains } from 'netkeel';
    class ProfileService extends NetworkService {
      profile(id) {
        const path = 'profiles/{id}';
        return this.request(
          endpoint({ path, pathParams: { id }, authorization: 'bearer', response: decode.json() }),
        );
      }
    }
    export const connect = (accessTokenSupervisor) => new ProfileService({
      baseURL: '/v1', transport: new FetchTransport(), ...standardChains({ accessTokenSupervisor }),
    });`,
  'axios alone': `import axios from 'axios'; export const profile = (id) => axios.get('/v1/profiles/' + id);`,
};

async function firstLoad(contents: string): Promise<string[]> {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    outdir: 'out',
    write: false,
    metafile: true,
  });
  const loaded = new Set(['out/stdin.js']);
  const libraries = new Set<string>();
  let bytes = 0;
  for (const name of loaded) {
    const { imports = [], inputs = {} } = metafile.outputs[name] ?? {};
    for (const { kind, path } of imports) if (kind === 'import-statement') loaded.add(path);
    for (const [path, { bytesInOutput }] of Object.entries(inputs)) {
      const library = /node_modules\/((@[^/]+\/)?[^/]+)/.exec(path)?.[1];
      if (library && bytesInOutput > 0) libraries.add(library);
    }
    const file = outputFiles.find(({ path }) => path.replaceAll('\\', '/').endsWith(name));
    bytes += gzipSync(file?.contents ?? '', { level: 9 }).length;
  }
  return [String(bytes), [...libraries].join(', ')];
}

const rows = [['app', 'gzipped bytes', 'libraries in them']];
for (const [title, contents] of Object.entries(apps)) {
  rows.push([title, ...(await firstLoad(contents))]);
}
printTable(rows);
