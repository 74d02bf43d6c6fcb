import { endpoint } from 'netkeel';
import type { Photo } from '../photos/photo.js';

/** The calls that fetch pictures. */
export const ImageEndpoint = {
  fetch: ({ imagePath }: Photo) =>
    endpoint({
      // A path that leaves the base URL is refused, so the token cannot be led elsewhere.
      path: imagePath,
      authorization: 'bearer',
      waitsForConnectivity: true,
      // Any function of the response is a decoder.
      response: ({ body, headers }) =>
        new Blob([body], { type: headers.get('content-type') ?? '' }),
    }),

  /** A large file, for `download` from `netkeel/node`. */
  panorama: () => endpoint({ path: 'downloads/panorama.bmp', authorization: 'bearer' }),
};
