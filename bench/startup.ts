// The time from the start of a process to its first answer.
import { inFreshProcess, withServer } from './processes.js';
import { interleave, median, printTable, withSpread } from './report.js';

const names = ['axios', 'netkeel, default', 'netkeel, undici', 'netkeel, fetch'];

await withServer(async (url) => {
  const times = await interleave(names, 21, (name) =>
    inFreshProcess<number>('./measure-startup.js', name, url),
  );
  const ratio = (name: string) => (median(times(name)) / median(times('axios'))).toFixed(2);
  printTable([
    ['client', 'ms to the first answer', '× axios'],
    ...names.map((name) => [name, withSpread(times(name)), ratio(name)]),
  ]);
});
