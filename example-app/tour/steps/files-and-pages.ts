import assert from 'node:assert/strict';
import { openAsBlob } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { download } from 'netkeel/node';
import { ImageEndpoint } from '../../app/images/image-endpoint.js';
import { ImageService } from '../../app/images/image-service.js';
import { PhotoService } from '../../app/photos/photo-service.js';
import { drawPanorama } from '../../back-end/api/panorama.js';
import { paint } from '../paint.js';
import type { Step } from '../stage.js';

/** Pages are fetched as the loop asks for them. */
export const pagedList: Step = {
  title: 'A paged list, by its Link headers',
  async run({ container, narrator }) {
    const ids = new Set<number>();
    for await (const photos of container.get(PhotoService).pages(20)) {
      for (const { id } of photos) ids.add(id);
    }

    assert.equal(ids.size, 48);
    assert.deepEqual(narrator.statuses, [200, 200, 200]);
    return `${ids.size} photos in ${narrator.statuses.length} pages, from one for-await loop`;
  },
};

/** `download` goes on from where a transfer broke. */
export const downloadFile: Step = {
  title: 'A download that is cut off halfway',
  async run({ container, backEnd: { faults }, narrator, folder }) {
    let cut: Promise<void> | undefined;
    const cutConnection = async () => {
      narrator.note(paint('dim', '(the tour cuts the connection)'));
      await faults.goDown();
      await faults.comeBack();
    };

    faults.stallNextDownload();
    const images = container.get(ImageService);
    const path = await download(images, ImageEndpoint.panorama(), join(folder, 'panorama.bmp'), {
      onDownloadProgress(progress) {
        narrator.progressBar.draw(progress);
        if (progress.loaded * 2 >= (progress.total ?? Infinity)) cut ??= cutConnection();
      },
    });
    await cut;

    assert.deepEqual(narrator.statuses, [200, 206]);
    assert.ok(drawPanorama().equals(await readFile(path)), 'the file differs from the original');
    return 'it went on from where it broke, and the file equals the original';
  },
};

/** A body from a file can be sent again, so an upload survives a 401 as any call does. */
export const uploadFile: Step = {
  title: 'An upload of that file meets an expired token',
  async run({ container, backEnd, narrator, folder }) {
    const path = join(folder, 'panorama.bmp');
    const image = await openAsBlob(path, { type: 'image/bmp' });
    backEnd.faults.expireTokens();
    const photo = await container
      .get(PhotoService)
      .upload(
        { albumId: 1, title: 'Panorama', image },
        { onUploadProgress: (progress) => narrator.progressBar.draw(progress) },
      );
    assert.deepEqual(narrator.statuses, [401, 200, 201]);

    const stored = await container.get(ImageService).image(photo);
    const isSame = Buffer.from(await stored.arrayBuffer()).equals(await readFile(path));
    assert.ok(isSame, 'the stored picture differs from the file');
    return `it was sent again whole: photo ${photo.id} has all ${stored.size} bytes of the file`;
  },
};
