import type { Progress } from 'netkeel';
import { paint } from './paint.js';

const width = 28;
const mebibytes = (bytes: number) => (bytes / 2 ** 20).toFixed(1);

/** Shows a transfer: on a terminal as one line that grows, in a pipe as a line for each quarter. */
export class ProgressBar {
  #quarter = 0;
  #isMidLine = false;

  /** Draws how far the transfer has come. */
  draw({ loaded, total }: Progress): void {
    if (!total) return;
    const share = loaded / total;
    const filled = Math.floor(share * width);
    const bar = paint('cyan', '█'.repeat(filled)) + paint('dim', '░'.repeat(width - filled));
    const percent = String(Math.floor(share * 100)).padStart(3);
    const line = `${' '.repeat(17)}${bar} ${percent}%  ${mebibytes(loaded)} of ${mebibytes(total)} MiB`;

    const quarter = Math.floor(share * 4);
    if (process.stdout.isTTY) {
      process.stdout.write(`\r${line}`);
      this.#isMidLine = true;
    } else if (quarter > this.#quarter) {
      console.log(line);
    }
    this.#quarter = quarter;
    if (share === 1) this.endLine();
  }

  /** Leaves the bar as it stands, so that other output can follow. */
  endLine(): void {
    if (this.#isMidLine) process.stdout.write('\n');
    this.#isMidLine = false;
  }
}
