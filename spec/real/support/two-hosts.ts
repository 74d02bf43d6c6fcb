import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { until } from '../../support/expectations.js';
import { findProgram } from './find-program.js';

const [nearAddress, farAddress, farHardware] = ['192.0.2.1', '192.0.2.2', '02:00:00:00:00:02'];

// It ends with its input, and so with this process.
const server = `
  require('node:http')
    .createServer((_, response) => response.end('ok'))
    .listen(8080, '0.0.0.0', () => console.log('ready'));
  process.stdin.resume().on('end', () => process.exit());
`;

/** The wrapper that gives a script the empty network namespace that `linkToServer` needs. */
export const inOwnNetwork = () => [
  findProgram('unshare', 'util-linux'),
  '--map-root-user',
  '--net',
];

/** Starts a server in a second network namespace, and lays a virtual cable from this one to it. */
export async function linkToServer() {
  if (Object.keys(networkInterfaces()).length > 0) {
    throw new Error('This must run in a new network namespace, as it changes the network');
  }
  const ip = findProgram('ip', 'iproute2');
  const child = spawn('unshare', ['--net', process.execPath, '--eval', server], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(child.stdout, 'data');
  const near = (line) => execFileSync(ip, line.split(' '));
  const far = (line) => execFileSync('nsenter', ['-n', '-t', child.pid, ip, ...line.split(' ')]);
  // With a fixed neighbour, no failed ARP look-up tells this side that the other is gone.
  const linkUp = () => {
    near('link set near up');
    near(`neighbour replace ${farAddress} lladdr ${farHardware} dev near nud permanent`);
  };

  near('link set lo up');
  near(`link add near type veth peer name far address ${farHardware} netns ${child.pid}`);
  near(`address add ${nearAddress}/24 dev near`);
  far(`address add ${farAddress}/24 dev far`);
  far('link set far up');
  linkUp();
  // The kernel takes a moment to see the carrier.
  await until(() => 'near' in networkInterfaces());

  return {
    url: `http://${farAddress}:8080`,
    refusingURL: `http://${farAddress}:8081`,
    linkDown: () => near('link set near down'),
    linkUp,
    losePackets: () => far(`address delete ${farAddress}/24 dev far`),
    deliverPackets: () => far(`address add ${farAddress}/24 dev far`),
    close: () => child.stdin.end(),
  };
}
