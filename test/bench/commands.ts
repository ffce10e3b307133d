// Times the command line beside GDAL and DuckDB, each as a process of its own.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resourcePath } from '../../src-main/system/resources';
import { startPostgres, type Postgres } from '../support/postgres';
import { orFailure, type Figure } from './figures';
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
  /** Writes the input, where that is not among the generated files. */
  prepare?(base: string): void;
  /** Clears what the last run left. */
  reset?(base: string): void;
  /** How many rows a run of ours has handled. */
  rowsDone?(output: string): number;
}

interface Cost {
  seconds: number;
  megabytes?: number;
}

const CLI = [process.execPath, resourcePath('dist/main/cli.cjs')];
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

/** Has GDAL copy the parcels, once. */
const copyAs =
  (ending: string, ...options: string[]) =>
  (base: string) => {
    const copy = `${base}.${ending}`;
    if (!existsSync(copy)) measure(['ogr2ogr', ...options, copy, `${base}.shp`]);
  };

const duckdb = (sql: string) => [
  process.execPath,
  '-e',
  `require('@duckdb/node-api').DuckDBConnection.create().then((db) => db.runAndReadAll(process.argv[1]))`,
  sql,
];

const summarize = (ending: string) => (base: string) =>
  duckdb(`SUMMARIZE FROM '${base}.${ending}'`);

const exportArguments = (base: string, format: string, output: string) => [
  ...['export', `${base}.ftype.json`, '--to', format],
  ...['--with-data', '-o', output],
];

function exporting(label: string, format: string, ending: string, ...peerOptions: string[]): Work {
  const output = (base: string) => `${base}-out/parcels.${ending}`;
  return {
    name: `export to ${label}`,
    ours: (base) => exportArguments(base, format, output(base)),
    peer: (base) => ['ogr2ogr', ...AS_MULTI, ...peerOptions, output(base), `${base}.shp`],
    reset(base) {
      rmSync(`${base}-out`, { force: true, recursive: true });
      mkdirSync(`${base}-out`);
    },
  };
}

const FILE_WORK: Work[] = [
  inspect('inspect shapefile', 'shp'),
  {
    name: 'check shapefile',
    ours: (base) => ['check', `${base}-rules.ftype.json`],
    peer: (base) => ogrinfo(`${base}.shp`),
  },
  { ...inspect('inspect GeoPackage', 'gpkg'), prepare: copyAs('gpkg', ...AS_MULTI) },
  {
    ...inspect('inspect CSV of attributes', 'tsv'),
    prepare: copyAs('tsv', '-f', 'CSV', '-lco', 'SEPARATOR=TAB'),
    peer: summarize('tsv'),
  },
  inspect('inspect CSV with WKT', 'csv', '-oo', 'AUTODETECT_TYPE=YES'),
  inspect('inspect GeoJSON', 'geojson'),
  { ...inspect('inspect GML', 'gml'), prepare: copyAs('gml', ...AS_MULTI) },
  {
    ...inspect('inspect GeoParquet', 'parquet'),
    prepare: (base) => measure([...CLI, ...exportArguments(base, 'geoparquet', `${base}.parquet`)]),
    peer: summarize('parquet'),
  },
  exporting('GeoPackage', 'gpkg', 'gpkg'),
  exporting('GeoJSON, reprojected', 'geojson', 'geojson', '-lco', 'RFC7946=YES'),
  exporting('GML', 'gml', 'gml'),
  exporting('shapefile', 'shapefile', 'shp'),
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
  const cost = measure([...CLI, ...work.ours(base)]);
  const done = work.rowsDone?.(cost.output) ?? rows;
  if (done !== rows) throw new Error(`${work.name} handled ${done} of ${rows} rows.`);
  return cost;
}

/** The best time, and the most memory. */
export function summarise(costs: Cost[]): Cost {
  return {
    seconds: Math.min(...costs.map(({ seconds }) => seconds)),
    megabytes: hasGnuTime ? Math.max(...costs.map(({ megabytes }) => megabytes)) : undefined,
  };
}

export function spell({ seconds, megabytes }: Cost) {
  return `${seconds.toFixed(2)} s, ${megabytes ? `${Math.round(megabytes)} MB` : 'memory unknown'}`;
}

function compare(work: Work, full: Dataset, tenth: Dataset, runs: number): Figure[] {
  const [program] = work.peer(full.base);
  for (const { base } of [full, tenth]) work.prepare?.(base);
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
  const growth = `${(ours.seconds / small.seconds).toFixed(1)}x a tenth of the rows`;
  const label = program === process.execPath ? 'DuckDB' : program;
  return [
    {
      work: work.name,
      ours: `${spell(ours)}; ${growth}`,
      peer: peer
        ? `${label} ${spell(peer)}; ${speed.toFixed(1)}x ours`
        : `${label} is not installed`,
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
    return [...figures, { work: 'publish to PostGIS', ours }];
  }
  try {
    return [...figures, ...(await time(publishing(server)))];
  } finally {
    server.stop();
  }
}
