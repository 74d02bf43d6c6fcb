// The soak's server. It fails one request in five, and counts how often each POST took effect.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { chance } from './chance.js';

const [calls, seed] = process.argv.slice(2).map(Number);
const requestsPerToken = 5000;
const json = { 'content-type': 'application/json' };

const arrivals = new Uint8Array(calls);
const effects = new Uint8Array(calls);
const keys = new Set();
const played = {};
let requests = 0;
let refreshes = 0;
const currentToken = () => `token-${Math.floor(requests / requestsPerToken)}`;

/** `work()` lets the request take effect, and gives the right answer. */
const faults = {
  'reset before the work': (response) => response.socket.resetAndDestroy(),
  'reset after the work': (response, work) => (work(), response.socket.resetAndDestroy()),
  'cut-off body': (response, work) => {
    const body = work();
    response.writeHead(200, { ...json, 'content-length': body.length + 1 });
    response.write(body, () => response.destroy());
  },
  'cut-off chunks': (response, work) =>
    response.writeHead(200, json).write(work(), () => response.destroy()),
  'cut-off gzip': (response, work) =>
    response
      .writeHead(200, { ...json, 'content-encoding': 'gzip' })
      .end(gzipSync(work()).subarray(0, -6)),
  'stall before the head': (_, work) => work(),
  'stall in the body': (response, work) => response.writeHead(200, json).write(work().slice(0, 5)),
  429: (response) => response.writeHead(429, { 'retry-after': 0 }).end(),
  503: (response) => response.writeHead(503, json).end('{"message":"busy"}'),
};
const faultNames = Object.keys(faults);
const count = (name) => (played[name] = (played[name] ?? 0) + 1);

function answer({ method, url, headers }, body, response) {
  if (url === '/token') {
    refreshes++;
    return response.writeHead(200, json).end(JSON.stringify(currentToken()));
  }
  requests++;
  if (headers.authorization !== `Bearer ${currentToken()}`) {
    count('expired token');
    return response.writeHead(401).end();
  }
  const id = Number(url.split('/').at(-1));
  const work = () => {
    const key = headers['idempotency-key'];
    if (method === 'POST' && !keys.has(key)) effects[id]++;
    if (key) keys.add(key);
    return JSON.stringify({ id, body, filler: String(id).repeat(id % 200) });
  };
  const roll = chance(seed, id, ++arrivals[id]) * 5;
  if (roll >= 1) return response.writeHead(200, json).end(work());
  const fault = faultNames[Math.floor(roll * faultNames.length)];
  count(fault);
  faults[fault](response, work);
}

const server = createServer((request, response) => {
  text(request).then(
    (body) => response.destroyed || answer(request, body, response),
    () => response.destroy(),
  );
});
server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }, () => {
  process.send(`http://127.0.0.1:${server.address().port}`);
});
process.on('message', () => process.send({ requests, refreshes, played, effects: [...effects] }));
process.on('disconnect', () => process.exit());
