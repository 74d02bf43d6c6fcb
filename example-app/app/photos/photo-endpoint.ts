import { decode, endpoint, Multipart, Part } from 'netkeel';
import { PhotoNotFound } from './photo-not-found.js';
import { Photo, type NewPhoto } from './photo.js';

/** The calls about photos. Each is a plain value: making one sends nothing. */
export const PhotoEndpoint = {
  fetch: (id: number) =>
    endpoint({
      path: 'photos/{id}',
      pathParams: { id },
      authorization: 'bearer',
      response: decode.json(Photo),
      errorForStatus: (status, cause) =>
        status === 404 ? new PhotoNotFound(id, { cause }) : undefined,
    }),

  /** Newest first. The answer's `Link` header leads to the next page. */
  page: (number: number, size: number) =>
    endpoint({
      path: 'photos',
      query: { _page: number, _limit: size, _sort: 'takenAt', _order: 'desc' },
      authorization: 'bearer',
      waitsForConnectivity: true,
      response: decode.json(Photo.array()),
    }),

  upload: ({ albumId, title, image }: NewPhoto) =>
    endpoint({
      method: 'POST',
      path: 'albums/{albumId}/uploads',
      pathParams: { albumId },
      authorization: 'bearer',
      body: new Multipart('form-data', [Part.field('title', title), Part.file('image', image)]),
      response: decode.json(Photo),
    }),
};
