import type { Request, Response, Router } from 'express';
import jsonServer from 'json-server';
import { exposeHeaders } from './cross-origin.js';
import type { Library } from './sample-library.js';

/** json-server's routes for `albums` and `photos`: read, write, filter, sort and page. */
export function dataRoutes({ albums, photos }: Library): Router {
  // json-server changes these two arrays in place, so the upload route sees the same data.
  return Object.assign(jsonServer.router({ albums, photos }), {
    render(_request: Request, response: Response) {
      // json-server has just replaced the list of exposed headers with a shorter one.
      exposeHeaders(response);
      const isMissing = response.statusCode === 404;
      response.json(isMissing ? { message: 'no such album or photo' } : response.locals.data);
    },
  });
}
