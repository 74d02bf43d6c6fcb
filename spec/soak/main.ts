// npm run soak -- [calls] [axios | undici | fetch] [seed]
import { fork } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import '../support/hooks.js';
import { transports } from '../support/transports.js';
import { SoakClient } from './client.js';

const [callsText = '200000', transportText = 'axios', seedText = '1'] = process.argv.slice(2);
const [calls, seed] = [Number(callsText), Number(seedText)];
const name = Object.keys(transports).find(
  (each) => each.toLowerCase() === `${transportText}transport`,
);
if (!name || !Number.isInteger(calls) || calls < 1000 || !Number.isInteger(seed)) {
  console.error('Usage: npm run soak -- [calls, from 1000] [axios | undici | fetch] [seed]');
  process.exit(2);
}

const mebibyte = 2 ** 20;
const brokenPromises = new Set();
function broken(promise, detail?) {
  if (!brokenPromises.has(promise)) console.error(`BROKEN: ${promise}`, detail ?? '');
  brokenPromises.add(promise);
  process.exitCode = 1;
}
function giveUp(promise) {
  broken(promise, process.getActiveResourcesInfo());
  process.exit();
}
process.on('unhandledRejection', (reason) => broken('no rejection is unhandled', reason));
process.on('warning', (warning) => broken('Node warns of nothing', warning));

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');
async function settledHeap() {
  // Finalizers run between collections, and free more.
  for (let round = 0; round < 4; round++) {
    await sleep(300);
    collectGarbage();
  }
  return process.memoryUsage().heapUsed / mebibyte;
}

const server = fork(new URL('server.ts', import.meta.url), [callsText, seedText]);
const [baseURL] = await once(server, 'message');
const client = new SoakClient({ baseURL, transport: transports[name](), calls, seed, broken });

let settledBefore = -1;
const watchdog = setInterval(() => {
  if (client.settled === settledBefore) giveUp('every call settles');
  settledBefore = client.settled;
}, 60_000);

const start = performance.now();
const firstCalls = Math.min(20_000, Math.floor(calls / 2));
await client.runUpTo(firstCalls);
const firstHeap = await settledHeap();
await client.runUpTo(calls);
const seconds = (performance.now() - start) / 1000;

clearInterval(watchdog);
await new Promise(setImmediate);
const timers = process.getActiveResourcesInfo().filter((each) => each === 'Timeout').length;
const listeners = getEventListeners(client.signal, 'abort').length;
const lastHeap = await settledHeap();

server.send('report');
const [{ requests, refreshes, played, effects }] = await once(server, 'message');
const repeated = effects.filter((count) => count > 1).length;
const lost = effects.filter((count, id) => client.confirmed[id] && count === 0).length;

if (client.settled !== calls) broken('every call settles');
if (!(client.outcomes.ok > calls * 0.75)) broken('most calls succeed');
if (repeated > 0) broken('no POST takes effect twice');
if (lost > 0) broken('a POST that succeeded has taken effect');
if (timers + listeners > 0) broken('no timer or listener is left');
if (lastHeap - firstHeap > 5) broken('the heap grows by no more than 5 MiB');

const list = (counts) =>
  Object.entries(counts)
    .sort(([, one], [, other]) => other - one)
    .map(([label, count]) => `${label}: ${count}`)
    .join(', ');
console.log(`${calls} calls on ${name}, seed ${seed}, Node ${process.version}, ${seconds.toFixed(1)} s
outcomes   ${list(client.outcomes)}
server     ${requests} requests, ${refreshes} refreshes
faults     ${list(played)}
POSTs      ${effects.filter(Boolean).length} took effect, ${repeated} of them twice
left       ${timers} timers, ${listeners} listeners
heap       ${firstHeap.toFixed(1)} MiB after ${firstCalls} calls, ${lastHeap.toFixed(1)} MiB at the end`);

// The transport stays open and the server runs on: neither may hold this process.
server.unref();
server.channel.unref();
setTimeout(() => giveUp('the process ends by itself'), 3000).unref();
