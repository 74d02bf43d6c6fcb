// Lives through one outage in its own network namespace, and prints what an app would have seen.
import { endpoint, NetworkService, ReachabilityService } from 'netkeel';
import { until } from '../../support/expectations.js';
import { transports } from '../../support/transports.js';
import { linkToServer } from '../support/two-hosts.js';

const { transport, outage } = JSON.parse(process.argv[2]);
const network = await linkToServer();
const { begin, end, options } = {
  link: { begin: network.linkDown, end: network.linkUp, options: {} },
  packets: {
    begin: network.losePackets,
    end: network.deliverPackets,
    options: { probeURL: network.url, interval: 200, timeout: 1000 },
  },
}[outage];

const reachabilityService = new ReachabilityService(options);
const statuses = [];
reachabilityService.reachabilityStatusSubject.subscribe((status) => statuses.push(status));
reachabilityService.startMonitoring();

const serviceOptions = { baseURL: network.url, transport: transports[transport]() };
const service = new NetworkService({ ...serviceOptions, reachabilityService });
const unmonitored = new NetworkService(serviceOptions);
const call = async (fields = {}, caller = service) => {
  const result = await caller.requestResult(endpoint({ path: 'a', ...fields }));
  return result.ok ? 'ok' : result.error.kind;
};
const timeUntil = async (status) => {
  const start = performance.now();
  await until(() => statuses.at(-1) === status);
  return performance.now() - start;
};

await timeUntil('reachable');
const before = { call: await call(), refused: await call({ baseURL: network.refusingURL }) };

begin();
const noticedDownAfter = await timeUntil('notReachable');
const waiting = call({ waitsForConnectivity: true });
const during = {
  onOldConnection: await call({ timeout: 300 }),
  onNewConnection: await call({ timeout: 300, baseURL: network.refusingURL }),
  unmonitored: await call({ timeout: 300, baseURL: network.refusingURL }, unmonitored),
  waiting: await Promise.race([waiting, 'still waiting']),
};

end();
const noticedUpAfter = await timeUntil('reachable');
const after = { waiting: await waiting, call: await call() };
reachabilityService.stopMonitoring();

// A try to connect that nothing answers would hold the process for minutes, if it were left.
network.losePackets();
const last = await call({ timeout: 100, baseURL: network.refusingURL }, unmonitored);
const lastCallEnded = performance.now();
network.close();
process.on('exit', () => {
  const exitedAfter = performance.now() - lastCallEnded;
  const times = { noticedDownAfter, noticedUpAfter, exitedAfter };
  console.log(JSON.stringify({ statuses, before, during, after, last, ...times }));
});
