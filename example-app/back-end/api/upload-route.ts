import { randomUUID } from 'node:crypto';
import type { RequestHandler } from 'express';
import type { FaultSwitch } from '../fault-switch.js';
import type { Library, Photo } from './sample-library.js';
import { maxImageBytes, readUploadForm, type UploadForm } from './upload-form.js';

/** Adds a photo to an album, from a multipart form with an `image` file and an optional `title`. */
export function uploadRoute(library: Library, faults: FaultSwitch): RequestHandler<{ id: string }> {
  return (request, response, next) => {
    const refuse = (status: number, message: string) => {
      response.status(status).json({ message });
    };

    const albumId = Number(request.params.id);
    if (!library.albums.some(({ id }) => id === albumId)) {
      refuse(404, 'no such album');
      return;
    }

    const save = ({ title, image }: UploadForm) => {
      if (!image) {
        refuse(400, 'the form has no file named "image"');
        return;
      }
      if (image.isTooLarge) {
        refuse(413, `an image may have ${maxImageBytes} bytes at most`);
        return;
      }
      if (!image.contentType.startsWith('image/')) {
        refuse(415, 'the file is not an image');
        return;
      }

      const imageId = randomUUID();
      const photo: Photo = {
        id: Math.max(0, ...library.photos.map(({ id }) => id)) + 1,
        albumId,
        title: title ?? image.filename ?? 'Untitled',
        takenAt: new Date().toISOString(),
        favorite: false,
        imagePath: `images/${imageId}`,
      };
      library.images.set(imageId, image);
      library.photos.push(photo);
      response.status(201).location(`/v1/photos/${photo.id}`).json(photo);
    };

    readUploadForm(response, faults.uploadBytesPerSecond)
      .then(save, () => refuse(400, 'the body is not a whole multipart form'))
      .catch(next);
  };
}
