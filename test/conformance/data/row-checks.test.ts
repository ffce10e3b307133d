import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Property } from '../../../src-core/model/project';
import { projectOf } from '../../support/memory-layer';
import { square, writeShapefile } from '../../support/shapefile';
import { sqlChecks } from '../../support/sql-checks';

describe('violation counts equal those of SQL on what GDAL loaded', () => {
  const { folder, load, shared, compare } = sqlChecks();

  it('for every kind of rule', async () => {
    const point = fc.tuple(fc.nat(4), fc.nat(4));
    const ring = fc
      .array(point, { minLength: 3, maxLength: 6 })
      .map((points) => [...points, points[0]!]);
    const row = fc.tuple(
      fc.option(fc.integer({ min: 1, max: 40_000 })),
      fc.option(
        fc.string({
          unit: fc.constantFrom('a', 'B', 'é', '名', '😀', '1'),
          minLength: 1,
          maxLength: 6,
        }),
      ),
      fc.option(fc.integer({ min: -2000, max: 20_000 }).map((cents) => cents / 100)),
      fc.option(fc.integer({ min: 1995, max: 2025 }).map((year) => `${year}0615`)),
      fc.nat(30),
      fc.option(
        fc.oneof(
          ring,
          point.map(([x, y]) => square(x, y)),
        ),
      ),
    );
    const rows = fc.sample(row, { seed: 11, numRuns: 6000 });
    const fields = [
      { name: 'id', type: 'N', width: 9 },
      { name: 'word', width: 30 },
      { name: 'price', type: 'N', width: 9, decimals: 2 },
      { name: 'day', type: 'D', width: 8 },
      { name: 'zone', type: 'N', width: 4 },
    ];
    const path = writeShapefile(join(folder, 't.shp'), {
      fields,
      cpg: 'UTF-8',
      rows: rows.map((cells) => cells.slice(0, 5) as string[]),
      shapes: rows.map((cells) => cells[5]),
    });
    const zones = writeShapefile(join(folder, 'zones.shp'), {
      fields: [fields[0]!],
      rows: [[1], [2], [3], [20]],
    });
    load(path, 't');
    load(zones, 'zones');

    const properties: Property[] = [
      { name: 'id', type: 'int32', required: true, unique: true },
      { name: 'small', from: 'id', type: 'int16' },
      { name: 'word', length: 4, pattern: '[aé]+1?', values: [{ value: 'a' }, { value: 'é' }] },
      { name: 'price', type: 'decimal', precision: 3, scale: 1, min: 0, max: 99.5 },
      { name: 'day', type: 'date', min: '2000-06-15', max: '2020-06-14' },
      { name: 'zone', type: 'int32', references: { featureType: 'zones', property: 'id' } },
      {
        name: 'share',
        type: 'float64',
        expression: "properties.zone - avg(features, 'zone')",
        max: 5,
      },
      { name: 'geom', required: true, geometry: { type: 'MultiPolygon', valid: true } },
    ];
    const project = projectOf(
      {
        name: 't',
        source: { path },
        properties,
        indexes: [{ properties: ['word', 'day'], unique: true }],
      },
      {
        name: 'zones',
        source: { path: zones },
        properties: [{ name: 'id', type: 'int32', unique: true }],
      },
    );
    const conditions = {
      'id required': 'id IS NULL',
      'id unique': shared('id'),
      'small type': 'id > 32767',
      'word length': 'char_length(word) > 4',
      'word pattern': "word !~ '^[aé]+1?$'",
      'word values': "word NOT IN ('a', 'é')",
      'word, day unique': shared('word, day'),
      'price scale': 'price::numeric <> round(price::numeric, 1)',
      'price precision': 'abs(price) >= 100',
      'price min': 'price < 0',
      'price max': 'price > 99.5',
      'day min': "day < '2000-06-15'",
      'day max': "day > '2020-06-14'",
      'zone references': 'zone NOT IN (SELECT id FROM zones)',
      'share max': 'zone - (SELECT avg(zone) FROM t) > 5',
      'geom required': 'geom IS NULL',
      'geom valid': 'NOT ST_IsValid(geom)',
      'geom unique': shared('ST_AsBinary(geom)'),
    };
    expect(await compare(project, conditions)).toBe(Object.keys(conditions).length);
  });
});
