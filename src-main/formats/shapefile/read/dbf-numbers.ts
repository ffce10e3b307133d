// Numbers in a DBF are text. Plain ones are parsed from the bytes; the rest take the slow way.
import type { Column } from '../../../../src-core/data/batch/batch';
import { buildColumn } from '../../../../src-core/data/batch/column-builder';
import { halvesOf } from '../../../../src-core/util/typed-arrays';
import { widerType } from '../../../../src-core/data/batch/widen';
import { parseDigits } from '../../../../src-core/values/digits';
import {
  narrowestNumberType,
  type NumberType,
} from '../../../../src-core/values/guess/number-range';
import { cellText, contentEnd, contentStart, ZERO, type Records } from './dbf-cells';
import type { DbfField } from './dbf-header';

const ASTERISK = 0x2a;
const MINUS = 0x2d;
const POINT = 0x2e;
const POWERS = Float64Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));
/** Asterisks, a lone sign or point, and the ways that C libraries print "not a number". */
const NO_NUMBER = /^(?:\**|[-+.]|[-+]?(?:nan|1\.#(?:QNAN|IND)0*)|null)$/i;

export function declaredNumberType({ letter, width, decimals }: DbfField): NumberType {
  if (decimals > 0 || letter === 'F') return 'float64';
  return width < 10 ? 'int32' : 'int64';
}

/** Nothing when some cell is no number. */
export function readNumbers(records: Records, field: DbfField): Column | undefined {
  const { bytes, view, starts, length } = records;
  const { offset, width } = field;
  const nulls = new Uint8Array(length);
  const values = new Float64Array(length);
  const declared = declaredNumberType(field);
  const mostPlain = declared === 'int32' ? 2 ** 31 - 1 : 2 ** 53;
  const isReal = declared === 'float64';
  let type = declared;
  let isExact = true;

  for (let index = 0; index < length; index++) {
    const cell = starts[index]! + offset;
    const end = contentEnd(bytes, view, cell, width);
    const start = contentStart(bytes, view, cell, end);
    if (start === end || (bytes[start] === ASTERISK && bytes[end - 1] === ASTERISK)) {
      nulls[index] = 1;
      continue;
    }
    parsePlain(bytes, start, end, values, index);
    const value = values[index]!;
    if (Math.abs(value) <= mostPlain && (isReal || Math.floor(value) === value)) continue;

    const digits = digitsIn(records, index, field);
    if (digits === undefined) return undefined;
    if (digits === null) nulls[index] = 1;
    else type = widerType(type, narrowestNumberType(digits, declared)) as NumberType;
    values[index] = Number(digits);
    if (!isReal && Math.abs(values[index]!) >= 2 ** 53) isExact = false;
  }

  if (type === 'decimal' || !isExact) {
    const digits = Array.from({ length }, (_, index) => digitsIn(records, index, field) ?? null);
    return buildColumn(type === 'float64' ? 'decimal' : type, digits);
  }
  if (type === 'int64') return { kind: 'int64', type, nulls, values: toInt64(values) };
  return { kind: 'number', type, nulls, values };
}

function digitsIn(records: Records, index: number, field: DbfField): string | null | undefined {
  const text = cellText(records, index, field);
  // The format has no thousands separators, so a comma is a decimal comma.
  return NO_NUMBER.test(text) ? null : parseDigits(text.replace(',', '.'));
}

/** Stores NaN unless the cell is plain digits that a double is sure to keep. */
function parsePlain(
  bytes: Buffer,
  start: number,
  end: number,
  into: Float64Array,
  index: number,
): void {
  into[index] = NaN;
  const isNegative = bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let at = first;
  let whole = 0;
  for (; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) break;
    whole = whole * 10 + digit;
  }
  if (at === first || at - first > 15) return;
  if (at === end) {
    into[index] = isNegative ? 0 - whole : whole;
    return;
  }
  if (bytes[at++] !== POINT) return;

  let last = end;
  while (last > at && bytes[last - 1] === ZERO) last--;
  if (last - at > 15) return;
  const scale = POWERS[last - at]!;
  let fraction = 0;
  for (; at < last; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return;
    fraction = fraction * 10 + digit;
  }
  const scaled = whole * scale + fraction;
  const value = scaled < 2 ** 53 ? scaled / scale : whole + fraction / scale;
  if (scaled >= 2 ** 52) {
    // More digits than a double has. They are noise if the double prints as these very digits.
    // Just above 2^53 two doubles can both do so, and only the slow way finds the nearer one.
    const printsAlike = Math.abs((value - whole) * scale - fraction) <= 0.5;
    if (!printsAlike || (scaled >= 2 ** 53 && scaled < 2 ** 54)) return;
  }
  into[index] = isNegative ? 0 - value : value;
}

function toInt64(values: Float64Array): BigInt64Array {
  const wholes = new BigInt64Array(values.length);
  const halves = halvesOf(wholes);
  for (let index = 0; index < values.length; index++) {
    halves[2 * index] = values[index]!;
    halves[2 * index + 1] = Math.floor(values[index]! / 2 ** 32);
  }
  return wholes;
}
