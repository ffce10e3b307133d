// npm run bench -- [--rows N] [--runs N] [--only PATTERN]
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { timeCommands, type Dataset } from './commands';
import { tableOf } from './figures';
import { writeParcels } from './parcels';
import { timeSpatialRules } from './spatial';
import { timeWindow } from './window';

const { values: options } = parseArgs({
  options: {
    rows: { type: 'string', default: '1000000' },
    runs: { type: 'string', default: '3' },
    only: { type: 'string', default: '' },
  },
});
const [rows, runs] = [options.rows, options.runs].map(Number);
const isWanted = (name: string) => new RegExp(options.only, 'i').test(name);
const load = () => loadavg()[0].toFixed(1);

function generate(folder: string, count: number): Dataset {
  console.error(`Writing ${count} parcels`);
  mkdirSync(folder);
  const base = join(folder, 'parcels');
  writeParcels(base, count, ['inspect CSV with WKT', 'inspect GeoJSON', 'edit'].some(isWanted));
  return { base, rows: count };
}

async function bench(folder: string) {
  if (![rows, runs].every(Number.isInteger) || rows < 10 || runs < 1) {
    throw new Error('--rows takes a whole number from 10, and --runs one from 1.');
  }
  const loadBefore = load();
  const full = generate(join(folder, 'full'), rows);
  const tenth = generate(join(folder, 'tenth'), Math.round(rows / 10));
  const figures = [
    ...(await timeCommands([full, tenth], runs, isWanted)),
    ...(await timeSpatialRules(folder, rows, runs, isWanted)),
    ...(await timeWindow(full.base, runs, isWanted)),
  ];
  console.log(
    `${rows} parcels, best of ${runs}. ${cpus()[0].model}, ${availableParallelism()} cores, ` +
      `${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}. ` +
      `Load average ${loadBefore} before, ${load()} after.\n\n${tableOf(figures)}`,
  );
}

const scratch = mkdtempSync(join(tmpdir(), 'ftstudio-bench-'));
bench(scratch)
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(scratch, { recursive: true, force: true }));
