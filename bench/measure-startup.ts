// One call in a new process, which sends the ms since its start.
import { clients } from './clients.js';

const [name = '', url = ''] = process.argv.slice(2);
const client = await clients[name]?.(url);
if (await client?.('small')) process.send?.(performance.now());
