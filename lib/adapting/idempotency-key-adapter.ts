import type { AdaptiveRequest } from '../endpoint/adaptive-request.js';
import type { RequestAdapter } from './request-adapting-service.js';

/** A version 4 UUID. `crypto.randomUUID` is missing on pages that are served without TLS. */
function randomKey(): string {
  const digits = crypto.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (slot, index: number) => {
    const digit = digits[index] ?? 0;
    return (slot === 'x' ? digit % 16 : 8 + (digit % 4)).toString(16);
  });
}

/**
 * Gives each POST and PATCH one `Idempotency-Key` for all its attempts, which lets it be retried.
 * Use it only with a server that honours the header. A key that the app has set is kept.
 */
export class IdempotencyKeyAdapter implements RequestAdapter {
  adapt(request: AdaptiveRequest): void {
    const { method, state } = request;
    if ((method !== 'POST' && method !== 'PATCH') || request.getHeader('idempotency-key')) return;
    if (!state.has(this)) state.set(this, randomKey());
    request.setHeader('idempotency-key', state.get(this) as string);
  }
}
