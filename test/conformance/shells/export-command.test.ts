// The command as a process: its streams, its exit codes, and what a failure leaves behind.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeEach, expect, it, vi } from 'vitest';
import { projectOf } from '../../support/export-models';
import { folders } from '../../support/exported';

const CLI = fileURLToPath(new URL('../../../dist/main/cli.cjs', import.meta.url));
const newFolder = folders();
let cwd: string;
vi.setConfig({ testTimeout: 120_000 });

const argsOf = (line: string) => [CLI, 'export', ...line.split(' ')];
const run = (line: string) => spawnSync(process.execPath, argsOf(line), { cwd, encoding: 'utf8' });
const read = (name: string) => readFileSync(join(cwd, name), 'utf8');

function writeTowns(count: number) {
  const rows = Array.from({ length: count }, (_, at) => `town ${at},${at % 80},${at % 170}\n`);
  writeFileSync(join(cwd, 'towns.csv'), `name,lat,lon\n${rows.join('')}`);
}

beforeEach(() => {
  cwd = newFolder();
  writeTowns(11);
});

it('prints GeoJSON with data, and asks for a file for what is not text', () => {
  expect(JSON.parse(run('towns.csv --to geojson --with-data').stdout).features).toHaveLength(11);
  expect(run('towns.csv --to gpkg')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('-o out.gpkg'),
  });
});

it('exits with 1 on rows that do not fit, unless they are set aside', () => {
  const type = {
    name: 'town',
    source: { path: 'towns.csv' },
    properties: [{ name: 'name', length: 6 }],
  };
  writeFileSync(
    join(cwd, 'p.ftype.json'),
    JSON.stringify({ ...projectOf(type), targets: ['gpkg', 'xsd'] }),
  );
  expect(run('p.ftype.json --to geojson --with-data')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('(row 11)'),
  });
  expect(run('p.ftype.json --to all --with-data --rejects -o out').status).toBe(0);
  expect(readdirSync(join(cwd, 'out'))).toEqual(['gpkg', 'xsd']);
  expect(read('out/gpkg/test.gpkg.rejects.csv')).toContain('town 10');
});

it.each([
  ['gpkg', 'out.gpkg'],
  ['shapefile', 'out.shp'],
  ['geojson', 'out.geojson'],
])('leaves the earlier %s when there is no room for the new one', (format, name) => {
  writeTowns(20_000);
  writeFileSync(join(cwd, name), 'earlier');
  const args = argsOf(`towns.csv --to ${format} --with-data -o ${name}`);
  const limited = ['-c', 'ulimit -f 200 && exec "$@"', 'sh', process.execPath, ...args];
  const { status, stderr } = spawnSync('sh', limited, { cwd, encoding: 'utf8' });
  expect(stderr).toMatch(/Cannot write .*another disk/);
  expect([status, read(name), readdirSync(cwd)]).toEqual([2, 'earlier', [name, 'towns.csv']]);
});

it('leaves the earlier output when it is killed, and the next run clears up', async () => {
  writeTowns(200_000);
  writeFileSync(join(cwd, 'out.gpkg'), 'earlier');
  const line = 'towns.csv --to gpkg --with-data -o out.gpkg';
  const child = spawn(process.execPath, argsOf(line), { cwd, stdio: 'ignore' });
  const watcher = watch(cwd, () => child.kill('SIGKILL'));
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  watcher.close();
  expect([read('out.gpkg'), readdirSync(cwd).length]).toEqual(['earlier', 3]);
  writeTowns(2);
  expect(run(line).status).toBe(0);
  expect(readdirSync(cwd)).toEqual(['out.gpkg', 'towns.csv']);
});
