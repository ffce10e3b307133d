// Runs the built command, as a user would.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { projectOf, times } from '../../../support/memory-layer';
import { RD_NEW_PRJ, writeShapefile } from '../../../support/shapefile';

const CLI = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'ftstudio-check-'));
const ftstudio = (line: string) =>
  spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd, encoding: 'utf8' });
const fields = [
  { name: 'ID', type: 'N', width: 10 },
  { name: 'USE', width: 254 },
];

beforeAll(() => {
  const rows = times(40, (row) => [row + 1, row % 2 ? 'shop' : 'farm']);
  const shapes = times(40, (row) => [row || 1, 0]);
  writeShapefile(join(cwd, 'lots.shp'), { fields, rows, shapes, prj: RD_NEW_PRJ });
  writeShapefile(join(cwd, 'new/lots.shp'), {
    fields,
    rows: [
      [1, 'shop'],
      [2, 'mill'],
      [1, 'farm'],
    ],
  });
  expect(ftstudio('import lots.shp -o lots.ftype.json --tighten').stderr).toContain(
    'lots.USE: Make a code list.',
  );
});
afterAll(() => rmSync(cwd, { recursive: true }));

it('passes a tightened import, and only warns of duplicate shapes', () => {
  const { status, stdout } = ftstudio('check lots.ftype.json --json');
  expect(JSON.parse(stdout)).toMatchObject({
    violations: [],
    diagnostics: [{ code: 'duplicate-shapes', severity: 'warning' }],
  });
  expect(status).toBe(0);
});

it('lists the rows of another delivery that do not fit', () => {
  const { status, stdout } = ftstudio('check lots.ftype.json --data new/lots.shp --json');
  expect(JSON.parse(stdout).violations).toMatchObject([
    { featureType: 'lots', property: 'USE', rule: 'values', count: 1, rows: [2] },
    { featureType: 'lots', property: 'ID', rule: 'unique', count: 2, rows: [1, 3] },
  ]);
  expect(status).toBe(1);
  expect(ftstudio('check lots.ftype.json --data new/lots.shp').stdout).toContain(
    '1 row has a value outside the code list of USE (row 2)',
  );
});

it.each([
  ['--type nope', 'The project has: lots'],
  ['--data gone.shp', 'gone.shp'],
  ['--layer nope', 'no layer "nope"'],
])('exits with 2 for %s', (options, message) => {
  const { status, stderr } = ftstudio(`check lots.ftype.json ${options}`);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

it.each([[{ type: 'int32', min: 5, max: 1 }], [{ length: 'long' }]])(
  'exits with 1 and prints JSON for the faulty design %j',
  (keys) => {
    const project = projectOf({ name: 't', properties: [{ name: 'p', ...(keys as object) }] });
    writeFileSync(join(cwd, 'bad.ftype.json'), JSON.stringify(project));
    const { status, stdout } = ftstudio('check bad.ftype.json --json');
    expect(JSON.parse(stdout)).toMatchObject({
      violations: [],
      diagnostics: [{ severity: 'error' }],
    });
    expect(status).toBe(1);
  },
);

it('warns of a well-formed CRS code that does not exist', () => {
  const properties = ['EPSG:28992', 'EPSG:28999', 'ESRI:102100', 'IGNF:LAMB93'].map((crs, n) => {
    return { name: `g${n}`, type: 'geometry', geometry: { type: 'Point', crs } };
  });
  const project = { formatVersion: 1, name: 'p', featureTypes: [{ name: 't', properties }] };
  writeFileSync(join(cwd, 'codes.ftype.json'), JSON.stringify(project));
  expect(JSON.parse(ftstudio('check codes.ftype.json --json').stdout).diagnostics).toMatchObject([
    { code: 'unknown-crs', path: '/featureTypes/0/properties/1/geometry' },
  ]);
});
