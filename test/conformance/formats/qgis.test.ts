// What real QGIS makes of a GeoPackage and a QML file.
import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import type { Project, Property } from '../../../src-core/model/project';
import { publish } from '../../../src-main/jobs/publish';
import { exportTo, folders, point, writeFeatures } from '../../support/exported';
import { inQgis } from '../../support/qgis';

const [RED, GREEN, BLUE, BLACK, WHITE] = ['#ff0000', '#00ff00', '#0000ff', '#000000', '#ffffff'];
const ROWS = [
  {
    use: 'home',
    price: '10.25',
    height: 13.96,
    ratio: 0.5,
    cost: 7.25,
    floors: 3,
    big: '9007199254740993',
    seen: '2024-03-01T00:30:00+01:00',
  },
  {
    use: 'shop',
    price: '9.25',
    height: 0.004,
    ratio: 0.25,
    cost: 0.01,
    floors: 0,
    debt: -2e9,
    big: '5',
    seen: '2024-03-01T12:00:00.25Z',
  },
  { use: 'home', price: '100', floors: 2e9, debt: 0, count: 4e9 },
  { use: 'shop' },
];
const PROPERTIES: Property[] = [
  { name: 'note', type: 'text', title: 'Remark' },
  { name: 'memo', type: 'text', title: 'Remark' },
  {
    name: 'use',
    type: 'text',
    title: 'Use',
    values: [{ value: 'home', label: 'House' }, { value: 'shop' }],
  },
  { name: 'price', type: 'decimal', precision: 20, scale: 2, min: 0 },
  { name: 'height', type: 'float64', min: 0, max: 500 },
  { name: 'ratio', type: 'float32', max: 1 },
  { name: 'cost', type: 'decimal', precision: 8, scale: 2, min: 0 },
  { name: 'floors', type: 'int32', min: 0 },
  { name: 'debt', type: 'int32', max: 0 },
  { name: 'count', type: 'int64', min: 1, max: 5e9 },
  { name: 'big', type: 'int64', min: 0 },
  { name: 'seen', type: 'datetime' },
  { name: 'geom', type: 'geometry', geometry: { type: 'Point', crs: 'EPSG:4326' } },
];
const icon = (image: string) => [{ kind: 'icon' as const, image, size: 20 }];
const marker = (color: string) => [{ kind: 'marker' as const, color, size: 20 }];
const RULES = {
  priced: [
    { filter: 'price > 9.5 AND price < 99', symbolizers: marker(RED) },
    { filter: 'price IN (100.0, 7)', symbolizers: marker(BLUE) },
  ],
  pictured: [
    { filter: "use = 'home'", symbolizers: icon('home.svg') },
    { filter: "use = 'shop'", symbolizers: icon('dot.png') },
  ],
  coded: [{ symbolizers: icon('{use}.svg') }],
};
const DRAWN = {
  priced: [RED, WHITE, BLUE, WHITE],
  pictured: [GREEN, BLACK, GREEN, BLACK],
  coded: [GREEN, BLUE, GREEN, BLUE],
};
const project: Project = {
  formatVersion: 1,
  name: 'town',
  featureTypes: Object.entries(RULES).map(([name, rules]) => {
    return { name, source: { path: 'rows.geojson' }, properties: PROPERTIES, style: { rules } };
  }),
};

const newFolder = folders();
let output: string;
let found;

beforeAll(async () => {
  const baseDir = newFolder();
  output = newFolder();
  writeFeatures(
    join(baseDir, 'rows.geojson'),
    ROWS.map((row, index) => [{ note: 'old', memo: 'kept', ...row }, point(5 + index, 52)]),
  );
  for (const [name, colour] of Object.entries({ home: GREEN, shop: BLUE })) {
    const square = `<rect width="8" height="8" fill="${colour}"/>`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">${square}</svg>`;
    writeFileSync(join(baseDir, `${name}.svg`), svg);
  }
  execFileSync('gdal_create', ['-outsize', '8', '8', join(baseDir, 'dot.png')]);

  await exportTo('gpkg', project, baseDir, { path: join(output, 'exported.gpkg') });
  copyFileSync(join(output, 'exported.gpkg'), join(output, 'edited.gpkg'));
  const address = join(output, 'published.gpkg');
  await publish(
    { project, baseDir, address, withData: true, allowDataLoss: false },
    { progress() {} },
  );
  for (const typeName of Object.keys(RULES)) {
    const path = join(baseDir, `${typeName}.qml`);
    await exportTo('gpkg', project, baseDir, { format: 'qml', path, typeName, withData: false });
    copyFileSync(path, join(output, `${typeName}.qml`));
  }

  found = inQgis(`
folder = ${JSON.stringify(output)}
names = ${JSON.stringify(Object.keys(RULES))}
def drawn(file, has_qml=False):
    layers = {n: open_layer(f"{folder}/{file}", n, has_qml and f"{folder}/{n}.qml") for n in names}
    return {n: colours_at([layer], [(x, 52) for x in range(5, 9)]) for n, layer in layers.items()}
result = {
    "exported": drawn("exported.gpkg"),
    "published": drawn("published.gpkg"),
    "qml": drawn("exported.gpkg", True),
}
save_through_form(open_layer(f"{folder}/edited.gpkg", "priced"), "note", "new")
`);
}, 120_000);

function rowsIn(file: string): string[] {
  const columns = PROPERTIES.slice(0, -1).map(({ name }) => `quote("${name}")`);
  const query = `SELECT ${columns.join()} FROM priced`;
  return execFileSync('sqlite3', [join(output, file), query], { encoding: 'utf8' })
    .trim()
    .split('\n');
}

test.each(['exported', 'published', 'qml'])(
  'the %s style draws the right features and icons',
  (style) => {
    expect(found[style]).toEqual(DRAWN);
  },
);

test('every type keeps its aliases, also where titles repeat', () => {
  // Debian's GDAL is older than 3.7, the first to pass this column on to QGIS.
  const query = 'SELECT name FROM gpkg_data_columns WHERE name NOTNULL ORDER BY rowid';
  const aliases = execFileSync('sqlite3', [join(output, 'exported.gpkg'), query]);
  expect(String(aliases)).toBe('Remark\nRemark (memo)\nUse\n'.repeat(3));
});

test('saving a row through the form changes only what was typed', () => {
  const before = rowsIn('exported.gpkg');
  expect(before[0]).toContain('|13.96|');
  expect(rowsIn('edited.gpkg')).toEqual(before.map((row) => row.replace("'old'", "'new'")));
});

test.each(['exported.gpkg', 'published.gpkg'])('%s has its times in UTC, and is valid', (file) => {
  expect(rowsIn(file)[0]).toContain("'2024-02-29T23:30:00.000Z'");
  const validate = ['-m', 'osgeo_utils.samples.validate_gpkg', '--extra', '--warning-as-error'];
  execFileSync('/usr/bin/python3', [...validate, join(output, file)]);
});
