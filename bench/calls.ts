// Client CPU, throughput and latency of netkeel beside its peers.
import { parseArgs } from 'node:util';
import { clients } from './clients.js';
import type { CallsResult } from './measure-calls.js';
import { inFreshProcess, withServer } from './processes.js';
import { interleave, median, printTable, withSpread } from './report.js';
import { workloads } from './workloads.js';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    clients: { type: 'string', default: '' },
    workloads: { type: 'string', default: '' },
  },
});
const names = Object.keys(clients).filter((name) => new RegExp(options.clients).test(name));
const rows = [
  ['workload', 'client', 'CPU µs/call', '× axios', '× undici.request', 'calls/s', 'p99 ms'],
];

await withServer(async (url) => {
  for (const [title, workload] of Object.entries(workloads)) {
    if (!new RegExp(options.workloads).test(title)) continue;
    console.error(`Measuring: ${title}`);
    const resultsOf = await interleave(names, Number(options.rounds), (name) =>
      inFreshProcess<CallsResult>('./measure-calls.js', name, url, JSON.stringify(workload)),
    );
    const column = (name: string, field: keyof CallsResult) =>
      resultsOf(name).map((result) => result[field]);
    const cpu = (name: string) => median(column(name, 'cpuPerCall'));
    for (const [index, name] of names.toSorted((a, b) => cpu(a) - cpu(b)).entries()) {
      rows.push([
        index === 0 ? title : '',
        name,
        withSpread(column(name, 'cpuPerCall')),
        ...['axios', 'undici.request'].map((peer) =>
          cpu(peer) ? (cpu(name) / cpu(peer)).toFixed(2) : '',
        ),
        withSpread(column(name, 'callsPerSecond')),
        withSpread(column(name, 'p99'), 1),
      ]);
    }
  }
});
printTable(rows);
