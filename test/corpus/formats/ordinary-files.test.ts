import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { corpusPath } from '../../support/corpus';
import { readLayer, scanOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';

const expected = JSON.parse(readFileSync(corpusPath('exchange/expected.json'), 'utf8'));
const samples = (...formats: string[]) => expected.filter(({ format }) => formats.includes(format));
const countsIn = async (path: string) => {
  const { layers, diagnostics } = await scanOf({ path });
  expect(diagnostics).toEqual([]);
  return Object.fromEntries(layers.map(({ schema, count }) => [schema.name, count]));
};

it.each(samples('topojson'))(
  '$file has a layer for each object',
  async ({ file, expect: facts }) => {
    const counts = Object.entries(facts.objects).map(([name, { rows }]) => [name, rows]);
    expect(await countsIn(corpusPath(`exchange/${file}`))).toEqual(Object.fromEntries(counts));
  },
);

it.each(samples('xls', 'ods'))('$file has its sheets', async ({ file, expect: facts }) => {
  const names = Object.keys(await countsIn(corpusPath(`exchange/${file}`)));
  expect(names).toEqual(facts.sheets.map(({ name }) => name));
});

it.each(['xls/date.xls', 'xls/date_1904.xls', 'ods/date.ods'])('%s has its date', async (file) => {
  const { rows } = await readLayer({ path: corpusPath(`exchange/${file}`), headerRow: 'none' });
  expect(rows[0]).toEqual([expect.stringMatching(/^2021-01-01/), 15]);
});

it('reads the tables of a SpatiaLite database, with and without shapes', async () => {
  const path = join(folderForTest(), 'nc.sqlite');
  const source = corpusPath('data/shapefile/nc-counties/nc.shp');
  const options = ['-f', 'SQLite', '-dsco', 'SPATIALITE=YES', '-nlt', 'MULTIPOLYGON'];
  execFileSync('ogr2ogr', [...options, path, source]);
  execFileSync('sqlite3', [
    path,
    "CREATE TABLE se_notes (a text); INSERT INTO se_notes VALUES ('01')",
  ]);
  expect(await countsIn(path)).toEqual({ nc: 100, se_notes: 1 });
  const [theirs, ours] = [
    await readLayer({ path: source }),
    await readLayer({ path, layer: 'nc' }),
  ];
  expect(ours.rows[0]).toContain('Ashe');
  expect(ours.shapes[0].coordinates.flat(3)).toEqual(theirs.shapes[0].coordinates.flat(3));
});
