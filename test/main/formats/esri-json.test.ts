import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { field } from '../../support/arcgis-stand-in';
import { readLayer, reportOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';

function sourceOf(content: object | string): { path: string } {
  const path = join(folderForTest(), 'set.json');
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  return { path };
}

function shapesOf(geometries: unknown[], head: object = {}) {
  const features = geometries.map((geometry) => ({ attributes: {}, geometry }));
  return readLayer(sourceOf({ spatialReference: { wkid: 28992 }, ...head, features }));
}

test('values get their declared types, wherever the fields stand', async () => {
  const types = ['BigInteger', 'GUID', 'Date', 'DateOnly', 'TimeOnly', 'TimestampOffset', 'String'];
  const fields = JSON.stringify(types.map((type) => field(type, type)));
  const source = sourceOf(`{"features": [{"attributes": {"BigInteger": 9007199254740993,
    "GUID": "{0D97F741-D1D9-461D-B6BA-D3C6601FD3E9}", "Date": 1500000000123, "DateOnly": "2024-02-29",
    "TimeOnly": "13:45:00", "TimestampOffset": "2024-01-01T10:00:00-05:00", "string": "2020-01-01",
    "extra": 1}}], "fields": ${fields}}`);
  expect((await readLayer(source)).rows).toEqual([
    [
      '9007199254740993',
      '0d97f741-d1d9-461d-b6ba-d3c6601fd3e9',
      '2017-07-14T02:40:00.123Z',
      '2024-02-29',
      '13:45:00',
      '2024-01-01T10:00:00-05:00',
      '2020-01-01',
      1,
    ],
  ]);
  const { fields: found, geometries } = await reportOf(source);
  expect(found.map(({ type }) => type).join()).toBe(
    'int64,uuid,datetime,date,time,datetime,text,int32',
  );
  expect(geometries).toEqual([]);
});

test('a value that is not of its declared type is kept, and a part is called one', async () => {
  const { rows, diagnostics } = await readLayer(
    sourceOf({
      fields: [field('n', 'SmallInteger'), field('scan', 'Raster')],
      features: [{ attributes: { n: 1 } }, { attributes: { n: 70000 } }],
      exceededTransferLimit: true,
    }),
  );
  expect(rows).toEqual([[1], [70000]]);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringContaining('n is declared as int16 but holds "70000" in feature 2'),
    expect.stringContaining('set.scan is left out'),
    expect.stringContaining('only a part'),
  ]);
});

test('rings are grouped by where they lie, and closed', async () => {
  const square = (low: number, high: number) => [
    [low, low],
    [low, high],
    [high, high],
    [high, low],
    [low, low],
  ];
  const [hole, outer, island] = [square(2, 4).reverse(), square(0, 9), square(20, 21)];
  const { shapes, diagnostics } = await shapesOf([{ rings: [hole, island.slice(0, 4), outer] }]);
  expect(shapes).toEqual([{ type: 'MultiPolygon', coordinates: [[island], [outer, hole]] }]);
  expect(diagnostics).toMatchObject([{ code: 'ring-closed' }]);
});

test('without heights the third number is the measure', async () => {
  const path = [
    [0, 0, 5],
    [1, 1, null],
  ];
  const source = sourceOf({
    hasM: true,
    features: [{ attributes: {}, geometry: { paths: [path] } }],
  });
  expect((await readLayer(source)).measures).toEqual([5, NaN]);
  expect((await reportOf(source)).geometries[0].spec).toEqual({ type: 'MultiLineString', m: true });
});

test.each([
  [
    'a circular arc',
    {
      c: [
        [-2, 0],
        [0, 2],
      ],
    },
    (x, y) => Math.hypot(x, y) - 2,
    2,
  ],
  [
    'a clockwise arc about a centre',
    { a: [[-2, 0], [0, 0], 0, 1] },
    (x, y) => Math.hypot(x, y) - 2,
    -2,
  ],
  [
    'a turned ellipse',
    { a: [[-2, 0], [0, 0], 0, 0, Math.PI / 2, 4, 0.5] },
    (x, y) => Math.hypot(x / 2, y / 4) - 1,
    4,
  ],
  [
    'a Bézier curve',
    {
      b: [
        [-1, 0],
        [1, 2],
        [0, 2],
      ],
    },
    (x, y) => y - (2 * (2 - x) * (1 + x)) / 3,
    1.5,
  ],
])('%s becomes segments that follow it', async (_, curve, distance, peak) => {
  const { shapes, diagnostics } = await shapesOf([{ curvePaths: [[[2, 0], curve]] }]);
  const [points] = shapes[0].coordinates as number[][][];
  for (const [x, y] of points) expect(distance(x, y)).toBeCloseTo(0, 9);
  expect(points[points.length >> 1][1]).toBeCloseTo(peak, 1);
  expect(diagnostics[0].message).toContain('straight segments');
});

test('an empty shape is no value, and a damaged one is told', async () => {
  const { shapes, diagnostics } = await shapesOf([
    { x: 'NaN' },
    { rings: [] },
    { paths: [[[1]]] },
    { x: 1, y: 2 },
  ]);
  expect(shapes).toEqual([null, null, null, { type: 'Point', coordinates: [1, 2] }]);
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('feature 3')]);
});

test('a file that is cut short is refused by line', async () => {
  const source = sourceOf('{"geometryType": "esriGeometryPoint",\n"features": [{"attributes": {');
  await expect(reportOf(source)).rejects.toThrow(/set\.json cannot be read as Esri JSON\. Line 2/);
});
