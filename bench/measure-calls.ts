// One client on one workload, in a process of its own.
import { clients } from './clients.js';
import { jsonOfSize } from './payload.js';
import { quantile } from './report.js';
import type { Workload } from './workloads.js';

export interface CallsResult {
  /** User and system time of all the client's threads, in µs. */
  readonly cpuPerCall: number;
  readonly callsPerSecond: number;
  /** In ms. */
  readonly p99: number;
}

const [name = '', url = '', json = ''] = process.argv.slice(2);
const { id, posts, inFlight, inBursts, warmUp, calls } = JSON.parse(json) as Workload;
const client = await clients[name]?.(url);
const body = posts ? jsonOfSize(1000) : undefined;

/** Makes `count` calls, and gives their latencies. */
async function run(count: number): Promise<number[]> {
  const latencies: number[] = [];
  let started = 0;
  const work = async () => {
    while (started++ < count) {
      const start = performance.now();
      const answer = (await client?.(id, body)) as { items?: unknown[] } | undefined;
      latencies.push(performance.now() - start);
      if (!answer?.items?.length) throw new Error(`${name} gave a wrong answer`);
    }
  };
  await Promise.all(Array.from({ length: inFlight }, work));
  return latencies;
}

async function repeat(total: number): Promise<number[]> {
  if (!inBursts) return run(total);
  const bursts: number[][] = [];
  for (let made = 0; made < total; made += inFlight) bursts.push(await run(inFlight));
  return bursts.flat();
}

await repeat(warmUp);
const [cpuBefore, start] = [process.cpuUsage(), performance.now()];
const latencies = await repeat(calls);
const { user, system } = process.cpuUsage(cpuBefore);
process.send?.({
  cpuPerCall: (user + system) / calls,
  callsPerSecond: (calls * 1000) / (performance.now() - start),
  p99: quantile(latencies, 0.99),
} satisfies CallsResult);
