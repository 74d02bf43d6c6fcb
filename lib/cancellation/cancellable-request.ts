/** The promise of a call's result. */
export interface CancellableRequest<Value> extends Promise<Value> {
  /** Ends the call at once with a `cancelled` error. It does nothing once the call is over. */
  readonly cancel: () => void;
}

/** Adds `cancel` to a promise, so that cancelling is never an unhandled rejection. */
export function cancellable<Value>(
  promise: Promise<Value>,
  cancel: () => void,
): CancellableRequest<Value> {
  const request = promise as Promise<Value> & { cancel: () => void };
  const cancelQuietly = () => {
    promise.catch(() => undefined);
    cancel();
  };
  request.cancel = cancelQuietly;
  return request;
}
