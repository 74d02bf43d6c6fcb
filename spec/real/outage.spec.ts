import { expect } from 'chai';
import { pooledTransports, transports } from '../support/transports.js';
import { runScript } from './support/run-script.js';
import { inOwnNetwork } from './support/two-hosts.js';

const script = new URL('scripts/outage.ts', import.meta.url);

for (const transport of Object.keys(transports)) {
  for (const [outage, title, withoutMonitor] of [
    ['link', 'the link goes down and up', 'noInternetConnection'],
    ['packets', 'packets vanish while the link stays up', 'timedOut'],
  ]) {
    describe(`When ${title}, on ${transport}`, () => {
      let seen;
      before(async function () {
        this.timeout(70_000);
        seen = await runScript(script, { transport, outage }, { wrapper: inOwnNetwork() });
      });

      it('reports each change once', () => {
        expect(seen.statuses).to.deep.equal(['unknown', 'reachable', 'notReachable', 'reachable']);
      });

      if (outage === 'link') {
        it('reports it within 2 s', () => {
          expect(Math.max(seen.noticedDownAfter, seen.noticedUpAfter)).to.be.below(2000);
        });
      }

      it('holds a waiting call, and completes it afterwards', () => {
        expect(seen.during.waiting).to.equal('still waiting');
        expect(seen.after).to.deep.equal({ waiting: 'ok', call: 'ok' });
      });

      it('tells the outage from a refused connection', () => {
        expect(seen.before).to.deep.equal({ call: 'ok', refused: 'connection' });
        expect(seen.during).to.include({
          onOldConnection: 'noInternetConnection',
          onNewConnection: 'noInternetConnection',
          unmonitored: withoutMonitor,
        });
      });

      // Node's fetch goes on connecting for up to 10 s after an abort.
      if (transport in pooledTransports) {
        it('lets the process end after a timeout while connecting', () => {
          expect(seen.last).to.equal('timedOut');
          expect(seen.exitedAfter).to.be.below(8000);
        });
      }
    });
  }
}
