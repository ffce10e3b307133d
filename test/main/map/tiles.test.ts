import { VectorTile } from '@mapbox/vector-tile';
import { PbfReader } from 'pbf';
import { expect, test } from 'vitest';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { JobCancelled, type MapSource } from '../../../src-core/api/jobs';
import { transformOf } from '../../../src-main/crs/transform';
import { Reprojector } from '../../../src-main/map/reproject';
import { mapLayer, rowBounds, tile } from '../../../src-main/jobs/map';
import { quietJob, sourceWith } from '../../support/layers';
import { times } from '../../support/memory-layer';
import { RD_NEW_PRJ, square, WGS84_PRJ, writeShapefile } from '../../support/shapefile';

async function tileAt(input: MapSource, z: number, [east, north]: number[], keep?: number[]) {
  const x = Math.floor(((east! + 180) / 360) * 2 ** z);
  const y = Math.floor(
    (0.5 - Math.asinh(Math.tan((north! * Math.PI) / 180)) / 2 / Math.PI) * 2 ** z,
  );
  const { data, thinned } = await tile({ ...input, z, x, y, keep }, quietJob);
  const layer = new VectorTile(new PbfReader(data)).layers.features;
  return { ids: times(layer?.length ?? 0, (index) => layer!.feature(index).id!), thinned };
}

test('a small shape is drawn in its place at every zoom, with its row as id', async () => {
  const shapes = [square(0, 0), null, square(155_000, 463_000, 0.5)];
  const source = sourceWith({ shapes, deleted: [0], prj: RD_NEW_PRJ });
  const { bounds, located } = await mapLayer({ source }, quietJob);
  expect([located, bounds![0].toFixed(4), bounds![1].toFixed(4)]).toEqual([
    true,
    '5.3872',
    '52.1552',
  ]);
  for (const z of [0, 9, 18]) expect((await tileAt({ source }, z, bounds!)).ids).toEqual([1]);
  expect((await tileAt({ source }, 9, [0, 0])).ids).toEqual([]);
  expect(await rowBounds({ source, rows: [0, 1, 99] }, quietJob)).toEqual({ bounds });
  expect(await rowBounds({ source, rows: [0] }, quietJob)).toEqual({});
});

test('a crowded tile is thinned evenly, and zooming in shows the rest', async () => {
  const shapes = [...times(25_000, (at) => [1 + (at % 160) / 1e3, 1 + at / 16e4]), [40, 40]];
  const source = sourceWith({ shapes, prj: WGS84_PRJ });
  const { ids, thinned } = await tileAt({ source }, 2, [1, 1], [777]);
  expect(thinned).toBe(true);
  expect(ids).toEqual(expect.arrayContaining([777, 25_000]));
  expect(ids.length).toBeLessThan(100);
  expect(await tileAt({ source }, 18, shapes[778]!)).toMatchObject({
    ids: expect.arrayContaining([778]),
    thinned: false,
  });
});

test.each([
  ['no CRS', undefined, square(155_000, 463_000, 99), 'map-crs-unknown'],
  ['metres said to be degrees', '4326', square(155_000, 463_000, 99), 'map-crs-misfit'],
  ['degrees said to be metres', '28992', square(5, 52), 'map-crs-misfit'],
])('a layer with %s is drawn to fit', async (_, crs, shape, code) => {
  const source = { ...sourceWith({ shapes: [shape] }), crs };
  const info = await mapLayer({ source }, quietJob);
  expect(info).toMatchObject({ located: false, bounds: [-4, -4, 4, 4], diagnostics: [{ code }] });
  expect((await tileAt({ source }, 8, [0, 0])).ids).toEqual([0]);
});

test('the fallback CRS places a layer that has none', async () => {
  const input = { source: sourceWith({ shapes: [[5, 52]] }), fallback: { crs: 'EPSG:4326' } };
  expect(await mapLayer(input, quietJob)).toEqual({
    located: true,
    bounds: [5, 52, 5, 52],
    diagnostics: [],
  });
});

test('a shape across the antimeridian is drawn on both sides and not between', async () => {
  const source = {
    ...sourceWith({ shapes: [square(3_200_000, -1_900_000, 300_000)] }),
    crs: '3832',
  };
  for (const east of [179.5, -179.5])
    expect((await tileAt({ source }, 8, [east, -16])).ids).toEqual([0]);
  expect((await tileAt({ source }, 8, [0, -16])).ids).toEqual([]);
});

test('a shape around a pole covers it', async () => {
  const source = { ...sourceWith({ shapes: [square(-2e6, -2e6, 4e6)] }), crs: '3031' };
  for (const east of [-170, 0, 100])
    expect((await tileAt({ source }, 6, [east, -84])).ids).toEqual([0]);
  expect((await tileAt({ source }, 6, [0, -40])).ids).toEqual([]);
});

test('a changed file is read again', async () => {
  const source = sourceWith({ shapes: [[1, 1]], prj: WGS84_PRJ });
  await mapLayer({ source }, quietJob);
  writeShapefile(source.path, {
    shapes: [
      [1, 1],
      [2, 2],
    ],
  });
  expect((await mapLayer({ source }, quietJob)).bounds).toEqual([1, 1, 2, 2]);
});

test('cancelling one request does not fail another that waits for the same layer', async () => {
  const source = sourceWith({ shapes: [[1, 1]], prj: WGS84_PRJ });
  const progress = () => {
    throw new JobCancelled();
  };
  const [, other] = await Promise.allSettled([
    mapLayer({ source }, { progress }),
    mapLayer({ source }, quietJob),
  ]);
  expect(other).toMatchObject({ status: 'fulfilled', value: { located: true } });
});

test('interpolated points lie within a decimetre of the exact ones', () => {
  const { toDegrees } = transformOf({ crs: 'EPSG:28992' })!;
  const coordinates = times(20_000, (at) => [1e5 + (at % 141) * 31.7, 4e5 + at / 5]);
  const column = buildGeometryColumn([{ type: 'LineString', coordinates }]);
  let conversions = 0;
  const counting = (x: number, y: number) => (conversions++, toDegrees(x, y));
  new Reprojector(counting, [1e5, 4e5, 3e5, 6e5]).convert(column);
  const exact = coordinates.flatMap(([x, y]) => toDegrees(x!, y!));
  expect(Math.max(...exact.map((degrees, at) => Math.abs(degrees - column.xy[at]!)))).toBeLessThan(
    1e-6,
  );
  expect(conversions).toBeLessThan(5000);
});
