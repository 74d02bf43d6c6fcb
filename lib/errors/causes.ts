import { Redactor } from './redactor.js';

/** What foreign errors may carry. */
export interface Cause {
  readonly name?: unknown;
  readonly message?: unknown;
  readonly code?: unknown;
  readonly status?: unknown;
  readonly syscall?: unknown;
  readonly cause?: unknown;
  readonly errors?: unknown;
  readonly response?: { readonly status?: unknown; readonly statusCode?: unknown } | null;
}

/** `error` and its causes, outermost first. Bounded, since causes can form a ring. */
export function causesOf(error: unknown): Cause[] {
  const causes: Cause[] = [];
  for (let next = error; next && typeof next === 'object' && causes.length < 8;) {
    causes.push(next);
    next = (next as Cause).cause;
  }
  return causes;
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  const message = (error as Cause | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** Whether `error` or a cause has a whole request hung on it, as those of HTTP libraries do. */
export function holdsRequest(error: unknown): boolean {
  const fields = ['request', 'options', 'config', 'isAxiosError'];
  return causesOf(error).some((cause) => fields.some((field) => field in cause));
}

/** A copy that is safe to print, with only the code and the masked message. */
export function bareCopy(error: Cause): Error {
  const message = new Redactor().text(messageOf(error));
  return Object.assign(new Error(message), error.code ? { code: error.code } : {});
}
