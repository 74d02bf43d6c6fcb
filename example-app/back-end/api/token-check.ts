import type { RequestHandler } from 'express';
import type { IdentityProvider } from '../identity/identity-provider.js';

/** Answers 401 (RFC 6750, section 3) unless the identity provider accepts the bearer token. */
export function requireToken(identityProvider: IdentityProvider): RequestHandler {
  return (request, response, next) => {
    const refuse = (challenge: string, message: string) => {
      response.status(401).set('WWW-Authenticate', challenge).json({ message });
    };

    const token = /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
    if (token === undefined) {
      refuse('Bearer', 'this call needs a bearer token');
      return;
    }

    identityProvider.checkToken(token).then((owner) => {
      if (owner !== undefined) next();
      else refuse('Bearer error="invalid_token"', 'the access token is expired or unknown');
    }, next);
  };
}
