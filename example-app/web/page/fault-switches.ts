import type { ReachabilityService } from 'netkeel';
import type { DemoService, Fault } from './demo-service.js';
import { byId } from './elements.js';
import { StatusLine } from './status-line.js';

/** The three switches. After a fault is set, `makeCalls` gives it something to hit. */
export function showFaultSwitches(
  demo: DemoService,
  reachability: ReachabilityService,
  makeCalls: () => void,
): void {
  const status = new StatusLine('fault-status');
  const serverDown = byId('server-down', HTMLButtonElement);
  const show = ({ isDown }: { isDown: boolean }) => {
    serverDown.ariaChecked = String(isDown);
    status.say('');
  };
  const cause = (fault: Fault) => {
    demo.cause(fault).then(
      (state) => {
        show(state);
        if (fault !== 'come-back') makeCalls();
      },
      (error: unknown) => status.fail(error),
    );
  };

  byId('expire-token', HTMLButtonElement).addEventListener('click', () => cause('expire-token'));
  byId('fail-next', HTMLButtonElement).addEventListener('click', () => cause('fail-next'));
  serverDown.addEventListener('click', () => {
    cause(serverDown.ariaChecked === 'true' ? 'come-back' : 'go-down');
  });
  // Another tab may have moved the switch. If this call fails too, the banner has said why.
  reachability.isReachable$.subscribe(() => void demo.state().then(show, () => undefined));
}
