import { basicAuthorization } from '../endpoint/authorization.js';

/** Common headers as records, for `headers` and `HeaderRequestAdapter`. */
export const RequestHeaders = {
  /** The media types that the app can read. */
  accept: (...types: string[]): Record<string, string> => ({ Accept: types.join(', ') }),

  /** The media type of the body. */
  contentType: (type: string): Record<string, string> => ({ 'Content-Type': type }),

  /** The user's languages, the best first. */
  acceptLanguage: (...languages: string[]): Record<string, string> => ({
    'Accept-Language': languages
      .map((tag, rank) =>
        rank === 0 || tag.includes(';') ? tag : `${tag};q=0.${Math.max(1, 10 - rank)}`,
      )
      .join(', '),
  }),

  /** The app's name and version. Browsers ignore it, or send a preflight for it. */
  userAgent: (value: string): Record<string, string> => ({ 'User-Agent': value }),

  /** The screen's pixel density, for servers that pick an image size by it. */
  dpi: (scale: number | string): Record<string, string> => ({ dpi: String(scale) }),

  /** A user and password, in UTF-8 (RFC 7617). */
  basicAuthorization,
};
