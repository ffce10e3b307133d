import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Property, ValueType } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { checkValue } from '../../../src-core/constraints/check-value';
import { compareValues, convertValue } from '../../../src-core/values/convert';
import type { Value } from '../../../src-core/values/value';
import { projectOf, typeOf } from '../../support/memory-layer';

describe('convertValue', () => {
  it.each<[Value, ValueType, Value, string?]>([
    [' 42 ', 'int16', 42],
    ['8.401E+10', 'int64', 84010000000],
    ['9223372036854775807', 'int64', '9223372036854775807'],
    ['-0', 'int32', 0],
    ['', 'int32', null],
    ['', 'text', ''],
    ['001.500', 'decimal', '1.5'],
    [1e21, 'decimal', '1000000000000000000000'],
    [-1.5e-7, 'decimal', '-0.00000015'],
    ['1.234,5', 'float64', 1234.5, '#.###,#'],
    ['1,234.5', 'decimal', '1234.5', '#,###.#'],
    [1.234, 'decimal', '1.234', '#.###,#'],
    ['0.10000000000000001', 'float64', 0.1],
    [0.1, 'float32', 0.1],
    ['Yes', 'boolean', true],
    [0, 'boolean', false],
    ['29-2-2024', 'date', '2024-02-29', 'dd-MM-yyyy'],
    ['3 March 2020', 'date', '2020-03-03', 'd MMMM yyyy'],
    ['01022020', 'date', '2020-02-01', 'ddMMyyyy'],
    [20240229, 'date', '2024-02-29'],
    ['2020-07-28T00:00:00', 'date', '2020-07-28'],
    ['2020-07-28 13:45+0100', 'datetime', '2020-07-28T13:45:00+01:00'],
    ['7/28/2020 12:05 AM', 'datetime', '2020-07-28T00:05:00', 'M/d/yyyy h:mm tt'],
    ['9:05:00.500', 'time', '09:05:00.5'],
    ['{6F9619FF-8B86-D011-B42D-00C04FC964FF}', 'uuid', '6f9619ff-8b86-d011-b42d-00c04fc964ff'],
  ])('reads %j as %s %j', (value, type, expected, format) => {
    expect(convertValue(value, type, format)).toEqual({ ok: true, value: expected });
  });

  it.each<[Value, ValueType, string?]>([
    [1.5, 'int32'],
    [32768, 'int16'],
    ['9223372036854775808', 'int64'],
    ['-1e30', 'int64'],
    ['0x10', 'int32'],
    ['9007199254740993', 'float64'],
    ['1e999', 'float64'],
    ['1e-999', 'float64'],
    [16777217, 'float32'],
    ['1,5', 'float64'],
    ['12,34.5', 'float64', '#,###.#'],
    ['.', 'decimal'],
    [2, 'boolean'],
    ['2023-02-29', 'date'],
    ['01-02-2020', 'date'],
    ['2020-07-28T13:45:00', 'date'],
    ['24:00', 'time'],
    [[1], 'int32'],
  ])('refuses %j as %s', (value, type, format) => {
    expect(convertValue(value, type, format).ok).toBe(false);
  });
});

describe('compareValues', () => {
  it('orders decimals and 64-bit integers exactly', () => {
    const whole = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    fc.assert(
      fc.property(
        whole,
        fc.oneof(whole, fc.bigInt({ min: -2n, max: 2n })),
        fc.nat(25),
        (a, other, shift) => {
          const b = other > -3n && other < 3n ? BigInt.asIntN(64, a + other) : other;
          const order = Math.sign(Number(a - b));
          expect(compareValues(String(a), String(b), 'int64')).toBe(order);
          expect(compareValues(`${a}e-${shift}`, `${b}e-${shift}`, 'decimal')).toBe(order);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it('compares moments across zones', () => {
    expect(compareValues('2020-01-01T01:00:00+01:00', '2020-01-01T00:00:00Z', 'datetime')).toBe(0);
    expect(compareValues('2020-01-01T00:00:00.5Z', '2020-01-01T00:00:00Z', 'datetime')).toBe(1);
  });
});

describe('checkValue', () => {
  it.each<[Omit<Property, 'name'>, Value, string[]]>([
    [{ required: true }, null, ['required']],
    [{ type: 'int32', required: true, generated: true }, null, []],
    [{ length: 2 }, '😀é', []],
    [{ length: 2, pattern: '\\d+' }, 'abc', ['length', 'pattern']],
    [{ pattern: '(' }, 'abc', []],
    [{ type: 'binary', length: 1 }, 'AAA=', ['length']],
    [{ type: 'decimal', precision: 4, scale: 2 }, '99.990', []],
    [{ type: 'decimal', precision: 4, scale: 2 }, '100.001', ['scale', 'precision']],
    [{ type: 'int64', max: '9007199254740992' }, '9007199254740993', ['max']],
    [{ type: 'date', min: '2020-01-01' }, '2019-12-31', ['min']],
    [{ type: 'int32', values: [{ value: '1' }] }, 1, []],
    [{ type: 'int32', maxOccurs: 2 }, [1, 'x', 3], ['maxOccurs', 'type']],
    [{ minOccurs: 2, maxOccurs: 'unbounded' }, ['a'], ['minOccurs']],
    [{ properties: [{ name: 'constructor', required: true }] }, {}, ['required']],
  ])('%j on %j breaks %j', (keys, value, rules) => {
    const [property] = resolveTypes(projectOf(typeOf('t', [{ name: 'p', ...keys }])))[0]!
      .properties;
    expect(checkValue(property!, value).map(({ rule }) => rule)).toEqual(rules);
  });
});
