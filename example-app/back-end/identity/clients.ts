/** The photo app itself. It has no secret, and a page on any origin may use it. */
export const publicClient = { clientId: 'photo-app' } as const;

/**
 * A server-side client with the client-credentials and refresh grants. It may send its secret in
 * a Basic header or in the body. The secret has characters that must be form-encoded in both
 * places (RFC 6749, section 2.3.1).
 */
export const confidentialClient = {
  clientId: 'photo-worker',
  clientSecret: 'demo secret: 100% public+harmless',
} as const;
