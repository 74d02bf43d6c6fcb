import { createReadStream, openAsBlob } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { expect } from 'chai';
import { endpoint, Multipart, Part } from 'netkeel';
import { readForm } from '../multipart/read-form.js';
import { failureOf } from '../support/expectations.js';
import { play, serve } from '../support/fault-server.js';
import { transports } from '../support/transports.js';
import { expiringSession } from './expiring-session.js';
import { useFolder } from './use-folder.js';

const image = Buffer.from(Uint8Array.from({ length: 400_000 }, (_, index) => index % 251));

for (const [name, make] of Object.entries(transports)) {
  describe(`An upload on ${name}`, () => {
    const inFolder = useFolder();
    let path, session, server, transport, progress;
    beforeEach(async () => {
      await writeFile((path = inFolder('photo.png')), image);
      session = expiringSession();
      server = await serve(session.guard(play.json('saved', 201)));
      transport = make();
      progress = [];
    });
    afterEach(() => transport.close?.());

    const upload = (body) =>
      session
        .service({ baseURL: server.url, transport })
        .request(endpoint({ method: 'POST', path: 'photos', body }), {
          onUploadProgress: (step) => progress.push(step),
        });
    const onDisk = () => openAsBlob(path, { type: 'image/png' });

    for (const [title, source, total] of [
      ['bytes', () => image, image.length],
      ['a Blob', () => new Blob([image]), image.length],
      ['a file on disk', onDisk, image.length],
      ['a function of a Node stream', () => () => createReadStream(path)],
      ['a function of a web stream', () => () => new Blob([image]).stream()],
    ]) {
      it(`from ${title} is replayed whole after a 401, with progress`, async () => {
        session.expire();
        expect(await upload(await source())).to.equal('saved');
        expect(server.requests.map(({ body }) => body.equals(image))).to.eql([true, true]);
        expect(session.refreshes).to.equal(1);
        expect(progress.at(-1)).to.eql({ loaded: image.length, total });
      });
    }

    for (const [title, wrap] of Object.entries({
      Multipart: (file) =>
        new Multipart('form-data', [
          Part.field('title', 'Été'),
          Part.file('photo', file, { filename: '海.png' }),
        ]),
      FormData(file) {
        const form = new FormData();
        form.append('title', 'Été');
        form.append('photo', file, '海.png');
        return form;
      },
    })) {
      it(`of an image on disk in a ${title} is replayed whole after a 401`, async () => {
        session.expire();
        await upload(wrap(await onDisk()));
        const [refused, replay] = server.requests;
        const [field, { bytes, ...file }] = await readForm(replay);
        expect(field).to.eql({ name: 'title', value: 'Été' });
        expect(file).to.eql({ name: 'photo', filename: '海.png', type: 'image/png' });
        expect([bytes.equals(image), replay.body.equals(refused.body)]).to.eql([true, true]);
        expect(replay.headers['content-length']).to.equal(String(replay.body.length));
      });
    }

    it('is replayed whole when the 401 comes before the body was read', async () => {
      const accepting = server;
      const pass = (request, response) => accepting.server.emit('request', request, response);
      server = await serve(session.guard(pass), { readBody: false });
      session.expire();
      await upload(await onDisk());
      expect(accepting.requests.map(({ body }) => body.equals(image))).to.eql([true]);
    });

    it('from a bare stream goes out once, and is never sent again as an empty body', async () => {
      const stream = createReadStream(path);
      await upload(stream);
      await failureOf(upload(stream), { kind: 'invalidRequest' }, /function/);
      expect(server.requests.map(({ body }) => body.equals(image))).to.eql([true]);
    });

    it("from a bare stream fails with the server's 401, and says to pass a function", async () => {
      session.expire();
      await failureOf(upload(createReadStream(path)), { kind: 'noAuth', attempts: 1 }, /function/);
    });

    it('fails as invalidRequest for a file that is missing, or has gone since', async () => {
      const blob = await onDisk();
      await rm(path);
      await failureOf(upload(createReadStream(path)), { kind: 'invalidRequest' }, /ENOENT/);
      await failureOf(upload(blob), { kind: 'invalidRequest' }, /unreadable/);
      expect(server.requests).to.have.length(0);
    });
  });
}
