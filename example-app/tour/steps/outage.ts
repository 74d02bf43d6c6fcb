import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReachabilityStatus } from 'netkeel';
import { NetworkTokens } from 'netkeel/inversify';
import { filter, firstValueFrom } from 'rxjs';
import { AlbumService } from '../../app/albums/album-service.js';
import { paint } from '../paint.js';
import type { Step } from '../stage.js';

/** An endpoint with `waitsForConnectivity` is held until the probe passes again. */
export const outage: Step = {
  title: 'The back end goes away, and comes back',
  async run({ container, backEnd, narrator }) {
    const reachability = container.get(NetworkTokens.ReachabilityService);
    const status$ = reachability.reachabilityStatusSubject;
    const seen: ReachabilityStatus[] = [];
    const subscription = status$.subscribe((status) => {
      seen.push(status);
      narrator.note(paint('magenta', `• reachability: ${status}`));
    });

    reachability.startMonitoring();
    try {
      await reachability.whenReachable();
      narrator.note(paint('dim', '(the tour closes the port)'));
      await backEnd.faults.goDown();
      await firstValueFrom(status$.pipe(filter((status) => status === 'notReachable')));

      narrator.note(paint('dim', '(the app asks for the albums)'));
      const comeBackSoon = async () => {
        await sleep(700);
        narrator.note(paint('dim', '(the tour opens the port)'));
        await backEnd.faults.comeBack();
      };
      const [albums] = await Promise.all([container.get(AlbumService).albums(), comeBackSoon()]);

      assert.deepEqual(seen, ['unknown', 'reachable', 'notReachable', 'reachable']);
      assert.equal(narrator.events('request').length, 1);
      return `the call waited, went out once, and brought ${albums.length} albums`;
    } finally {
      reachability.stopMonitoring();
      subscription.unsubscribe();
    }
  },
};
