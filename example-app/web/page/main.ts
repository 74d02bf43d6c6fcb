import { BrowserTokenStore, type NetworkEvent } from 'netkeel';
import { NetworkTokens } from 'netkeel/inversify';
import { Subject } from 'rxjs';
import { AlbumService } from '../../app/albums/album-service.js';
import { createContainer } from '../../app/container.js';
import { ImageService } from '../../app/images/image-service.js';
import { PhotoService } from '../../app/photos/photo-service.js';
import { SessionService } from '../../app/session/session-service.js';
import { showAccount } from './account.js';
import { showConnectivity } from './connectivity-banner.js';
import { DemoService } from './demo-service.js';
import { showFaultSwitches } from './fault-switches.js';
import { Gallery } from './gallery.js';
import { showTimeline } from './timeline-view.js';
import { UploadPanel } from './upload-panel.js';

const demo = new DemoService();
const { baseURL, tokenURL } = await demo.state();

const events$ = new Subject<NetworkEvent>();
const container = createContainer({
  baseURL,
  tokenURL,
  // All tabs share these tokens, and only one of them refreshes at a time.
  store: new BrowserTokenStore({ key: 'photo-library' }),
  observers: [events$],
});
const session = container.get(SessionService);
const photos = container.get(PhotoService);
const reachability = container.get(NetworkTokens.ReachabilityService);
reachability.startMonitoring();

const gallery = new Gallery({
  photos,
  albums: container.get(AlbumService),
  images: container.get(ImageService),
});
const uploads = new UploadPanel(photos, () => gallery.open(1));

showAccount(session);
showConnectivity(reachability);
showFaultSwitches(demo, reachability, () => gallery.reload());
showTimeline(events$, reachability, tokenURL);

session.isSignedIn$.subscribe((isSignedIn) => {
  if (isSignedIn) return gallery.open(1);
  gallery.close();
  uploads.cancel();
});
