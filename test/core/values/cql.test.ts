import { featureFilter } from '@maplibre/maplibre-gl-style-spec';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  filterProperties,
  matches,
  parseFilter,
  printFilter,
  quoteName,
  quoteValue,
  unsupportedIn,
} from '../../../src-core/values/cql';
import { toMapLibre } from '../../../src-core/style/maplibre-filter';
import { filters, PROPERTIES, ROWS } from '../../support/styles';

const TYPES = new Map([
  ...PROPERTIES.map(({ name, type = 'text' }) => [name, type]),
  ['id', 'int64'],
  ['price', 'decimal'],
  ['seen', 'datetime'],
]);

describe('a filter', () => {
  it.each([
    ["TYPE = 'a' or floors > 1 and floors < 3", { TYPE: 'a', floors: 9 }, true],
    ['(floors + 1) * 2 = 8 - -2', { floors: 4 }, true],
    ['floors BETWEEN 2 AND 10', { floors: 10 }, true],
    ["floors < '10'", { floors: 9 }, true],
    ['TYPE < 10', { TYPE: '9' }, false],
    ['TYPE = 1569', { TYPE: '01569' }, false],
    ['id = 2305843009223239036', { id: '2305843009223239036' }, true],
    ['id = 2305843009223239036', { id: '2305843009223239037' }, false],
    ['price > 0.1', { price: '0.10000000000000000001' }, true],
    ['seen < 2024-01-01T00:00:00Z', { seen: '2024-01-01T00:30:00+01:00' }, true],
    ["built >= '2024-02-29'", { built: '2024-02-29' }, true],
    ['listed = true', { listed: false }, false],
    ['floors < 3', {}, false],
    ['floors <> 3', {}, true],
    ['floors NOT IN (1, 2)', {}, true],
    ['1 / floors > 0', { floors: 0 }, false],
    ['constructor IS NULL', {}, true],
    ["TYPE LIKE 'a.\\_%'", { TYPE: 'a._\n' }, true],
    ["TYPE LIKE 'a.\\_%'", { TYPE: 'ab_' }, false],
    ["TYPE ILIKE 'É_'", { TYPE: 'é😀' }, true],
    [`TYPE LIKE '${'%a'.repeat(30)}b'`, { TYPE: 'a'.repeat(5000) }, false],
    ["TYPE = 'b'", { TYPE: ['a', 'b'] }, true],
  ])('%s on %o is %s', (text, row, expected) => {
    expect(matches(parseFilter(text), row, TYPES)).toBe(expected);
  });

  it.each([
    ['floors >', 'character 9: expected a property or a value, but the filter ends'],
    ['floors', 'character 7: expected a comparison'],
    ["TYPE = 'a", 'character 8: this quote is never closed'],
    ['a = 1 && b = 2', 'character 7: & cannot stand here. Join conditions with AND or OR'],
    ['a = NULL', 'IS NULL'],
    ['a = 2023-02-29', 'not a date'],
    ['a = (b = 1)', 'a condition stands where a value is needed'],
    [`${'('.repeat(1e5)}a = 1`, 'nested more than'],
    [`${'NOT '.repeat(1e4)}a = 1`, 'nested more than'],
    [`a = 1${' + 1'.repeat(1e4)}`, 'nested more than'],
  ])('is refused with the place and cause (%#)', (text, message) => {
    expect(() => parseFilter(text)).toThrow(message);
  });

  it('takes any name and any text once they are quoted', () => {
    const property = fc.property(
      fc.oneof(fc.string(), fc.constant('and')),
      fc.string(),
      (name, value) => {
        const filter = parseFilter(`${quoteName(name)} = ${quoteValue(value)}`);
        expect(filterProperties(filter)).toEqual([name]);
        expect(matches(filter, { [name]: value })).toBe(true);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it('keeps and flags the functions of a server', () => {
    const text = 'dimension(geometry()) = 2 AND abs(a - (b - 1)) > 1';
    expect(printFilter(parseFilter(text))).toBe(text);
    expect(unsupportedIn(parseFilter(text))).toEqual(['dimension', 'geometry']);
  });

  it('decides the same when printed, and in MapLibre', () => {
    let translated = 0;
    for (const text of fc.sample(filters(), { seed: 2, numRuns: 300 })) {
      const filter = parseFilter(text);
      const expected = ROWS.map((row) => matches(filter, row, TYPES));
      const again = parseFilter(printFilter(filter));
      expect(
        ROWS.map((row) => matches(again, row, TYPES)),
        text,
      ).toEqual(expected);
      const expression = toMapLibre(filter, (name) => name, TYPES);
      if (!expression) continue;
      translated++;
      const { filter: passes } = featureFilter(expression, 'filter');
      expect(
        ROWS.map((properties) => passes({ zoom: 0 }, { type: 1, properties })),
        text,
      ).toEqual(expected);
    }
    expect(translated).toBeGreaterThan(250);
  });

  it.each(['id = 9007199254740993', "TYPE LIKE 'a_b'", 'area(geom) > 1', 'seen > 2024-01-01'])(
    '%s is beyond MapLibre',
    (text) => expect(toMapLibre(parseFilter(text), String, TYPES)).toBeUndefined(),
  );
});
