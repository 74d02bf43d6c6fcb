import { STATUS_CODES } from 'node:http';
import { isNetworkError, type NetworkEvent } from 'netkeel';
import { paint } from './paint.js';

function describeError(error: unknown): string {
  if (!isNetworkError(error)) return String(error);
  if (error.status && error.detail) return `"${error.detail}"`;
  return error.detail ? `${error.kind}: ${error.detail}` : error.kind;
}

/** An event in a few words. */
export function describeEvent(event: NetworkEvent): string {
  switch (event.type) {
    case 'request': {
      const { pathname, search } = new URL(event.url);
      const attempt = event.attempt > 1 ? paint('dim', `  attempt ${event.attempt}`) : '';
      return `→ ${event.method} ${pathname}${search}${attempt}`;
    }
    case 'response': {
      const status = `← ${event.status} ${STATUS_CODES[event.status] ?? ''}`;
      return paint(event.status < 400 ? 'green' : 'yellow', status);
    }
    case 'retry': {
      const when = event.delay > 0 ? `in ${Math.round(event.delay)} ms` : 'now';
      return `↻ again ${when}, after ${describeError(event.error)}`;
    }
    case 'failure':
      return paint('red', `× ${describeError(event.error)}`);
  }
}
