import type { ReachabilityService, ReachabilityStatus } from 'netkeel';
import { byId } from './elements.js';

const messages: Record<ReachabilityStatus, string> = {
  unknown: 'Checking the connection…',
  reachable: 'Connected to the photo server',
  notReachable: 'The photo server cannot be reached. The list waits, and loads when it is back.',
};

/** Keeps the banner in step with the reachability stream. */
export function showConnectivity(reachability: ReachabilityService): void {
  const banner = byId('banner', HTMLElement);
  reachability.reachabilityStatusSubject.subscribe((status) => {
    banner.dataset.status = status;
    banner.textContent = messages[status];
  });
}
