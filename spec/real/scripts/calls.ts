// Starts `count` calls at once, prints how many ended in which way, and closes nothing.
import { endpoint, NetworkService } from 'netkeel';
import { transports } from '../../support/transports.js';

const { transport, options, baseURL, count, timeout } = JSON.parse(process.argv[2]);
const service = new NetworkService({ baseURL, transport: transports[transport](options) });
const outcomes = {};
await Promise.all(
  Array.from({ length: count }, async () => {
    const result = await service.requestResult(endpoint({ path: 'a', timeout }));
    const outcome = result.ok ? 'ok' : (result.error.code ?? result.error.kind);
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }),
);
console.log(JSON.stringify(outcomes));
