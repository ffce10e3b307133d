// Seeded rules and rows, drawn from so few values that ties and missing values are common.
import fc from 'fast-check';
import type { Geometry } from 'geojson';
import type { Property, Scalar } from '../../src-core/model/project';
import type { FeatureRule } from '../../src-core/model/rules';

const ring = (size: number, at = 0) =>
  [
    [0, 0],
    [size, 0],
    [size, size],
    [0, size],
    [0, 0],
  ].map(([x, y]) => [x! + at, y! + at]);

const DATES = ['2024-02-28', '2024-02-29', '2024-03-01', '2024-03-31', '1969-12-31'];
const MOMENTS = [
  '2024-02-29T00:00:00Z',
  '2024-02-29T12:00:00.5Z',
  '2024-03-01T01:00:00+01:00',
  '1969-12-31T23:59:59.25Z',
];
const TEXTS = [
  'a',
  'A',
  'ab',
  'a b',
  'a ',
  '',
  'é',
  'Z',
  "o'k",
  '50%',
  'a_b',
  'a\\b',
  '😀',
  '\uffee',
  '[x]*',
];

export const COLUMNS: [Property, (Scalar | Geometry)[]][] = [
  [{ name: 'small', type: 'int16' }, [-32768, -3, 0, 1, 2, 7, 32767]],
  [{ name: 'count', type: 'int32' }, [-1, 0, 1, 2, 30, 2147483647]],
  [{ name: 'big', type: 'int64' }, [0, 2, '9007199254740992', '9007199254740993']],
  [
    { name: 'price', type: 'decimal', precision: 8, scale: 2 },
    ['0.1', '0.2', '0.3', '-1.5', '2', '0'],
  ],
  [{ name: 'tax', type: 'decimal', precision: 8, scale: 2 }, ['0.1', '0.2', '0.3', '-0.01', '7']],
  [{ name: 'ratio', type: 'float64' }, [0.1, 0.2, 0.30000000000000004, -2.5, 0, 2]],
  [{ name: 'single', type: 'float32' }, [0.1, 0.5, 2, -1.5]],
  [{ name: 'word', length: 10 }, TEXTS],
  [{ name: 'Other word', length: 10 }, TEXTS],
  [{ name: 'flag', type: 'boolean' }, [true, false]],
  [{ name: 'start', type: 'date' }, DATES],
  [{ name: 'end', type: 'date' }, DATES],
  [{ name: 'seen', type: 'datetime' }, MOMENTS],
  [
    { name: 'clock', type: 'datetime', timeZone: false },
    ['2024-02-29T00:00:00', '2024-03-01T00:00:00', '2024-02-29T12:00:00.5'],
  ],
  [{ name: 'opens', type: 'time' }, ['00:00:00', '08:30:00', '08:30:00.5', '23:59:59']],
  [
    { name: 'geom', geometry: { type: 'Polygon', crs: 'EPSG:28992' } },
    [[ring(1)], [ring(2, 155000.1)], [ring(7), ring(1, 2)]].map((coordinates) => ({
      type: 'Polygon',
      coordinates,
    })),
  ],
];

export function randomRows(count: number, seed: number): (Scalar | Geometry | null)[][] {
  const cells = COLUMNS.map(([, values]) => fc.option(fc.constantFrom(...values), { freq: 6 }));
  return fc.sample(fc.tuple(...cells), { seed, numRuns: count, unbiased: true });
}

const pick = (...texts: string[]) => fc.constantFrom(...texts);
const spell = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc
    .tuple(...parts.map((one) => (typeof one === 'string' ? fc.constant(one) : one)))
    .map((all) => all.join(''));
const quoted = (texts: string[]) => pick(...texts.map((text) => `'${text.replaceAll("'", "''")}'`));

const operator = pick(' = ', ' <> ', ' < ', ' <= ', ' > ', ' >= ');
const not = pick('', 'NOT ');
const date = fc.oneof(
  pick('start', 'end', 'start + 1', 'end - 30', 'start + small * 0'),
  pick('start', 'end'),
);
const moment = pick('seen', 'clock', 'start');
const word = pick('word', '"Other word"');
const numberLiteral = pick('0', '1', '2', '0.1', '0.3', '-1.5', '30', '48', '9007199254740993');
const plainNumber = pick('small', 'count', 'big', 'price', 'tax', 'ratio', 'single');
const factor = pick('small', 'count', 'price', 'tax', 'ratio', '2', '0.5');
const number = fc.oneof(
  plainNumber,
  spell(factor, pick(' + ', ' - ', ' * ', ' / '), pick('small', 'count', 'price', 'tax', 'ratio')),
  spell(pick('abs', 'floor', 'ceil'), '(', pick('small', 'price', 'ratio', 'price - tax'), ')'),
  pick(
    'end - start',
    'end - 2024-02-29',
    'seen - clock',
    'strLength(word)',
    'area(geom)',
    'geomLength(geom)',
    'numPoints(geom)',
  ),
  spell(
    'dateDifference(',
    pick('end, start', 'seen, clock', 'seen, start'),
    pick(", 'd')", ", 'h')", ", 's')"),
  ),
);
const test = fc.oneof(
  spell(number, operator, fc.oneof(number, numberLiteral)),
  spell(number, operator, numberLiteral),
  spell(plainNumber, ' ', not, 'BETWEEN ', numberLiteral, ' AND ', plainNumber),
  spell(plainNumber, ' ', not, 'IN (', numberLiteral, ', ', numberLiteral, ')'),
  spell(word, operator, fc.oneof(word, quoted(TEXTS))),
  spell(word, ' ', not, 'IN (', quoted(TEXTS), ', ', quoted(TEXTS), ')'),
  spell(
    word,
    ' ',
    not,
    pick('LIKE ', 'LIKE ', 'ILIKE '),
    quoted(['a%', '_', '%\\%', 'a\\_b', '%\\\\%', '[x]*', 'A_']),
  ),
  spell(date, operator, fc.oneof(date, pick(...DATES), quoted(DATES))),
  spell(
    moment,
    fc.oneof(operator, pick(' BEFORE ', ' AFTER ')),
    fc.oneof(moment, pick(...MOMENTS, ...DATES)),
  ),
  spell('opens', operator, pick("'08:30'", "'08:30:00.5'")),
  spell('flag', pick(' = ', ' <> '), pick('TRUE', 'FALSE')),
  spell(pick('word', 'price', 'end', 'geom', 'flag', 'small / count'), ' IS ', not, 'NULL'),
);
const condition = fc.oneof(
  test,
  spell(not, '(', test, pick(' AND ', ' OR '), test, ')'),
  spell(test, ' OR ', not, '(', test, ' AND ', test, ')'),
);
const list = fc.record({
  property: fc.constant('word'),
  by: fc.constant('count'),
  cases: fc.uniqueArray(
    fc.record(
      { when: fc.constantFrom(0, 1, 2), values: fc.subarray(TEXTS) },
      { noNullPrototype: true },
    ),
    {
      minLength: 1,
      selector: ({ when }) => when,
    },
  ),
});

export function randomRules(count: number, seed: number): FeatureRule[] {
  const rule = fc.oneof(
    { weight: 8, arbitrary: fc.record({ check: condition }) },
    { weight: 3, arbitrary: fc.record({ check: test, when: condition }) },
    { weight: 1, arbitrary: fc.record({ list }) },
  );
  return fc
    .sample(rule, { seed, numRuns: count, unbiased: true })
    .map((one, at) => ({ name: `r${at}`, ...one }));
}
