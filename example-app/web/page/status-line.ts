import { byId } from './elements.js';

/** A line of the page that says how something went. */
export class StatusLine {
  readonly #line: HTMLElement;

  constructor(id: string) {
    this.#line = byId(id, HTMLElement);
  }

  /** Shows plain news, or nothing for `''`. */
  say(text: string): void {
    this.#line.textContent = text;
    this.#line.classList.remove('problem');
  }

  /** Shows an error. The library's messages are written for people, and hold no secret. */
  fail(error: unknown): void {
    this.#line.textContent = error instanceof Error ? error.message : String(error);
    this.#line.classList.add('problem');
  }
}
