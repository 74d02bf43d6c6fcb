import type { TransportRequest } from './transport.js';
import { uploadChunks } from './upload.js';

/** The body as a browser can send it. Few can send a stream, so that is read to its end first. */
export async function browserBody(request: TransportRequest): Promise<Blob | Uint8Array | null> {
  const { body } = request;
  if (!body || body instanceof Uint8Array || body instanceof Blob) return body ?? null;
  const chunks: Uint8Array[] = [];
  for await (const chunk of uploadChunks({ ...request, onUploadProgress: undefined })) {
    chunks.push(chunk);
  }
  return new Blob(chunks as BlobPart[]);
}
