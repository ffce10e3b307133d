// Times the command line beside GDAL, each as a process of its own.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { resourcePath } from '../../src-main/system/resources';
import { startPostgres, type Postgres } from '../support/postgres';
import { median, orFailure, type Figure } from './figures';
import { FIELDS } from './parcels';
import { parcelProject } from './projects';

/** The files of one size: `base`.shp and so on. */
export interface Dataset {
  base: string;
  rows: number;
}

interface Work {
  name: string;
  ours(base: string): string[];
  peer(base: string): string[];
  /** How many times as fast as the peer. */
  speed: number;
  megabytes?: number;
  /** Clears what the last run left. */
  reset?(base: string): void;
  /** How many rows a run of ours has handled. */
  rowsDone?(output: string): number;
}

interface Cost {
  seconds: number;
  megabytes?: number;
}

const GNU_TIME = ['/usr/bin/time', '-f', '%M'];
const run = ([program, ...args]: string[]) => spawnSync(program, args, { encoding: 'utf8' });
const isInstalled = (program: string) => !run([program, '--version']).error;
const hasGnuTime = run([...GNU_TIME, process.execPath, '--version']).status === 0;

const SUMMARY = FIELDS.flatMap(({ name, letter }) =>
  ('ND'.includes(letter) ? ['MIN', 'MAX', 'COUNT'] : ['COUNT']).map((one) => `${one}(${name})`),
);

function ogrinfo(path: string, ...options: string[]) {
  return ['ogrinfo', '-q', ...options, path, '-sql', `SELECT ${SUMMARY} FROM parcels`];
}

function inspect(name: string, ending: string, ...peerOptions: string[]) {
  return {
    name,
    ours: (base: string) => ['inspect', `${base}.${ending}`, '--json'],
    peer: (base: string) => ogrinfo(`${base}.${ending}`, ...peerOptions),
    rowsDone: (output: string) => JSON.parse(output).layers[0].count,
  };
}

const AS_MULTI = ['-nlt', 'PROMOTE_TO_MULTI'];

const FILE_WORK: Work[] = [
  { ...inspect('inspect', 'shp'), speed: 5, megabytes: 250 },
  {
    name: 'check',
    ours: (base) => ['check', `${base}-rules.ftype.json`],
    peer: (base) => ogrinfo(`${base}.shp`),
    speed: 3,
    megabytes: 300,
  },
  {
    name: 'export to GeoPackage',
    ours: (base) => [
      ...['export', `${base}.ftype.json`, '--to', 'gpkg'],
      ...['--with-data', '-o', `${base}.gpkg`],
    ],
    peer: (base) => ['ogr2ogr', '-f', 'GPKG', ...AS_MULTI, `${base}.gpkg`, `${base}.shp`],
    speed: 1.5,
    reset: (base) => rmSync(`${base}.gpkg`, { force: true }),
  },
  { ...inspect('inspect CSV', 'csv', '-oo', 'AUTODETECT_TYPE=YES'), speed: 1 },
  { ...inspect('inspect GeoJSON', 'geojson'), speed: 1 },
];

function publishing(server: Postgres): Work {
  server.run('CREATE EXTENSION postgis');
  return {
    name: 'publish to PostGIS',
    ours: (base) => ['publish', `${base}.ftype.json`, '--to', server.url, '--with-data'],
    peer: (base) => [
      ...['ogr2ogr', '--config', 'PG_USE_COPY', 'YES', '-f', 'PostgreSQL', ...AS_MULTI],
      ...['-lco', 'PRECISION=NO', `PG:${server.url}`, `${base}.shp`],
    ],
    speed: 1.5,
    megabytes: 300,
    reset: () => void server.run('DROP TABLE IF EXISTS parcels; CHECKPOINT'),
    rowsDone: () => Number(server.run('SELECT count(*) FROM parcels')),
  };
}

export function measure(command: string[]): Cost & { output: string } {
  const start = performance.now();
  const { status, stdout, stderr } = run(hasGnuTime ? [...GNU_TIME, ...command] : command);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const megabytes = hasGnuTime ? Number(stderr.trim().split('\n').at(-1)) / 1024 : undefined;
  return { seconds, megabytes, output: stdout };
}

function measureOurs(work: Work, { base, rows }: Dataset): Cost {
  work.reset?.(base);
  const cost = measure([process.execPath, resourcePath('dist/main/cli.cjs'), ...work.ours(base)]);
  const done = work.rowsDone?.(cost.output) ?? rows;
  if (done !== rows) throw new Error(`${work.name} handled ${done} of ${rows} rows.`);
  return cost;
}

/** The median time, and the most memory. */
export function summarise(costs: Cost[]): Cost {
  return {
    seconds: median(costs.map(({ seconds }) => seconds)),
    megabytes: hasGnuTime ? Math.max(...costs.map(({ megabytes }) => megabytes)) : undefined,
  };
}

export function spell({ seconds, megabytes }: Cost) {
  return `${seconds.toFixed(2)} s, ${megabytes ? `${Math.round(megabytes)} MB` : 'memory unknown'}`;
}

function compare(work: Work, full: Dataset, tenth: Dataset, runs: number): Figure[] {
  const [program] = work.peer(full.base);
  const [ourCosts, tenthCosts, peerCosts]: Cost[][] = [[], [], []];
  // In turns, so that a busy moment of the machine hits both sides.
  for (let round = 0; round < runs; round++) {
    tenthCosts.push(measureOurs(work, tenth));
    ourCosts.push(measureOurs(work, full));
    work.reset?.(full.base);
    if (isInstalled(program)) peerCosts.push(measure(work.peer(full.base)));
  }
  work.reset?.(full.base);

  const [ours, small] = [ourCosts, tenthCosts].map(summarise);
  const peer = peerCosts.length > 0 ? summarise(peerCosts) : undefined;
  const speed = peer && peer.seconds / ours.seconds;
  const fitsMemory = !work.megabytes || (ours.megabytes && ours.megabytes < work.megabytes);
  const growth = ours.seconds / small.seconds;
  return [
    {
      work: work.name,
      ours: `${spell(ours)}${speed ? `, ${speed.toFixed(1)}x as fast` : ''}`,
      peer: peer ? `${program} ${spell(peer)}` : `${program} is not installed`,
      goal: `${work.speed}x${work.megabytes ? `, under ${work.megabytes} MB` : ''}`,
      reached: speed && fitsMemory !== undefined ? speed >= work.speed && fitsMemory : undefined,
    },
    {
      work: '… a tenth of the rows',
      ours: `${spell(small)}; all take ${growth.toFixed(1)}x`,
      goal: 'at most 12x',
      reached: growth <= 12,
    },
  ];
}

export async function timeCommands(
  datasets: [full: Dataset, tenth: Dataset],
  runs: number,
  isWanted: (name: string) => boolean,
): Promise<Figure[]> {
  for (const { base } of datasets) {
    writeFileSync(`${base}.ftype.json`, parcelProject(`${base}.shp`, false));
    writeFileSync(`${base}-rules.ftype.json`, parcelProject(`${base}.shp`, true));
  }
  const time = (work: Work) => orFailure(work.name, () => compare(work, ...datasets, runs));
  const figures: Figure[] = [];
  for (const work of FILE_WORK) if (isWanted(work.name)) figures.push(...(await time(work)));
  if (!isWanted('publish to PostGIS')) return figures;

  const server = await startPostgres().catch((error: Error) => error);
  if (server instanceof Error) {
    const ours = `PostgreSQL did not start: ${server.message.split('\n')[0]}`;
    return [...figures, { work: 'publish to PostGIS', ours, goal: '1.5x, under 300 MB' }];
  }
  try {
    return [...figures, ...(await time(publishing(server)))];
  } finally {
    server.stop();
  }
}
