import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeFrame, encodeFrame } from '../../../src-core/api/wire';

const across = (value) => decodeFrame(encodeFrame(value));

test('any JSON crosses unchanged', () => {
  const json = fc.json({ stringUnit: 'binary' }).map((text) => JSON.parse(text));
  fc.assert(
    fc.property(json, (value) => JSON.stringify(across(value)) === JSON.stringify(value)),
    { seed: 1 },
  );
});

test('bytes, big integers and non-finite numbers cross unchanged', () => {
  const value = [
    Uint8Array.of(1, 2),
    { more: Uint8Array.of(3) },
    2n ** 62n + 1n,
    -Infinity,
    NaN,
    undefined,
  ];
  expect(across(value)).toEqual(value);
  expect(across({ data: Buffer.from('ab') })).toEqual({ data: Uint8Array.of(97, 98) });
});

test('text that looks like a marked value stays text, and __proto__ is just a name', () => {
  const json = '{"__proto__":{"a":"\\u0000i12"},"constructor":"\\u0000"}';
  expect(JSON.stringify(across(JSON.parse(json)))).toBe(json);
});
