import { NetworkService, type CallOptions, type CancellableRequest } from 'netkeel';
import { networkService } from 'netkeel/inversify';
import { AlbumEndpoint } from './album-endpoint.js';
import type { Album } from './album.js';

/** Reads albums. */
@networkService()
export class AlbumService extends NetworkService {
  /** Every album. While the server cannot be reached, the call waits for it. */
  albums(options?: CallOptions): CancellableRequest<Album[]> {
    return this.request(AlbumEndpoint.list(), options);
  }
}
