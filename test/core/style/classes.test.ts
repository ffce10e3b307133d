import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTypes } from '../../../src-core/model/resolve';
import type { Classification } from '../../../src-core/model/style';
import { classBreaks } from '../../../src-core/style/breaks';
import { moveBreak, withFilter } from '../../../src-core/style/classes';
import { classify } from '../../../src-core/style/classify';
import { completionsAt, placeIn } from '../../../src-core/style/completion';
import { DistributionCounter } from '../../../src-core/style/distribution';
import { passesOf } from '../../../src-core/style/effective';
import { tableOfRows } from '../../../src-core/style/features';
import { legendOf } from '../../../src-core/style/legend';
import { tally, tallyRequestOf } from '../../../src-core/style/tally';

function typeWith(property: object, rest: object = {}) {
  const properties = [
    { name: 'the value', ...property },
    { name: 'geom', geometry: { type: 'Polygon' } },
  ];
  return resolveTypes({
    formatVersion: 1,
    name: 'a',
    featureTypes: [{ name: 'a', properties, ...rest }],
  } as never)[0];
}

function distributionOf(values, isNumeric = true) {
  const counter = new DistributionCounter(isNumeric);
  for (const value of values) counter.add(value);
  return counter.result();
}

function countsOf(type, values) {
  const table = tableOfRows(
    type,
    values.map((value) => ({ 'the value': value })),
  );
  return tally(table, tallyRequestOf(type, passesOf(type)));
}

function classified(property, recipe: Omit<Classification, 'property'>, values) {
  const classification = { ...recipe, property: 'the value' };
  const rules = classify(
    typeWith(property),
    classification,
    distributionOf(values, property.type !== 'text'),
  );
  return typeWith(property, { style: { classification, rules } });
}

test.each([
  ['equal-interval', [35, 68]],
  ['quantile', [10, 13]],
  ['natural-breaks', [10, 100]],
] as const)('%s splits at round numbers', (method, breaks) => {
  const { spread } = distributionOf([1, 2, 3, 10, 11, 12, 13, 100, 101]);
  expect(classBreaks(spread, method, 3)).toEqual(breaks);
});

test('natural breaks are the best split there is', () => {
  const cost = (group: number[]) =>
    group.reduce(
      (sum, value) => sum + (value - group.reduce((a, b) => a + b) / group.length) ** 2,
      0,
    );
  const costAt = (values, low, high) =>
    cost(values.filter((v) => v < low)) +
    cost(values.filter((v) => v >= low && v < high)) +
    cost(values.filter((v) => v >= high));
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -30, max: 30 }), { minLength: 6, maxLength: 14 }),
      (values) => {
        fc.pre(new Set(values).size >= 3);
        const [low, high] = classBreaks(distributionOf(values).spread, 'natural-breaks', 3);
        const best = Math.min(
          ...values.flatMap((a) => values.filter((b) => b > a).map((b) => costAt(values, a, b))),
        );
        expect(costAt(values, low, high)).toBeCloseTo(best, 6);
      },
    ),
    { seed: 5, numRuns: 60 },
  );
});

test('every feature falls in exactly one class', () => {
  const value = fc.option(
    fc.oneof(fc.integer({ min: 0, max: 3 }), fc.double({ min: -1e22, max: 1e22, noNaN: true })),
  );
  const method = fc.constantFrom('equal-interval', 'quantile', 'natural-breaks');
  fc.assert(
    fc.property(fc.array(value, { maxLength: 30 }), method, (others, method) => {
      const values = [1, ...others];
      const { rules, undrawn } = countsOf(
        classified({ type: 'float64' }, { kind: 'classes', method }, values),
        values,
      );
      expect([rules[0].reduce((a, b) => a + b), undrawn]).toEqual([values.length, 0]);
    }),
    { seed: 5, numRuns: 150 },
  );
});

test('quantiles of more values than are kept stay close', () => {
  const { spread } = distributionOf(Array.from({ length: 300_000 }, (_, at) => at));
  expect([spread.min, spread.max, spread.ranked.length]).toEqual([0, 299_999, 1000]);
  const breaks = classBreaks(spread, 'quantile', 3);
  expect(breaks.map((value) => Math.round(value / 3000))).toEqual([33, 67]);
});

test('categories keep quotes and long numbers apart', () => {
  const texts = ["it's", "it's", '', 'a', null];
  expect(
    countsOf(classified({ type: 'text' }, { kind: 'categories' }, texts), texts).rules,
  ).toEqual([[1, 1, 2, 1]]);
  const longs = ['9007199254740993', '9007199254740992', '9007199254740992'];
  expect(
    countsOf(classified({ type: 'int64' }, { kind: 'categories' }, longs), longs).rules,
  ).toEqual([[2, 1, 0]]);
});

test('a code list gives the categories, and the legend follows the language', () => {
  const property = {
    type: 'text',
    values: [
      { value: 'z', label: 'Shop' },
      { value: 'a', label: 'Home' },
    ],
    languages: { nl: { options: { z: 'Winkel' } } },
  };
  const { lines } = legendOf(classified(property, { kind: 'categories' }, ['a']), {}, 'nl');
  expect(lines.map(({ label }) => label)).toEqual(['Winkel', 'Home', 'Other']);
});

test('a size ramp on polygons draws markers over a plain fill', () => {
  const { style } = classified({ type: 'int32' }, { kind: 'ramp', aspect: 'size' }, [0, 100]);
  const [fill, marker] = style.rules[0].symbolizers;
  expect([fill.kind, fill.sizeRamp]).toEqual(['fill', undefined]);
  expect(marker.sizeRamp.stops.map(({ value, size }) => `${value}:${size}`).join(' ')).toBe(
    '0:6 25:11 50:16 75:21 100:26',
  );
});

test('a csWeb legend gives a shared bound to the lower class, and clamps at its ends', () => {
  const legendEntries = [
    { color: '#00ff00', interval: { min: 10, max: 20 } },
    { color: '#ff000080', interval: { min: 0, max: 10 } },
  ];
  const type = typeWith(
    { type: 'int32', legend: { visualAspect: 'fillColor', legendEntries } },
    { defaultLegendProperty: 'the value' },
  );
  expect(countsOf(type, [-5, 0, 10, 11, 99, null]).rules).toEqual([[3, 2, 1]]);
  expect(passesOf(type)[0].rules.map(({ symbolizers }) => symbolizers[0].color)).toEqual([
    '#ff0000',
    '#00ff00',
    '#000000',
  ]);
});

test.each([
  ['th', '"the value"'],
  ['"the value" ', '='],
  [`"the value" IN ('a', 'i`, "'it''s'"],
  [`"the value" = 'a' `, 'AND'],
  [`"the value" BETWEEN 'a' AND `, "'a'"],
  [`"the value" IS NULL OR (`, '"the value"'],
])('completes %s', (typed, first) => {
  const { properties } = typeWith({ type: 'text' });
  expect(completionsAt(placeIn(typed, properties), properties, ['a', "it's"])[0].text).toBe(first);
});

test('a break is moved, and titles follow the filter and the number format unless they are written', () => {
  const recipe: Classification = {
    kind: 'classes',
    property: 'the value',
    method: 'equal-interval',
    classes: 3,
  };
  const plain = { type: 'int32' };
  const rules = classify(typeWith(plain), recipe, distributionOf([0, 1500, 3000]));
  const styled = (own, property = plain) =>
    typeWith(property, { style: { classification: recipe, rules: own } });
  const labels = (type) => legendOf(type).lines.map(({ label }) => label);

  const moved = moveBreak(styled(rules), 1, 1200, true);
  expect(moved[0].filter).toBe('"the value" < 1200');
  expect(labels(styled(moved))).toEqual(['Under 1200', '1200 – 1999', '2000 and over']);
  const formatted = { ...plain, stringFormat: '{0:N0} m' };
  expect(labels(styled(moved, formatted))[1]).toBe('1,200 m – 1,999 m');
  expect(() => moveBreak(styled(rules), 1, 2000, true)).toThrow('must be below 2000');

  const titleFor = (rule, filter) => withFilter(styled(rules), rule, filter).title;
  expect(titleFor(rules[2], '"the value" >= 2500')).toBe('2500 and over');
  expect(titleFor(rules[2], '"the value" >= 2500 OR "the value" IS NULL')).toBeUndefined();
  expect(titleFor({ ...rules[2], title: 'Tall' }, '"the value" >= 2500')).toBe('Tall');
});
