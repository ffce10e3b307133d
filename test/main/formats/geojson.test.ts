import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printJson, readJson } from '../../../src-core/formats/geojson/read/json';
import { tighten } from '../../../src-main/shells/cli/tighten';
import { errorsIn, importFiles, quiet } from '../../support/checking';
import { readLayer } from '../../support/layers';
import { times } from '../../support/memory-layer';
import { tableOf } from '../../support/tables';

const geojson = (text: string, options = {}) => tableOf('t.geojson', text, options);
const collection = (features: string[], rest = '') =>
  `{"type":"FeatureCollection","features":[${features.map((one) => `{"type":"Feature",${one}}`)}]${rest}}`;
const withValues = (values: string[]) =>
  geojson(collection(values.map((value) => `"properties":{"p":${value}}`)));
const point = (...coordinates: number[]) =>
  `"geometry":${JSON.stringify({ type: 'Point', coordinates })}`;

test('a 64-bit id and property keep their digits', async () => {
  const big = '2305843009223239036';
  const { types, rows } = await geojson(
    collection([`"id":${big},"properties":{"n":${big},"o":{"n":${big}}}`]),
  );
  expect(types).toEqual(['id int64', 'n int64', 'o json', 'geom geometry']);
  expect(rows).toEqual([[big, big, `{"n":${big}}`]]);
});

test.each([
  [['"a"', '42', '{"n":1}'], { type: 'json' }, true],
  [['"a"', '42', 'true'], { type: 'text' }, true],
  [['1', '2.0', 'null'], { type: 'float64' }, false],
  [['9007199254740993', '0.5', '1'], { type: 'decimal' }, false],
  [['0.1234567890123456789012', '1e3', '1'], { type: 'decimal' }, false],
  [['"2024-01-31"', '"2024-01-31T10:00:00Z"', 'null'], { type: 'datetime' }, false],
  [['"2024-01-31"', '"soon"', '"10:00:00"'], { type: 'text' }, false],
  [['[1,2]', '[]', '[2305843009223239036]'], { type: 'int64', maxOccurs: 'unbounded' }, false],
  [['["a","b"]', '["a"]', 'null'], { type: 'text', maxOccurs: 'unbounded' }, false],
  [['[1,"a"]', '[[1]]', '[]'], { type: 'json' }, false],
])('%j is %j in any order, and fits', async (values, wanted, isMix) => {
  for (const order of ['012', '021', '102', '120', '201', '210']) {
    const { report, codes, source } = await withValues([...order].map((index) => values[+index]!));
    expect(report.schema.properties[0]).toEqual({ name: 'p', ...wanted });
    expect(codes).toEqual(isMix ? ['mixed-types'] : []);
    const folder = dirname(source.path);
    const project = await importFiles([source.path], folder);
    expect(project.featureTypes[0]!.properties[0]).toMatchObject(wanted);
    expect(await errorsIn(project, folder)).toEqual([]);
    expect(await errorsIn((await tighten(project, folder, quiet)).project, folder)).toEqual([]);
  }
});

test('names keep their order, and an id that differs from the property is kept too', async () => {
  const { types, rows } = await geojson(
    collection(['"id":"a","properties":{"id":1,"2020":2,"__proto__":3,"geom":4}']),
  );
  expect(types.map((one) => one.split(' ')[0])).toEqual([
    'feature_id',
    'id',
    '2020',
    '__proto__',
    'geom',
    'geom_2',
  ]);
  expect(rows).toEqual([['a', 1, 2, 3, 4]]);
});

test('mixed, missing and broken geometries, and csWeb overlays', async () => {
  const { shapes, report, message } = await geojson(
    collection([
      point(1, 2, 3),
      '"geometry":null',
      '"geometry":{"type":"LineString","coordinates":[[1,2],["x"]]}',
      '"geometry":{"type":"Overlay","coordinates":[[51,4],[52,5]]}',
    ]),
  );
  expect(shapes.map((shape) => shape?.type)).toEqual(['Point', undefined, undefined, 'Polygon']);
  expect(shapes[3]!.coordinates[0][2]).toEqual([5, 52, 0]);
  expect(report.geometries[0]!.spec).toEqual({ type: 'Geometry', crs: 'EPSG:4326', z: true });
  expect(message('geometry-unreadable')).toContain('feature 3');
});

test.each([
  [',"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::28992"}}', 'EPSG:28992'],
  [',"crs":{"type":"EPSG","properties":{"code":28992}}', 'EPSG:28992'],
  [',"crs":{"type":"name","properties":{"name":"local grid"}}', undefined],
  ['', undefined],
])('coordinates in metres with %j are in %s', async (member, wanted) => {
  const { crs, guess } = await geojson(collection([point(155000, 463000)], member));
  expect([crs, guess('crs')!.sure]).toEqual([wanted, wanted !== undefined]);
});

test.each([`{"type":"Feature",${point(1, 2)}}`, '{"coordinates":[1,2],"type":"Point"}'])(
  '%s is one row',
  async (text) => {
    expect((await tableOf('pasted.txt', text)).shapes).toEqual([
      { type: 'Point', coordinates: [1, 2] },
    ]);
  },
);

test.each([
  [`{"features":[\n{${point(1, 2)}},\n{"geome`, /Line 3: .*cut short/],
  ['{"features":[\n{"properties":{"a":1,}}]}', /Line 2: a name in double quotes/],
  [collection([`"properties":{"a":${'['.repeat(5000)}`]), /nested more than 200 deep/],
  ['{"type":"Topology","objects":{}}', /TopoJSON/],
  ['{"features":[{"attributes":{},"geometry":{"x":1,"y":2}}]}', /Esri JSON/],
])('bad input %# is refused with its place', async (text, cause) => {
  await expect(geojson(text)).rejects.toThrow(cause);
});

test('features that straddle or outgrow the buffer are read, also by number and box', async () => {
  const long = (row: number) => 'é'.repeat(row === 5 ? 1_500_000 : row % 90);
  const features = times(
    12_000,
    (row) => `"properties":{"n":${row},"t":"${long(row)}","f":false},${point(row, 0)}`,
  );
  const { rows, source } = await geojson(collection(features));
  expect(rows).toEqual(times(12_000, (row) => [row, long(row), false]));
  expect((await readLayer(source, { rows: [7, 11_999] })).rows.map(([n]) => n)).toEqual([
    7, 11_999,
  ]);
  expect((await readLayer(source, { bbox: [50, -1, 60, 1], limit: 2 })).numbers).toEqual([50, 51]);
});

test('any JSON reads as JSON.parse reads it, coordinates to the last bit', () => {
  const doubles = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }));
  fc.assert(
    fc.property(fc.json(), doubles, (json, coordinates) => {
      const text = `{"a":${json},"coordinates":${JSON.stringify(coordinates)}}`;
      expect(JSON.parse(printJson(readJson(Buffer.from(text))))).toEqual(JSON.parse(text));
    }),
    { seed: 4, numRuns: 500 },
  );
});

test('half of an escaped pair is reported, and a whole pair is not', async () => {
  const { rows, message } = await withValues([String.raw`"\ud83d\ude00"`, String.raw`"a\ud83d"`]);
  expect(rows).toEqual([['😀'], ['a\uFFFD']]);
  expect(message('undecodable-text')).toMatch(/^t\.geojson, feature 2: .*half/);
});
