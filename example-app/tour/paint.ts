import { styleText } from 'node:util';

const hasColors = process.stdout.isTTY && process.stdout.hasColors();

/** Styles text on a terminal, and leaves it plain in a pipe or under `NO_COLOR`. */
export function paint(style: Parameters<typeof styleText>[0], text: string): string {
  return hasColors ? styleText(style, text) : text;
}
