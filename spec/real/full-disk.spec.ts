import { expect } from 'chai';
import { serve } from '../support/fault-server.js';
import { transports } from '../support/transports.js';
import { findProgram } from './support/find-program.js';
import { afterShell, runScript } from './support/run-script.js';
import { temporaryFolder } from './support/temporary-folder.js';

const script = new URL('scripts/download-twice.ts', import.meta.url);
const sizes = { '/large': 32_000_000, '/small': 900_000 };

describe('A download onto a disk of 1 MiB', () => {
  for (const transport of Object.keys(transports)) {
    it(`names the full disk, keeps the old file and frees the space on ${transport}`, async () => {
      const server = await serve(({ url }, response) => response.end(Buffer.alloc(sizes[url])));
      const folder = temporaryFolder('disk');
      // The mount is in a namespace of the script's own, and ends with it.
      const wrapper = [
        ...[findProgram('unshare', 'util-linux'), '--map-root-user', '--mount'],
        ...['env', `DISK=${folder.path}`],
        ...afterShell('mount -t tmpfs -o size=1m tmpfs "$DISK"'),
      ];
      const input = { transport, baseURL: server.url, folder: folder.path };
      const { error, left, laterSize } = await runScript(script, input, { wrapper });
      folder.remove();

      expect(error).to.include({ kind: 'storage', code: 'ENOSPC' });
      expect(error.message).to.include(`${folder.path}/file`).and.include('no space left');
      expect(left).to.deep.equal({ files: ['file'], content: 'old' });
      expect(laterSize).to.equal(sizes['/small']);
      expect(server.requests.map(({ url }) => url)).to.deep.equal(['/large', '/small']);
    });
  }
});
