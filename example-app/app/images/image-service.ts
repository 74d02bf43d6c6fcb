import { NetworkService, type CallOptions, type CancellableRequest } from 'netkeel';
import { networkService } from 'netkeel/inversify';
import type { Photo } from '../photos/photo.js';
import { ImageEndpoint } from './image-endpoint.js';

/** Fetches pictures. They need the token, so a plain `<img src>` could not load them. */
@networkService()
export class ImageService extends NetworkService {
  /** The picture of a photo. */
  image(photo: Photo, options?: CallOptions): CancellableRequest<Blob> {
    return this.request(ImageEndpoint.fetch(photo), options);
  }
}
