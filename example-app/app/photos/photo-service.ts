import {
  NetworkService,
  paginate,
  paging,
  type CallOptions,
  type CancellableRequest,
} from 'netkeel';
import { networkService } from 'netkeel/inversify';
import { PhotoEndpoint } from './photo-endpoint.js';
import type { NewPhoto, Photo } from './photo.js';

/** One page of the library. */
export interface PhotoPage {
  readonly photos: Photo[];
  readonly pageCount: number;
}

/** Reads and adds photos. Tokens, refreshes and retries are the chains' job, and not seen here. */
@networkService()
export class PhotoService extends NetworkService {
  /** One photo. Fails with `PhotoNotFound` if there is none. */
  photo(id: number): CancellableRequest<Photo> {
    return this.request(PhotoEndpoint.fetch(id));
  }

  /** The page with this number, from 1. */
  async page(number: number, size: number, options?: CallOptions): Promise<PhotoPage> {
    const { data, headers } = await this.requestResponse(PhotoEndpoint.page(number, size), options);
    return { photos: data, pageCount: Math.ceil(Number(headers.get('x-total-count')) / size) };
  }

  /** Every page, each fetched when the loop asks for it. */
  pages(size: number): AsyncIterable<Photo[]> {
    return paginate(this, PhotoEndpoint.page(1, size), paging.linkHeader());
  }

  /** Adds a photo. If the token has expired, the picture is sent again whole. */
  upload(photo: NewPhoto, options?: CallOptions): CancellableRequest<Photo> {
    return this.request(PhotoEndpoint.upload(photo), options);
  }
}
