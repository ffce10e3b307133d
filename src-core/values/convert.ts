import type { Scalar, ValueType } from '../model/project';
import { compareDigits, compareText, parseDigits } from './digits';
import { instantOf, parseMoment } from './temporal';
import type { Value } from './value';

/** `reason` is a short sentence that leaves out the value, such as "Not a whole number." */
export type Conversion = { ok: true; value: Value } | { ok: false; reason: string };

export const INTEGER_RANGES = {
  int16: [-32768, 32767],
  int32: [-2147483648, 2147483647],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
} as const;

const BOOLEANS = new Map<string, boolean>([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);
const UUID = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/;

const ok = (value: Value): Conversion => ({ ok: true, value });
const refuse = (reason: string): Conversion => ({ ok: false, reason });

/**
 * One value in the one spelling that its type has, or why it does not fit: nothing is cut or
 * rounded. Blank text is no value, except as text.
 */
export function convertValue(value: Value, type: ValueType, sourceFormat?: string): Conversion {
  if (value === null || type === 'json' || type === 'geometry') return ok(value);
  if (type === 'text') return ok(textOf(value));
  if (typeof value === 'object') {
    if (type === 'object' && !Array.isArray(value)) return ok(value);
    return refuse(Array.isArray(value) ? 'A list, not a single value.' : 'Not a single value.');
  }
  const scalar = typeof value === 'string' ? value.trim() : value;
  if (scalar === '') return ok(null);

  switch (type) {
    case 'boolean': {
      const flag = BOOLEANS.get(String(scalar).toLowerCase());
      return flag === undefined ? refuse('Not yes or no.') : ok(flag);
    }
    case 'int16':
    case 'int32':
    case 'int64':
      return toInteger(scalar, type, sourceFormat);
    case 'float32':
    case 'float64':
      return toFloat(scalar, type, sourceFormat);
    case 'decimal': {
      const digits = digitsOf(scalar, sourceFormat);
      return digits === undefined ? refuse('Not a number.') : ok(digits);
    }
    case 'date':
    case 'time':
    case 'datetime':
      return toTemporal(String(scalar), type, sourceFormat);
    case 'uuid': {
      const groups = UUID.exec(String(scalar).toLowerCase());
      return groups ? ok(groups.slice(1).join('-')) : refuse('Not a UUID.');
    }
    case 'binary':
      return typeof scalar === 'string' &&
        scalar.length % 4 === 0 &&
        /^[\dA-Za-z+/]*={0,2}$/.test(scalar)
        ? ok(scalar)
        : refuse('Not bytes in base64.');
    case 'object':
      return refuse('Not a set of nested properties.');
  }
}

/** Exact, also for 64-bit integers and decimals. No value comes first. */
export function compareValues(a: Value, b: Value, type: ValueType): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (type === 'text') return compareText(textOf(a), textOf(b));
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0;

  const [left, right] = [convertValue(a, type), convertValue(b, type)];
  if (!left.ok || !right.ok) return compareText(textOf(a), textOf(b));
  const [x, y] = [left.value, right.value];
  if (typeof x === 'number' && typeof y === 'number') return compareValues(x, y, type);
  const isExact = type === 'int64' || type === 'decimal';
  return (isExact ? compareDigits : compareText)(keyOf(x, type), keyOf(y, type));
}

/** The same text for equal values of a type, once they are converted. */
export function keyOf(value: Value, type: ValueType): string {
  return type === 'datetime' ? instantOf(textOf(value)) : textOf(value);
}

export function textOf(value: Value): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function digitsOf(value: Scalar, sourceFormat: string | undefined): string | undefined {
  if (typeof value === 'string') return parseDigits(value, sourceFormat);
  return parseDigits(String(Number(value)));
}

function toInteger(value: Scalar, type: keyof typeof INTEGER_RANGES, format?: string): Conversion {
  let whole: number | bigint;
  if (typeof value === 'number' && Number.isSafeInteger(value)) {
    whole = value + 0;
  } else {
    const digits = digitsOf(value, format);
    if (digits === undefined || digits.includes('.')) return refuse('Not a whole number.');
    whole = digits.length < 16 ? Number(digits) : BigInt(digits.slice(0, 21));
  }
  const [low, high] = INTEGER_RANGES[type];
  if (whole < low || whole > high) {
    return refuse(
      `Not between ${low.toLocaleString('en-US')} and ${high.toLocaleString('en-US')}.`,
    );
  }
  return ok(Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole));
}

function toFloat(value: Scalar, type: 'float32' | 'float64', format?: string): Conversion {
  const tooPrecise = `More digits than ${type} keeps.`;
  let number = Number(value);
  if (typeof value === 'string') {
    const digits = parseDigits(value, format);
    if (digits === undefined) return refuse('Not a number.');
    number = Number(digits);
    if (digits.length > 15 && !readsBackAs(number, digits)) return refuse(tooPrecise);
  }
  if (!Number.isFinite(number)) return refuse('Not a number.');
  const single = Math.fround(number);
  if (type === 'float32' && single !== number && !readsBackAs(single, digitsOf(number, format))) {
    return refuse(tooPrecise);
  }
  return ok(number);
}

/** Whether a binary number, printed with as many digits, gives these digits again. */
function readsBackAs(number: number, digits = ''): boolean {
  const significant = /[1-9](?:\d*[1-9])?/.exec(digits.replace('.', ''))?.[0].length ?? 1;
  if (parseDigits(String(number)) === digits) return true;
  return significant <= 100 && parseDigits(number.toPrecision(significant)) === digits;
}

function toTemporal(text: string, type: 'date' | 'time' | 'datetime', format?: string): Conversion {
  const { date, time, zone = '' } = parseMoment(text, format) ?? {};
  if (type === 'time') {
    return time && !date && !zone ? ok(time) : refuse(`Not a time like ${format ?? '13:45:00'}.`);
  }
  if (!date) return refuse(`Not a date like ${format ?? '2024-12-31'}.`);
  if (type === 'datetime') return ok(`${date}T${time ?? '00:00:00'}${zone}`);
  const isPlainDay = (time ?? '00:00:00') === '00:00:00' && zone.length < 2;
  return isPlainDay ? ok(date) : refuse('Has a time of day, which a date cannot hold.');
}

/** Characters of a text, or bytes of a binary value. */
export function lengthOf(value: Value, type: ValueType): number {
  const text = textOf(value);
  if (type === 'binary') return Math.floor((text.replace(/={1,2}$/, '').length * 3) / 4);
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}
