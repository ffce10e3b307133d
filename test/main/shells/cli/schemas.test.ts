// Runs the built command on schemas, as a user would.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { projectOf } from '../../../support/export-models';

const CLI = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'ftstudio-schemas-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const save = (name: string, content: string | Buffer) => writeFileSync(join(cwd, name), content);
const ftstudio = (line: string) =>
  spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd, encoding: 'utf8' });

const SQL = 'CREATE TABLE a (x int);\r\nCREATE TABLE b ("straße" text, geom geometry(Point));';
save('town.sql', SQL);

it('asks for a CRS that the schema lacks, and takes it from --crs', () => {
  expect(ftstudio('import town.sql').stderr).toMatch(/town.sql does not say which CRS.*--crs/);
  const { stdout, stderr } = ftstudio('export town.sql --layer b --crs 28992 --to geotools');
  expect(stdout).toBe('straße:String,*geom:Point:srid=28992\n');
  expect(stderr).not.toContain('--crs');
});

it.each([
  ['UTF-16', Buffer.from(`\ufeff${SQL}`, 'utf16le')],
  ['Windows-1252', Buffer.from(SQL, 'latin1')],
  ['Markdown', Buffer.from(`\`\`\`sql\n${SQL}\n\`\`\`\n`)],
])('inspects pasted %s text as layers without rows', (_, bytes) => {
  save('pasted.txt', bytes);
  expect(JSON.parse(ftstudio('inspect pasted.txt --json').stdout).layers).toMatchObject([
    { name: 'a', count: 0, geometry: null },
    { name: 'b', count: 0, geometry: { type: 'Point' }, fields: [{ name: 'straße' }] },
  ]);
});

it('names the types when --layer is wrong, and never overwrites the schema', () => {
  expect(ftstudio('import town.sql --layer c')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a, b'),
  });
  expect(ftstudio('export town.sql --to postgis -o town.sql').stderr).toContain(
    'never overwritten',
  );
});

it('imports another project with sources that still name the same files', () => {
  mkdirSync(join(cwd, 'old'));
  save(
    'old/a.ftype.json',
    JSON.stringify(projectOf({ name: 'a', source: { path: 'a.shp' }, properties: [] })),
  );
  expect(JSON.parse(ftstudio('import old/a.ftype.json').stdout).featureTypes[0].source).toEqual({
    path: 'old/a.shp',
  });
});

it.each([
  ['csWeb types', { featureTypes: { Default: {} } }, {}],
  ['a field named like them', {}, { featureTypes: { a: 1 } }],
])('inspects the rows of GeoJSON with %s', (_, members, properties) => {
  const features = [{ type: 'Feature', geometry: null, properties }];
  save('a.geojson', JSON.stringify({ type: 'FeatureCollection', ...members, features }));
  expect(JSON.parse(ftstudio('inspect a.geojson --json').stdout).layers).toMatchObject([
    { count: 1 },
  ]);
});

it('refuses UTF-8 with a stray byte rather than garble the rest', () => {
  save('stray.sql', Buffer.concat([Buffer.from(`${SQL}\n-- `), Buffer.from([0xe9])]));
  expect(ftstudio('import stray.sql').stderr).toContain('line 3 is not UTF-8');
});

it('says what an empty script lacks', () => {
  save('empty.sql', '');
  expect(ftstudio('import empty.sql').stderr).toContain('empty.sql: it creates no table');
});
