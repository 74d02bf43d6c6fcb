import type { Progress } from 'netkeel';
import { paint } from './paint.js';

const width = 28;
const mebibytes = (bytes: number) => (bytes / 2 ** 20).toFixed(1);

/** Shows a transfer: on a terminal as one line that grows, in a pipe as a line for each quarter. */
export class ProgressBar {
  #quarter = 0;

  /** Draws how far the transfer has come. */
  draw({ loaded, total }: Progress): void {
    if (!total) return;
    const share = loaded / total;
    const filled = Math.floor(share * width);
    const bar = paint('cyan', '█'.repeat(filled)) + paint('dim', '░'.repeat(width - filled));
    const percent = String(Math.floor(share * 100)).padStart(3);
    const line = `${' '.repeat(17)}${bar} ${percent}%  ${mebibytes(loaded)} of ${mebibytes(total)} MiB`;

    const quarter = Math.floor(share * 4);
    if (process.stdout.isTTY) process.stdout.write(`\r${line}${share === 1 ? '\n' : ''}`);
    else if (quarter > this.#quarter) console.log(line);
    this.#quarter = quarter;
  }

  /** Frees the terminal's line for other output. The next `draw` goes below that. */
  erase(): void {
    if (process.stdout.isTTY) process.stdout.write('\r\x1b[K');
  }
}
