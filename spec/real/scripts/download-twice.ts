// Downloads a file that is too large for the disk over an old one, and then one that fits.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { endpoint, NetworkService, standardChains } from 'netkeel';
import { download } from 'netkeel/node';
import { transports } from '../../support/transports.js';

const { transport, baseURL, folder } = JSON.parse(process.argv[2]);
const service = new NetworkService({
  baseURL,
  transport: transports[transport](),
  ...standardChains(),
});
const destination = join(folder, 'file');
writeFileSync(destination, 'old');

const error = await download(service, endpoint({ path: 'large' }), destination).catch((e) => e);
const left = { files: readdirSync(folder), content: readFileSync(destination, 'utf8') };
await download(service, endpoint({ path: 'small' }), destination);
console.log(JSON.stringify({ error, left, laterSize: readFileSync(destination).length }));
