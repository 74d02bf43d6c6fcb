// The server of all benchmarks. It runs in its own process, and sends its URL to the parent.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { jsonOfSize } from './payload.js';

const small = Buffer.from(JSON.stringify(jsonOfSize(1000)));
const large = Buffer.from(JSON.stringify(jsonOfSize(1_000_000)));
const block = Buffer.alloc(2 ** 16, 1);
const thousandLines = Buffer.from(`${JSON.stringify(jsonOfSize(100))}\n`.repeat(1000));

function sendJson(response: ServerResponse, body: Buffer): void {
  response.writeHead(200, { 'content-type': 'application/json', 'content-length': body.length });
  response.end(body);
}

function sendRepeated(response: ServerResponse, chunk: Buffer, times: number): void {
  response.writeHead(200, { 'content-length': chunk.length * times });
  Readable.from(Array.from({ length: times }, () => chunk)).pipe(response);
}

function answer(request: IncomingMessage, response: ServerResponse, received: number): void {
  const [, route, value] = request.url?.split('/') ?? [];
  if (route === 'items') sendJson(response, value === 'large' ? large : small);
  else if (route === 'bytes') sendRepeated(response, block, Number(value) / block.length);
  else if (route === 'lines') sendRepeated(response, thousandLines, Number(value) / 1000);
  else sendJson(response, Buffer.from(String(received)));
}

const server = createServer((request, response) => {
  let received = 0;
  request.on('data', (chunk: Buffer) => (received += chunk.length));
  request.on('end', () => answer(request, response, received));
});
server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }, () => {
  process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
process.on('disconnect', () => process.exit());
