import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../src-core/util/input-error';
import { resolveTypes } from '../../../src-core/model/resolve';
import { computeRows } from '../../../src-core/values/computed';
import { compileExpression } from '../../../src-core/values/expression';
import { orderComputed, tryCompile } from '../../../src-core/values/expression/order';

const typeWith = (...properties) =>
  resolveTypes({ formatVersion: 1, name: 'p', featureTypes: [{ name: 't', properties }] })[0];
const properties = {
  a: 6,
  b: 4,
  zero: 0,
  none: null,
  text: 'Oak',
  price: '1.50',
  big: '9007199254740993',
  list: [1, 2],
};
const evaluate = (text) =>
  compileExpression(text, { numeric: new Set(['price', 'big']) }).evaluate({
    properties,
    total: () => null,
  });

it.each([
  ['properties.a / properties.b * 100 || 0', 150],
  ['properties.none / properties.b * 100 || 0', 0],
  ['properties.a / properties.zero', null],
  ['properties.a + properties.none', 6],
  ['properties.none - properties.a', -6],
  ['properties.none * 2', null],
  ['properties.none == null && properties.zero != null', true],
  ['properties.missing.deeper', null],
  ['properties.price + properties.price', 3],
  ['properties.big + 2', '9007199254740995'],
  ["'no. ' + properties.big", 'no. 9007199254740993'],
  ['properties.big > 9007199254740992', true],
  ["properties.a > 5 ? 'two\nlines' : 'low'", 'two\nlines'],
  ['[10, 20][properties.list.length - 1]', 20],
  ['Math.round(Math.PI * Math.max(1, properties.b))', 13],
  ['properties.text.toUpperCase() + properties.a.toFixed(1)', 'OAK6.0'],
  ['properties.constructor', null],
  ["properties.text['const' + 'ructor']", null],
  ['properties.list.__proto__', null],
])('evaluates %s', (text, expected) => {
  expect(evaluate(text)).toEqual(expected);
});

it.each([
  ['1 + globalThis', 'At character 5'],
  ["properties.text.constructor('x')", 'cannot be called'],
  ['Math.constructor', 'no such constant'],
  ['Math.random()', 'cannot be used'],
  ['this', 'write one formula'],
  ['', 'write one formula'],
  ['properties.a = 1', 'At character 14'],
  ['1 | 2', 'cannot be used'],
  ['sum(features)', "sum(features, 'name')"],
  [`${'!'.repeat(3000)}1`, 'too deeply'],
  ['1'.repeat(5000), 'at most 4,000'],
])('refuses bad expression %#', (text, message) => {
  expect(() => compileExpression(text)).toThrow(InputError);
  expect(() => compileExpression(text)).toThrow(message);
});

it('refuses any text or gives plain JSON', () => {
  const token = fc.constantFrom(
    ...'properties features Math .a .list .text .length .toString() .big [ ] ( ) , + - * % < ! ? : 1 null "a" count'.split(
      ' ',
    ),
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
      const value = tryCompile(tokens.join(' ')) ? evaluate(tokens.join(' ')) : null;
      expect(JSON.parse(JSON.stringify(value))).toEqual(value);
    }),
    { seed: 5, numRuns: 3000 },
  );
});

it.each([
  ["count(features, 'a')", 2],
  ['features.length', 3],
  ["sum(features, 'a')", -8],
  ["avg(features, 'a')", -4],
  ["mean(features, 'a')", -4],
  ["min(features, 'a')", -6],
  ["max(features, 'a')", -2],
  ["std(features, 'a')", 2],
  ["percentage(features, 'a', 'b')", -0.5],
  ["avg(features, 'none')", null],
])('totals %s', (expression, expected) => {
  const rows = [{ a: -2, b: 8 }, { a: '-6', b: 4 }, { b: 4 }];
  expect(computeRows(typeWith({ name: 'x', type: 'float64', expression }), rows)[0].x).toBe(
    expected,
  );
});

it('computes in order of dependency, to the scale of the type, and skips cycles', () => {
  const type = typeWith(
    {
      name: 'share',
      type: 'decimal',
      scale: 2,
      expression: "properties.twice / sum(features, 'twice')",
    },
    { name: 'twice', type: 'int32', expression: 'properties.size.cm + properties.size.cm' },
    { name: 'size', properties: [{ name: 'cm', type: 'decimal' }] },
    { name: 'hen', expression: 'properties.egg' },
    { name: 'egg', expression: 'properties.hen' },
  );
  expect(orderComputed(type).cycles).toEqual([['hen', 'egg']]);
  expect(computeRows(type, [{ size: { cm: '1' } }, { size: { cm: '2' } }])[1]).toMatchObject({
    share: '0.67',
    twice: 4,
    hen: null,
  });
});
