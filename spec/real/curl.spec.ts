import { execFile } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { endpoint, NetworkService, toCurl } from 'netkeel';
import { play, serve } from '../support/fault-server.js';
import { findProgram } from './support/find-program.js';
import { temporaryFolder } from './support/temporary-folder.js';

const awkward = `it's "quoted" \\ $HOME $(touch made) \`touch made\` ; & | > made * ! é`;

for (const shell of ['dash', 'bash']) {
  describe(`A toCurl line run by ${shell}`, () => {
    let folder;
    before(() => findProgram('curl', 'curl'));
    beforeEach(() => (folder = temporaryFolder('curl')));
    afterEach(() => folder.remove());

    /** Sends the call with netkeel and then with curl, and gives both as the server saw them. */
    async function sendBothWays(fields, options = { body: true }) {
      const server = await serve(play.json('ok'));
      let line;
      const next = (event) => event.type === 'request' && (line = toCurl(event.request, options));
      const service = new NetworkService({ baseURL: server.url, observers: [{ next }] });
      await service.request(endpoint({ path: 'a', ...fields }));
      await promisify(execFile)(findProgram(shell, shell), ['-c', line], {
        cwd: folder.path,
        env: { PATH: process.env.PATH, HOME: folder.path },
        timeout: 10_000,
      });
      return server.requests;
    }

    const essence = ({ method, url, body, headers }) => ({
      method,
      url,
      body: body.toString('latin1'),
      type: headers['content-type'],
      note: headers['x-note'],
    });

    for (const [title, fields] of Object.entries({
      'text with quotes, $ and line breaks': { method: 'POST', body: `${awkward}\n\r\n\tend\n` },
      'JSON with the same': { method: 'PUT', body: { text: `${awkward}\n` } },
      'a form': { method: 'POST', body: new URLSearchParams({ text: awkward }) },
      'text that starts with @': { method: 'POST', body: '@notes.txt' },
      'an empty text': { method: 'POST', body: '' },
      'a POST with no body': { method: 'POST' },
      'a HEAD': { method: 'HEAD' },
      'a URL with quotes and brackets': {
        path: "it's/$a",
        query: { a: { b: [awkward, '{1,2}'] } },
      },
      'a header with quotes and $': { headers: { 'X-Note': awkward.slice(0, -2) } },
      'an empty header': { headers: { 'X-Note': '' } },
    })) {
      it(`sends ${title} as netkeel did, and runs nothing else`, async () => {
        const [own, curl] = await sendBothWays(fields);
        expect(essence(curl)).to.deep.equal(essence(own));
        expect(readdirSync(folder.path)).to.deep.equal([]);
      });
    }

    it('takes a binary body from body.bin', async () => {
      const body = Buffer.from([0, 255, 10, 13]);
      writeFileSync(join(folder.path, 'body.bin'), body);
      const [own, curl] = await sendBothWays({ method: 'POST', body });
      expect(essence(curl)).to.deep.equal(essence(own));
    });

    it('sends no secret, and no body unless asked', async () => {
      const headers = { Authorization: 'Bearer hunter2', Cookie: 'id=hunter2' };
      const fields = { method: 'POST', headers, query: { token: 'hunter2' }, body: 'private' };
      const [, curl] = await sendBothWays(fields, {});
      expect(JSON.stringify([curl.url, curl.headers])).not.to.include('hunter2');
      expect(curl.body).to.have.length(0);
    });
  });
}
