import { describe, expect, test } from 'vitest';
import { valueAt } from '../../../src-core/data/batch/column';
import { geometryAt } from '../../../src-core/geometry/column';
import { buildColumn, type AttributeType } from '../../../src-core/data/batch/column-builder';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { addLayers } from '../../../src-core/data/infer';
import { EXACT_DISTINCT } from '../../../src-core/data/profile/counter';
import { fieldProfiler } from '../../../src-core/data/profile';
import type { Value } from '../../../src-core/values/value';
import { reportOf, sourceWith } from '../../support/layers';
import { projectOf, times } from '../../support/memory-layer';
import { square, WGS84_PRJ } from '../../support/shapefile';

function profileOf(type: AttributeType, values: Value[]) {
  const profiler = fieldProfiler(type);
  for (let start = 0; start < values.length; start += 3000) {
    profiler.add(buildColumn(type, values.slice(start, start + 3000)));
  }
  return profiler.finish('field');
}

describe('columns', () => {
  test.each<[AttributeType, Value[]]>([
    ['int64', [null, -5, '-9223372036854775808']],
    ['date', ['0099-01-02', null]],
    ['boolean', [true, false, null]],
    ['text', ['\uFEFFa', '', null, '🌍']],
    ['binary', ['AP+A', null]],
  ])('%s values come back as they went in', (type, values) => {
    const column = buildColumn(type, values);
    expect(values.map((_, index) => valueAt(column, index))).toEqual(values);
  });

  test('geometries come back as they went in', () => {
    const point = { type: 'Point' as const, coordinates: [1, 2] };
    const area = { type: 'MultiPolygon' as const, coordinates: times(30, (x) => [square(x, 0)]) };
    const shapes = [
      point,
      null,
      area,
      { type: 'GeometryCollection' as const, geometries: [point] },
    ];
    const column = buildGeometryColumn(shapes);
    expect(shapes.map((_, index) => geometryAt(column, index))).toEqual(shapes);
    expect(valueAt(column, 2)).toBe('MultiPolygon, 150 points');
  });
});

describe('profiles', () => {
  test('text is measured in characters', () => {
    const profile = profileOf('text', ['b', '🌍🌍', null, 'b', 'abc']);
    expect(profile).toMatchObject({ nulls: 1, distinct: 3, min: 'abc', max: '🌍🌍', longest: 3 });
    expect(profile.top![0]).toEqual({ value: 'b', count: 2 });
  });

  test('64-bit integers that a double confuses stay apart', () => {
    const [low, high] = ['9007199254740992', '9007199254740993'];
    const profile = profileOf('int64', [high, low, high]);
    expect(profile).toMatchObject({ distinct: 2, min: low, max: high });
    expect(profile.top![0]).toEqual({ value: high, count: 2 });
  });

  test('dates are spread by day', () => {
    const { histogram } = profileOf('date', ['2023-12-22', '2024-01-01', '2024-01-11']);
    expect(histogram).toEqual(times(20, (step) => Number([0, 10, 19].includes(step))));
  });

  test.each(['text', 'float64', 'int64'] as const)(
    'distinct %s values: exact, then estimated',
    (type) => {
      const exact = profileOf(
        type,
        times(2 * EXACT_DISTINCT, (row) => row % EXACT_DISTINCT),
      );
      expect([exact.distinct, exact.distinctIsEstimate]).toEqual([EXACT_DISTINCT, undefined]);
      const large = profileOf(
        type,
        times(240_000, (row) => row >> 1),
      );
      expect(large.distinctIsEstimate).toBe(true);
      expect(Math.abs(large.distinct / 120_000 - 1)).toBeLessThan(0.03);
    },
  );

  test('the histogram of many values follows a range that grows both ways', () => {
    const { histogram } = profileOf(
      'int32',
      times(200_000, (row) => (row % 2 ? row : -row)),
    );
    expect(histogram!.reduce((sum, count) => sum + count)).toBe(200_000);
    for (const count of histogram!) expect(Math.abs(count - 10_000)).toBeLessThan(200);
  });
});

describe('addLayers', () => {
  const parcels = () =>
    reportOf(
      sourceWith({
        fields: [
          { name: 'NAME', width: 254 },
          { name: 'AREA', type: 'N', width: 24, decimals: 15 },
          { name: 'CODE', type: 'N' },
          { name: 'PRICE', type: 'N', width: 20, decimals: 2 },
        ],
        rows: [['a', '2236033666.63', '8.401E+10', '12345678901234567.89']],
        shapes: [[square(0, 0), square(2, 2)]],
        prj: WGS84_PRJ,
      }),
    );

  test('keeps what is declared, and corrects what rows would not fit', async () => {
    const { project } = addLayers(projectOf(), [await parcels()], undefined);
    expect(project.featureTypes[0]!.properties).toEqual([
      { name: 'NAME', type: 'text', length: 254 },
      { name: 'AREA', type: 'float64' },
      { name: 'CODE', type: 'int64' },
      { name: 'PRICE', type: 'decimal', precision: 19, scale: 2 },
      { name: 'geom', type: 'geometry', geometry: { type: 'MultiPolygon', crs: 'EPSG:4326' } },
    ]);
  });

  test('takes names that no type has as name or id', async () => {
    const layer = await parcels();
    const before = projectOf({ id: 'layer', name: 'Layer_2', properties: [] });
    expect(addLayers(before, [layer, layer], undefined).typeNames).toEqual(['layer_3', 'layer_4']);
    expect(before.featureTypes).toHaveLength(1);
  });

  test.each([
    ['/data/in/a.shp', '/data/project', '../in/a.shp'],
    ['C:\\data\\a.shp', 'C:\\', 'data/a.shp'],
    ['D:\\a.shp', 'C:\\project', 'D:\\a.shp'],
  ])('%s seen from %s is %s', async (path, baseDir, expected) => {
    const layer = { ...(await parcels()), source: { path, encoding: 'GBK' } };
    const { source } = addLayers(projectOf(), [layer], baseDir).project.featureTypes[0]!;
    expect(source).toEqual({ path: expected, encoding: 'GBK' });
  });

  test('shares equal property types and renames unequal ones', async () => {
    const layer = await parcels();
    const using = (value: string) => {
      const properties = [{ name: 'NAME', propertyType: 'Kind' }];
      const propertyTypes = [{ name: 'Kind', values: [{ value }] }];
      return { ...layer, schema: { ...layer.schema, properties, propertyTypes } };
    };
    const { project } = addLayers(projectOf(), ['a', 'b', 'a'].map(using), undefined);
    const used = project.featureTypes.map(({ properties }) => properties[0]!.propertyType);
    expect(used).toEqual(['Kind', 'Kind_2', 'Kind']);
    expect(project.propertyTypes).toHaveLength(2);
  });
});
