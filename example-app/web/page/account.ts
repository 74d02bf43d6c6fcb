import type { SessionService } from '../../app/session/session-service.js';
import { byId } from './elements.js';
import { StatusLine } from './status-line.js';

/** The sign-in and sign-out buttons. The style sheet hides what does not fit the session. */
export function showAccount(session: SessionService): void {
  const status = new StatusLine('account-status');
  const onClick = (id: string, action: () => Promise<void>) => {
    byId(id, HTMLButtonElement).addEventListener('click', () => {
      status.say('');
      action().catch((error: unknown) => status.fail(error));
    });
  };

  onClick('sign-in', () => session.signIn());
  onClick('sign-out', () => session.signOut());
  session.isSignedIn$.subscribe((isSignedIn) => {
    document.body.dataset.session = isSignedIn ? 'signed-in' : 'signed-out';
  });
}
