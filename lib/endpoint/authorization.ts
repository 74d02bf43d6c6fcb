import { networkError } from '../errors/network-error.js';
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

/** The header for a user and password, in UTF-8 (RFC 7617). */
export function basicAuthorization(user: string, password: string): Record<string, string> {
  if (user.includes(':')) {
    throw networkError('invalidRequest', 'the user of basic authorization cannot hold a colon');
  }
  const bytes = new TextEncoder().encode(`${user}:${password}`);
  return { Authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` };
}
