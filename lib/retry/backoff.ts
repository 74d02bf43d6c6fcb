import { checkNumber } from '../errors/check-number.js';

/** Gives the wait in ms before a retry, from the retry's number, which starts at 1. */
export type Backoff = (retry: number) => number;

/** Ready-made {@link (Backoff:type)} functions. */
export const Backoff = {
  /** Waits `delay` ms before every retry. */
  constant(delay: number): Backoff {
    checkNumber('delay', delay);
    return () => delay;
  },

  /** Waits `step` ms, then twice that, then three times that. */
  linear(step: number): Backoff {
    checkNumber('step', step);
    return (retry) => step * retry;
  },

  /**
   * Doubles the wait from `initial` (300 ms) up to `max` (30,000 ms). With `jitter` (the default),
   * each wait is drawn from between half of that and all of it, so that clients spread out.
   */
  exponential(options: { initial?: number; max?: number; jitter?: boolean } = {}): Backoff {
    const { initial = 300, max = 30_000, jitter = true } = options;
    checkNumber('initial', initial);
    checkNumber('max', max);
    return (retry) => {
      const delay = Math.min(max, initial * 2 ** Math.min(retry - 1, 64));
      return jitter ? Math.round((delay * (1 + Math.random())) / 2) : delay;
    };
  },
};
