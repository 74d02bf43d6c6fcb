import type { Connectivity } from './connectivity.js';

/** Runtimes that are neither Node nor a browser may lack these, and then count as online. */
const platform = globalThis as Partial<typeof globalThis>;

export const connectivity: Connectivity = {
  isOnline: () => platform.navigator?.onLine !== false,

  watch(listener) {
    const events = ['online', 'offline'];
    for (const event of events) platform.addEventListener?.(event, listener);
    return () => {
      for (const event of events) platform.removeEventListener?.(event, listener);
    };
  },

  async statusOf(url, signal) {
    return (await fetch(url, { cache: 'no-store', redirect: 'manual', signal })).status;
  },
};
