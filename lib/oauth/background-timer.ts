import type { Timer } from '../cancellation/timer.js';

/** A timer that keeps no Node process alive. */
export function startBackgroundTimer(callback: () => void, delay: number): Timer {
  const timer = setTimeout(callback, delay);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
