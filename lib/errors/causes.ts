/** What foreign errors may carry. */
export interface Cause {
  readonly name?: unknown;
  readonly message?: unknown;
  readonly code?: unknown;
  readonly status?: unknown;
  readonly syscall?: unknown;
  readonly cause?: unknown;
  readonly errors?: unknown;
  readonly isAxiosError?: unknown;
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

/** A copy with only the message and the code: HTTP libraries hang whole requests on errors. */
export function bareCopy(error: Cause): Error {
  return Object.assign(new Error(messageOf(error)), error.code ? { code: error.code } : {});
}
