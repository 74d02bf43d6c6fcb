/**
 * What every store must do, as scenarios on two stores with the same key and the result of each.
 * They use nothing from outside, so that they can also be sent to a browser.
 */
export const storeContract = [
  {
    title: 'saves and removes only in place of the expected record',
    run: async (one, other) => [
      (await one.read()) === undefined,
      await one.replace('', 'wrong'),
      await one.replace(undefined, 'é'),
      await other.replace(undefined, 'wrong'),
      await other.replace('e', undefined),
      await other.read(),
      await other.replace('é', undefined),
      (await one.read()) === undefined,
    ],
    result: [true, false, true, false, false, 'é', true, true],
  },
  {
    title: 'lets one of two racing saves win',
    run: async (one, other) =>
      (await Promise.all([one.replace(undefined, 'a'), other.replace(undefined, 'b')])).sort(),
    result: [false, true],
  },
  {
    title: 'lends the lock to one holder at a time',
    run: async (one, other) => {
      await one.replace(undefined, '0');
      const increment = async (store) => {
        const release = await store.lock(new AbortController().signal);
        const count = await store.read();
        await store.replace(count, String(Number(count) + 1));
        release();
      };
      await Promise.all([one, other, one, other, one, other].map(increment));
      return one.read();
    },
    result: '6',
  },
  {
    title: 'passes over a waiter whose signal aborts',
    run: async (one, other) => {
      const release = await one.lock(new AbortController().signal);
      const controller = new AbortController();
      const waiter = other.lock(controller.signal).catch((reason) => reason);
      controller.abort('gave up');
      const outcome = await waiter;
      release();
      (await other.lock(new AbortController().signal))();
      return outcome;
    },
    result: 'gave up',
  },
  {
    title: 'tells a watcher of a change',
    run: async (one, other) => {
      let stop;
      const heard = new Promise((resolve) => {
        stop = other.watch(() => other.read().then((text) => text && resolve(text)));
      });
      await one.replace(undefined, 'news');
      return heard.finally(stop);
    },
    result: 'news',
  },
];
