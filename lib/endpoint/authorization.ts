import type { Endpoint } from './endpoint.js';

/** The header and scheme that an endpoint's token goes in, or `undefined` if it needs none. */
export function tokenPlacement({
  authorization = 'none',
}: Endpoint): { header: string; prefix: string } | undefined {
  if (authorization === 'none') return undefined;
  if (typeof authorization === 'string') {
    return { header: 'authorization', prefix: authorization === 'basic' ? 'Basic ' : 'Bearer ' };
  }
  const { header = 'authorization', scheme } = authorization;
  return { header: header.toLowerCase(), prefix: scheme ? `${scheme} ` : '' };
}
