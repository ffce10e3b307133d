import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkReport } from '../../../src-main/jobs/report';
import { resourcePath } from '../../../src-main/system/resources';
import { quiet } from '../../support/checking';
import { writeFaultyPlots } from '../../support/faulty-plots';
import { folderForTest } from '../../support/workspace';

async function report(name: string, change: (folder: string) => void = () => undefined) {
  const baseDir = folderForTest();
  const { project } = writeFaultyPlots(baseDir);
  change(baseDir);
  const path = join(baseDir, name);
  await checkReport({ project, baseDir, diagnostics: [], path, protect: [] }, quiet);
  return path;
}

const run = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: 'utf8' }).trim();
const select = (path: string, sql: string) =>
  run('ogr2ogr', '-f', 'CSV', '-lco', 'STRING_QUOTING=IF_NEEDED', '/vsistdout/', path, '-sql', sql)
    .split(/\r?\n/)
    .slice(1);

test('GDAL reads the offending rows as the source has them, and the places', async () => {
  const path = await report('report.gpkg');
  run('/usr/bin/python3', '-m', 'osgeo_utils.samples.validate_gpkg', path);
  expect(
    select(path, `SELECT "row", USE, BUILT, broken_rules FROM plot_rows WHERE "row" < 10`),
  ).toEqual([
    '3,<b>shop</b>,1952,"use is one of: housing, office"',
    expect.stringMatching(/^5,housing,soon,built is of the type/),
    expect.stringMatching(
      /^8,office,1957,"?A plot is renovated after it is built; Shapes do not overlap each other/,
    ),
    '9,housing,1958,Shapes do not overlap each other',
  ]);
  expect(select(path, 'SELECT "rows", ST_Area(geom), ST_SRID(geom) FROM plot_apart')).toEqual([
    '"8, 9",40,28992',
  ]);
  expect(select(path, 'SELECT ST_Area(geom), ST_MinX(geom) FROM plot_closed')).toEqual([
    '10,155079.5',
  ]);
  expect(
    select(path, `SELECT result, count FROM summary WHERE rule IN ('apart', 'recent')`),
  ).toEqual(['error,2', 'kept,0']);
});

test('JUnit fails a test for each broken rule, and none for a warning', async () => {
  const path = await report('report.xml');
  const ask = (expression: string) => run('xmllint', '--xpath', expression, path);
  expect(
    ask(
      'concat(/testsuites/@failures, " ", count(//failure), " ", /testsuites/@tests = count(//testcase))',
    ),
  ).toBe('4 4 true');
  expect(ask('string(//testcase[@name="apart"]/failure)')).toContain('First rows: 8, 9');
  expect(ask('count(//testcase[@name="recent" or @name="closed"][not(failure)])')).toBe('2');
});

test('the page gives a verdict, keeps values as text and loads nothing', async () => {
  const page = readFileSync(await report('report.html'), 'utf8');
  expect(page).toContain(
    'The data does not meet the specification.</strong> 36 rows checked. 4 rules broken. 1 warning',
  );
  expect(page).toContain('&lt;b&gt;shop&lt;/b&gt;');
  expect(page).toContain('Overlap at rows 8, 9');
  expect(page).not.toMatch(/<b>|<script|src=|href="[^#]|NaN|\/tmp/);
});

test('a source that cannot be read is no pass', async () => {
  const lose = (folder: string) => rmSync(join(folder, 'plots.csv'));
  expect(readFileSync(await report('report.html', lose), 'utf8')).toContain(
    'could not be checked in full',
  );
  expect(
    run('xmllint', '--xpath', 'string(/testsuites/@errors)', await report('report.xml', lose)),
  ).toBe('1');
});

test('the command writes a report beside its findings, and refuses an unknown kind', () => {
  const folder = folderForTest();
  const { path } = writeFaultyPlots(folder);
  const check = (name: string) =>
    spawnSync(
      process.execPath,
      [resourcePath('dist/main/cli.cjs'), 'check', path, '--json', '--report', join(folder, name)],
      {
        encoding: 'utf8',
      },
    );
  const { status, stdout } = check('report.html');
  expect([status, existsSync(join(folder, 'report.html'))]).toEqual([1, true]);
  const { violations, diagnostics } = JSON.parse(stdout);
  expect(violations.at(-1)).toMatchObject({
    rule: 'spatial',
    name: 'apart',
    count: 2,
    rows: [8, 9],
  });
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ code: 'rule-broken', severity: 'warning' }),
  );
  expect(check('plots.csv')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('.gpkg'),
  });
});
