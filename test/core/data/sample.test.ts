import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sampleFeatures } from '../../../src-core/data/sample';
import { findType, resolveTypes } from '../../../src-core/model/resolve';
import { checkValue } from '../../../src-core/constraints/check-value';
import { OPERATOR, richProject, richWith } from '../../support/rich-project';

const typeWith = (properties, primaryKey = []) =>
  findType(richWith({ [OPERATOR]: { name: 't', properties, primaryKey } }), 't');

function expectObeyed(type, count = 12) {
  const { features, unmet } = sampleFeatures(type, { count });
  expect([features.length, unmet]).toEqual([count, []]);
  for (const property of type.properties.filter((one) => one.type !== 'geometry')) {
    const values = features.map((feature) => feature.values[property.name]);
    expect(values).not.toContain(null);
    expect(values.flatMap((value) => checkValue(property, value))).toEqual([]);
    if (property.unique) expect(new Set(values).size).toBe(count);
  }
}

it.each(resolveTypes(richProject))('obeys $name, the same each time', (type) => {
  expectObeyed(type, 40);
  expect(sampleFeatures(type)).toEqual(sampleFeatures(type));
});

it('obeys any constraints that leave room', () => {
  const range = (type, limit) =>
    fc
      .tuple(fc.bigInt(-limit, limit), fc.bigInt(11n, 500n))
      .map(([min, span]) => ({ type, min: `${min}`, max: `${min + span}` }));
  const day = (offset) => new Date(offset * 86_400_000).toJSON().slice(0, 10);
  const constraints = fc.oneof(
    range('int16', 32_000n),
    range('int64', 2n ** 62n),
    range('float32', 9000n),
    range('float64', 10n ** 9n),
    range('decimal', 10n ** 25n),
    fc.integer({ min: 2, max: 30 }).chain((precision) =>
      fc.record({
        type: fc.constant('decimal'),
        precision: fc.constant(precision),
        scale: fc.nat(precision),
      }),
    ),
    fc.record({ length: fc.integer({ min: 1, max: 30 }) }),
    fc.record({ pattern: fc.constantFrom('[A-Z]{2}\\d{4}', '(N|S)-\\d+'), length: fc.constant(8) }),
    fc
      .tuple(fc.constantFrom('date', 'datetime'), fc.integer({ min: -90_000, max: 90_000 }))
      .map(([type, from]) => ({ type, min: day(from), max: day(from + 30) })),
    fc.constantFrom(
      { type: 'time', min: '23:00' },
      { type: 'float64', min: 0.001, max: 0.002 },
      { type: 'int32', max: -5 },
      { type: 'uuid' },
    ),
  );
  fc.assert(
    fc.property(
      constraints,
      fc.constantFrom('year', 'area', 'name', 'code', 'email'),
      fc.boolean(),
      (rules, name, unique) => expectObeyed(typeWith([{ name, unique, required: true, ...rules }])),
    ),
    { seed: 7, numRuns: 400 },
  );
});

it('names the properties whose rules leave no room', () => {
  const type = typeWith([
    { name: 'flag', type: 'boolean', required: true, unique: true },
    { name: 'spare', type: 'boolean', unique: true },
    { name: 'zip', required: true, pattern: '\\d{5}', length: 2 },
    { name: 'sum', type: 'int32', max: 1, expression: '1 + 1' },
  ]);
  expect(sampleFeatures(type).unmet).toEqual(['flag', 'zip', 'sum']);
});

it('fills a composite key from short code lists', () => {
  const values = [1, 2, 3, 4].map((value) => ({ value }));
  const type = typeWith(
    [
      { name: 'a', type: 'int16', values },
      { name: 'b', type: 'int16', values },
    ],
    ['a', 'b'],
  );
  expectObeyed(type);
});

it.each(['Point', 'MultiLineString', 'MultiPolygon'])(
  'keeps each %s inside the bounds and apart',
  (shape) => {
    const { features } = sampleFeatures(typeWith([{ name: 'g', geometry: { type: shape } }]), {
      bounds: [10, 60, 10.001, 60.001],
    });
    const boxes = features.map(({ geometry }) => {
      expect(geometry.type).toBe(shape);
      const flat = geometry.coordinates.flat(3);
      const [xs, ys] = [0, 1].map((axis) => flat.filter((_, index) => index % 2 === axis));
      return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    });
    const touch = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
    for (const box of boxes) {
      expect(box[0] > 10 && box[1] > 60 && box[2] < 10.001 && box[3] < 60.001).toBe(true);
      expect(boxes.filter((other) => touch(box, other))).toHaveLength(1);
    }
  },
);
