import { createHash } from 'node:crypto';
import { pipeline, Readable } from 'node:stream';
import type { Request, RequestHandler } from 'express';
import type { FaultSwitch } from '../fault-switch.js';
import { pace } from './pace.js';
import { drawPanorama } from './panorama.js';

/** Sends the panorama in about a second, whole or from where a broken transfer stopped. */
export function downloadRoute(faults: FaultSwitch): RequestHandler {
  const file = drawPanorama();
  const etag = `"${createHash('sha256').update(file).digest('hex')}"`;

  return (request, response) => {
    response.set({ ETag: etag, 'Accept-Ranges': 'bytes' });
    if (request.fresh) {
      response.status(304).end();
      return;
    }

    const range = requestedRange(request, file.length, etag);
    if (range === 'unsatisfiable') {
      response.status(416).set('Content-Range', `bytes */${file.length}`).end();
      return;
    }
    if (range) {
      response.status(206).set('Content-Range', `bytes ${range.start}-${range.end}/${file.length}`);
    }

    const body = range ? file.subarray(range.start, range.end + 1) : file;
    response.attachment('panorama.bmp').type('image/bmp');
    response.set('Content-Length', String(body.length));
    if (request.method === 'HEAD') {
      response.end();
    } else if (faults.takeDownloadStall()) {
      const half = body.subarray(0, Math.ceil(body.length / 2));
      Readable.from(half).pipe(pace(file.length)).pipe(response, { end: false });
    } else {
      // The only possible failure is that the client went away, which needs no answer.
      pipeline(Readable.from(body), pace(file.length), response, () => undefined);
    }
  };
}

/** The one byte range to send, or `undefined` for the whole file (RFC 9110, section 14.2). */
function requestedRange(request: Request, size: number, etag: string) {
  if ((request.get('If-Range') ?? etag) !== etag) return undefined;
  const ranges = request.range(size);
  if (ranges === -1) return 'unsatisfiable';
  const isSingle = typeof ranges === 'object' && ranges.type === 'bytes' && ranges.length === 1;
  return isSingle ? ranges[0] : undefined;
}
