import { networkError, type NetworkError } from '../errors/network-error.js';
import { concatenate } from './chunks.js';

/** The most that one line or event may hold. */
export const maxRecordBytes = 16 * 2 ** 20;

export function recordTooLarge(): NetworkError {
  return networkError('tooLarge', 'one line or event is over 16 MiB');
}

/** Cuts bytes into lines at LF, CRLF or CR, wherever the chunks happen to end. */
export class LineSplitter {
  #pieces: Uint8Array[] = [];
  #length = 0;
  #previous = 0;

  /** The lines that `chunk` completes, without their ends. */
  *push(chunk: Uint8Array): Generator<Uint8Array> {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index];
      if (byte !== 10 && byte !== 13) continue;
      if (byte === 13 || (chunk[index - 1] ?? this.#previous) !== 13) {
        this.#keep(chunk.subarray(start, index));
        yield this.#take();
      }
      start = index + 1;
    }
    if (start < chunk.length) this.#keep(chunk.subarray(start));
    this.#previous = chunk.at(-1) ?? this.#previous;
  }

  /** What has come since the last line end. */
  #take(): Uint8Array {
    const line = concatenate(this.#pieces);
    this.#pieces = [];
    this.#length = 0;
    return line;
  }

  #keep(piece: Uint8Array): void {
    this.#length += piece.length;
    if (this.#length > maxRecordBytes) throw recordTooLarge();
    this.#pieces.push(piece);
  }
}
