import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { PhotoNotFound } from '../../app/photos/photo-not-found.js';
import { PhotoService } from '../../app/photos/photo-service.js';
import { SessionService } from '../../app/session/session-service.js';
import type { Step } from '../stage.js';

/** The schema checks the answer, and gives the value its type. */
export const typedCall: Step = {
  title: 'Sign in, and make a typed call',
  async run({ container }) {
    await container.get(SessionService).signIn();
    const photo = await container.get(PhotoService).photo(7);

    assert.equal(photo.id, 7);
    return `"${photo.title}", checked by zod; takenAt is a Date: ${photo.takenAt.toDateString()}`;
  },
};

/** A second refresh would spend the same refresh token again, and so sign the user out. */
export const expiredToken: Step = {
  title: '50 parallel calls meet an expired token',
  async run({ container, backEnd, narrator }) {
    const photos = container.get(PhotoService);
    const ids = Array.from({ length: 50 }, (_, index) => (index % 48) + 1);
    backEnd.faults.expireTokens();
    const found = await narrator.sumUp(() => Promise.all(ids.map((id) => photos.photo(id))));

    const refused = narrator.statuses.filter((status) => status === 401).length;
    const { refreshesGranted, refreshesRefused } = backEnd.counters;
    assert.deepEqual(
      { ids: found.map(({ id }) => id), refused, refreshesGranted, refreshesRefused },
      { ids, refused: 50, refreshesGranted: 1, refreshesRefused: 0 },
    );
    return `${refused} refused, ${refreshesGranted} refresh by oidc-provider's own count, ${found.length} photos`;
  },
};

/** The standard chains retry a GET, with a backoff. */
export const retry: Step = {
  title: 'The server answers 503 twice',
  async run({ container, backEnd, narrator }) {
    backEnd.faults.failNext(2);
    const photo = await container.get(PhotoService).photo(20);

    assert.deepEqual(narrator.statuses, [503, 503, 200]);
    return `the caller saw only "${photo.title}"`;
  },
};

/** `errorForStatus` turns a status into an error of the app. */
export const notFound: Step = {
  title: "A 404 becomes the endpoint's own error",
  async run({ container, narrator }) {
    await assert.rejects(container.get(PhotoService).photo(999), PhotoNotFound);

    assert.deepEqual(narrator.statuses, [404]);
    return 'the caller caught a PhotoNotFound, and nothing was retried';
  },
};

/** Every request is a promise with `cancel()`. */
export const cancel: Step = {
  title: 'A slow call is cancelled',
  async run({ container, backEnd, narrator }) {
    backEnd.faults.delayAnswers(10_000);
    const request = container.get(PhotoService).photo(1);
    await sleep(300);
    request.cancel();
    backEnd.faults.delayAnswers(0);

    await assert.rejects(request, { kind: 'cancelled' });
    assert.equal(narrator.events('request').length, 1);
    return 'it ended at once, though the server would have taken 10 s';
  },
};
