/** Holds the event loop for `duration` ms, as long synchronous work does. */
export function keepBusy(duration) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, duration);
}
