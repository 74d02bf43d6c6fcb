import type { ServerResponse } from 'node:http';
import busboy from 'busboy';
import { pace } from './pace.js';
import type { Image } from './sample-library.js';

/** The largest image that is accepted. */
export const maxImageBytes = 32 * 1024 * 1024;

/** The two fields of an upload. */
export interface UploadForm {
  title?: string;
  image?: Image & { readonly filename: string | undefined; readonly isTooLarge: boolean };
}

/** Reads the form that `response` answers, at the given rate. Rejects if malformed or cut off. */
export function readUploadForm(response: ServerResponse, bytesPerSecond: number) {
  const request = response.req;
  return new Promise<UploadForm>((resolve, reject) => {
    const form: UploadForm = {};
    const parser = busboy({
      headers: request.headers,
      defParamCharset: 'utf8',
      // busboy calls a file cut off as soon as it reaches the limit.
      limits: { fileSize: maxImageBytes + 1 },
    });

    parser.on('field', (name, value) => {
      if (name === 'title') form.title = value;
    });
    parser.on('file', (name, file, { filename, mimeType: contentType }) => {
      file.on('error', reject);
      if (name !== 'image') return void file.resume();
      const chunks: Buffer[] = [];
      file.on('data', (chunk: Buffer) => chunks.push(chunk));
      file.on('end', () => {
        const bytes = Buffer.concat(chunks);
        form.image = { filename, contentType, bytes, isTooLarge: file.truncated === true };
      });
    });

    // Unlike pipeline(), pipe() leaves the socket open after a bad form, so a 400 can be sent.
    const paced = pace(bytesPerSecond);
    const fail = (error: Error) => {
      request.unpipe(paced).resume();
      paced.destroy();
      reject(error);
    };
    response.once('close', () => fail(new Error('the connection closed')));
    parser.on('error', fail).on('close', () => resolve(form));
    request.pipe(paced).pipe(parser);
  });
}
