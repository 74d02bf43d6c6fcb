import { endpoint, NetworkService } from 'netkeel';

/** Calls an endpoint whose answer is exactly `chunks`, with no header but the given ones. */
export function answered(chunks, { status = 200, type, headers, ...fields } = {}) {
  const body = [chunks].flat().map((chunk) => Buffer.from(chunk));
  const head = { ...(type === undefined ? {} : { 'content-type': type }), ...headers };
  const transport = { send: async () => ({ status, headers: head, body }) };
  const service = new NetworkService({ baseURL: 'https://api.test', transport });
  return service.request(endpoint({ path: 'a', ...fields }));
}

/** `bytes` in pieces, cut at each of `offsets`. */
export function cutAt(bytes, offsets) {
  const cuts = offsets.map((offset) => offset % (bytes.length + 1)).sort((a, b) => a - b);
  return [0, ...cuts].map((start, index) => bytes.subarray(start, cuts[index]));
}
