import type { Endpoint } from '../endpoint/endpoint.js';
import { nameEndpoint } from '../endpoint/name-endpoint.js';
import type { CallOptions } from '../service/call-options.js';
import { asSentBy, type NetworkService } from '../service/network-service.js';
import type { PagingStrategy } from './paging.js';

/** The decoded pages, each fetched when the loop asks for it. `options` apply to each call. */
export async function* paginate<Page>(
  service: NetworkService,
  endpoint: Endpoint<Page>,
  strategy: PagingStrategy<NoInfer<Page>, unknown>,
  options?: CallOptions,
): AsyncGenerator<Page, void, undefined> {
  try {
    const first = asSentBy(service, endpoint);
    yield* strategy.pages(first, (page) => service.requestResponse(page, options));
  } catch (error) {
    throw nameEndpoint(error, endpoint);
  }
}

/** The items of all pages. A page is fetched when the loop has used up the one before. */
export async function* paginateItems<Page, Item>(
  service: NetworkService,
  endpoint: Endpoint<Page>,
  strategy: PagingStrategy<NoInfer<Page>, Item>,
  options?: CallOptions,
): AsyncGenerator<Item, void, undefined> {
  try {
    for await (const page of paginate(service, endpoint, strategy, options)) {
      yield* strategy.items(page);
    }
  } catch (error) {
    throw nameEndpoint(error, endpoint);
  }
}
