import { Transform } from 'node:stream';

/** A stream that passes bytes on in small pieces, no faster than the given rate. */
export function pace(bytesPerSecond: number): Transform {
  // About 50 pieces a second keep a progress bar moving smoothly.
  const pieceSize = Math.ceil(bytesPerSecond / 50);
  let timer: NodeJS.Timeout | undefined;

  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      if (bytesPerSecond === Infinity) {
        done(null, chunk);
        return;
      }

      const passOn = (rest: Buffer) => {
        if (rest.length === 0) {
          done();
          return;
        }
        const piece = rest.subarray(0, pieceSize);
        timer = setTimeout(
          () => {
            this.push(piece);
            if (!this.destroyed) passOn(rest.subarray(piece.length));
          },
          (piece.length / bytesPerSecond) * 1000,
        );
      };
      passOn(chunk);
    },
    destroy(error, done) {
      clearTimeout(timer);
      done(error);
    },
  });
}
