import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import type { Geometry, MultiPolygon, Position } from 'geojson';
import { expect, test } from 'vitest';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { geometryAt } from '../../../src-core/geometry/column';
import type { Project } from '../../../src-core/model/project';
import { mapLayer } from '../../../src-main/jobs/map';
import { shapeConverter } from '../../../src-main/pipeline/export/shapes';
import { exportTo, folders, point } from '../../support/exported';
import { quietJob, sourceWith } from '../../support/layers';
import { SHAPE_TYPE, square, WGS84_PRJ } from '../../support/shapefile';

const newFolder = folders();

/** As for GeoJSON. */
function converted(crs: string, shapes: unknown[], z = false) {
  const design = { type: 'Geometry', crs, z } as const;
  const converter = shapeConverter({
    label: 'a',
    source: design,
    design,
    demanded: { crs: 'EPSG:4979' },
  });
  const column = converter.convert(buildGeometryColumn(shapes as Geometry[], { z }));
  const notes = converter.notes();
  return { shapes: shapes.map((_, row) => geometryAt(column, row)), notes };
}

const near = (...numbers: number[]) => numbers.map((number) => expect.closeTo(number, 4));
const pairs = (...xy: number[]) => xy.flatMap((x, at) => (at % 2 ? [] : [[x, xy[at + 1]!]]));
const polygon = (...coordinates: Position[][]) => ({ type: 'Polygon', coordinates });
const line = (coordinates: Position[]) => ({ type: 'LineString', coordinates });

function areaOf(ring: Position[]): number {
  const terms = ring.slice(1).map(([x, y], at) => (ring[at]![0]! - x!) * (ring[at]![1]! + y!));
  return terms.reduce((sum, term) => sum + term) / 2;
}

test.each([
  [
    'EPSG:2048',
    [53_000, 3_755_000],
    [18.42685, -33.92058],
    'Hartebeesthoek94 to WGS 84 (1)", with a stated accuracy of 1 m',
  ],
  [
    'EPSG:31251',
    [0, 230_000],
    [10.33302, 47.20888],
    'MGI to WGS 84 (3)", with a stated accuracy of 1.5 m',
  ],
  [
    'EPSG:28992',
    [155_000, 463_000],
    [5.3872, 52.15517],
    'Amersfoort to WGS 84 (4)", with a stated accuracy of 1 m',
  ],
  ['EPSG:32631', [500_000, 0], [3, 0], 'UTM zone 31N", which needs no datum shift'],
  ['EPSG:3857', [0, 0], [0, 0], 'to EPSG:4326, which needs no datum shift'],
])('%s lands in its place, and says how', (crs, from, to, words) => {
  const { shapes, notes } = converted(crs, [point(...from)]);
  expect(shapes).toEqual([{ type: 'Point', coordinates: near(...to) }]);
  expect(notes).toMatchObject([{ severity: 'info', message: expect.stringContaining(words) }]);
});

test('every operation that was used is named, and none from an earlier export', () => {
  const [carolina, cuba] = [point(-80, 35), point(-79.5, 22)];
  const namesFor = (...shapes: unknown[]) =>
    converted('EPSG:4267', shapes).notes.map(({ message }) => message.split('"')[1]);
  const both = namesFor(carolina, cuba, carolina);
  expect(both).toHaveLength(2);
  expect([namesFor(carolina), namesFor(cuba)]).toEqual([[both[0]], [both[1]]]);
});

test.each([
  ['a datum without any shift', 'EPSG:4007'],
  ['a place that no shift covers', 'EPSG:4277'],
])('%s is a warning', (_, crs) => {
  const { notes } = converted(crs, [point(100, 10)]);
  expect(notes).toMatchObject([{ code: 'ballpark-shift', severity: 'warning' }]);
});

test.each([
  ['EPSG:2263+6360', 30.48006, 'ballpark-heights'],
  ['EPSG:2263+6357', -100, 'ballpark-heights'],
  ['EPSG:2263', 100, 'crs-heights-unknown'],
])('a height of 100 in %s becomes %d', (crs, height, code) => {
  const { shapes, notes } = converted(crs, [point(1e6, 2e5, 100)], true);
  expect(shapes).toEqual([{ type: 'Point', coordinates: near(-73.94319, 40.71562, height) }]);
  expect(notes.map((note) => note.code)).toEqual(['crs-operation', code]);
});

test('a design without the heights of its source moves nothing', () => {
  const design = { type: 'Point', crs: 'EPSG:28992', z: true } as const;
  expect(
    shapeConverter({ label: 'a', source: { crs: 'EPSG:7415' }, design }).movesTo,
  ).toBeUndefined();
});

test('an export gives heights in metres and tells its operation', async () => {
  const shapes = [[1e6, 2e5, 10]];
  const source = { ...sourceWith({ shapes, shapeType: SHAPE_TYPE.PointZ }), crs: 'EPSG:8767' };
  const geometry = { type: 'Point', crs: source.crs, z: true } as const;
  const featureTypes = [
    { name: 'a', source, properties: [{ name: 'geom', type: 'geometry' as const, geometry }] },
  ];
  const project: Project = { formatVersion: 1, name: 'a', featureTypes };
  const folder = newFolder();
  const { diagnostics } = await exportTo('geojson', project, folder);
  const { features } = JSON.parse(readFileSync(join(folder, 'out.geojson'), 'utf8'));
  expect(features[0].geometry.coordinates).toEqual(near(-73.94319, 40.71562, 3.048));
  expect(diagnostics.map(({ code }) => code)).toEqual(
    expect.arrayContaining(['crs-operation', 'ballpark-heights']),
  );
});

test('a line is cut at the antimeridian, at the height that it has there', () => {
  const { shapes, notes } = converted(
    'EPSG:4979',
    [
      line([
        [179, 0, 10],
        [-179, 2, 30],
      ]),
      null,
      point(200, 1, 0),
    ],
    true,
  );
  const coordinates = [
    [
      [179, 0, 10],
      [180, 1, 20],
    ],
    [
      [-180, 1, 20],
      [-179, 2, 30],
    ],
  ];
  expect(shapes).toEqual([{ type: 'MultiLineString', coordinates }, null, point(-160, 1, 0)]);
  expect(notes).toMatchObject([{ code: 'antimeridian-cut' }]);
});

test.each([
  [
    'the whole world',
    'EPSG:4326',
    polygon(pairs(-180, -90, 180, -90, 180, 90, -180, 90, -180, -90)),
  ],
  [
    'a coast that is closed straight across',
    'EPSG:4326',
    polygon(pairs(-179.9, -84, 0, -70, 180, -84, -179.9, -84)),
  ],
  ['a border a hair past 180', 'EPSG:4326', polygon(square(179.000_002, 0))],
  ['a long line in degrees', 'EPSG:4326', line(pairs(-120, 40, 140, 35))],
  ['a line over the whole of a projection', 'EPSG:3857', line(pairs(-2e7, 0, 2e7, 0))],
])('%s is not cut', (_, crs, shape) => {
  const { shapes, notes } = converted(crs, [shape]);
  expect(shapes[0]!.type).toBe(shape.type);
  expect(notes.map(({ code }) => code)).not.toContain('antimeridian-cut');
});

test('a cut polygon keeps its holes, each in its own piece', () => {
  const rings = [square(170, 0, 20), square(172, 2), square(185, 2, 2), square(179, 10, 3)];
  const { coordinates } = converted('EPSG:4326', [polygon(...rings)]).shapes[0] as MultiPolygon;
  expect(coordinates.map((piece) => piece.map(areaOf))).toEqual([
    [197, -1],
    [194, -4],
  ]);
});

test.each([
  ['EPSG:3031', -90],
  ['EPSG:3413', 90],
])('a polygon around the pole in %s is closed over it', (crs, pole) => {
  const [shape] = converted(crs, [polygon(square(-1e6, -1.2e6, 2e6))]).shapes;
  const [ring] = (shape as { coordinates: Position[][] }).coordinates;
  expect(ring).toEqual(expect.arrayContaining(pairs(180, pole, -180, pole)));
  expect(areaOf(ring!) / 360).toBeCloseTo(13, 0);
});

test('the pieces of any star-shaped polygon are closed, in range and of the same area', () => {
  const radii = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 4, maxLength: 16 });
  const centre = fc.integer({ min: 174, max: 186 });
  const property = fc.property(radii, centre, fc.boolean(), (lengths, x, isClockwise) => {
    const ring = [...lengths, lengths[0]!].map((radius, at) => {
      const angle = (2 * Math.PI * (at % lengths.length)) / lengths.length;
      return [x + radius * Math.cos(angle), radius * Math.sin(angle)].map((one) => +one.toFixed(3));
    });
    const [shape] = converted('EPSG:4326', [
      polygon(isClockwise ? [...ring].reverse() : ring),
    ]).shapes;
    const rings =
      shape!.type === 'Polygon' ? shape!.coordinates : (shape as MultiPolygon).coordinates.flat();
    expect(rings.flat().filter(([east]) => Math.abs(east!) > 180)).toEqual([]);
    expect(rings.map((one) => one[0])).toEqual(rings.map((one) => one.at(-1)));
    expect(rings.reduce((sum, one) => sum + Math.abs(areaOf(one)), 0)).toBeCloseTo(areaOf(ring), 6);
  });
  fc.assert(property, { seed: 180, numRuns: 500 });
});

test.each([
  ['that was cut', [square(178, 0, 2), square(-180, 0, 2)]],
  ['that jumps', [pairs(178, 0, 178, 2, -178, 2, -178, 0, 178, 0)]],
])('the map draws a shape in degrees %s in one piece', async (_, rings) => {
  const source = sourceWith({ shapes: [rings], prj: WGS84_PRJ });
  expect((await mapLayer({ source }, quietJob)).bounds).toEqual(near(178, 0, 182, 2));
});
