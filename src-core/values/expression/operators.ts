import type { Value } from '../value';

/** A value during evaluation: undefined is "no value", a bigint is a whole number beyond 2^53. */
export type Operand = undefined | string | number | bigint | boolean | object;

const MAX_TEXT_LENGTH = 1_000_000;

/** Reads the digit strings in which decimals and 64-bit integers travel. */
export function numericOperand(value: Operand): Operand {
  if (Array.isArray(value)) return value.map(numericOperand);
  if (typeof value !== 'string') return value;
  return /^-?\d{16,40}$/.test(value) ? narrowed(BigInt(value)) : Number(value);
}

export function resultOf(operand: Operand): Value {
  if (Array.isArray(operand)) return operand.map(resultOf);
  if (typeof operand === 'bigint') return String(operand);
  if (typeof operand === 'number') return Number.isFinite(operand) ? operand + 0 : null;
  return (operand ?? null) as Value;
}

/** Own data only, so no prototype is ever reached. */
export function memberOf(owner: Operand, key: Operand): Operand {
  if (typeof owner !== 'string' && typeof owner !== 'object') return undefined;
  const members = Object(owner) as Record<string, Operand | null>;
  const name = toText(key);
  return Object.hasOwn(members, name) ? (members[name] ?? undefined) : undefined;
}

export function toNumber(operand: Operand): number {
  return typeof operand === 'object' ? NaN : Number(operand);
}

export function toText(operand: Operand): string {
  if (Array.isArray(operand)) return operand.map(toText).join(',');
  return typeof operand === 'object' && operand ? JSON.stringify(operand) : String(operand ?? '');
}

function narrowed(whole: bigint): number | bigint {
  return Number.isSafeInteger(Number(whole)) || whole > 10n ** 40n || whole < -(10n ** 40n)
    ? Number(whole)
    : whole;
}

type Binary = (a: Operand, b: Operand) => Operand;

/** Whole numbers stay exact beyond 2^53. */
function arithmetic(
  real: (a: number, b: number) => number,
  whole: (a: bigint, b: bigint) => bigint,
): Binary {
  const isWhole = (x: Operand): x is number | bigint =>
    typeof x === 'bigint' || Number.isSafeInteger(x);
  return (a, b) => {
    const result = real(toNumber(a), toNumber(b));
    if (!isWhole(a) || !isWhole(b) || Number.isNaN(result)) return result;
    const isExact = typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(result);
    return isExact ? result : narrowed(whole(BigInt(a), BigInt(b)));
  };
}

const add = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);
const subtract = arithmetic(
  (a, b) => a - b,
  (a, b) => a - b,
);

function plus(a: Operand, b: Operand): Operand {
  if (a === undefined || b === undefined) return a ?? b;
  if (typeof a !== 'string' && typeof b !== 'string') return add(a, b);
  const text = toText(a) + toText(b);
  return text.length > MAX_TEXT_LENGTH ? undefined : text;
}

/** Negative, zero or positive; NaN when the two cannot be compared. */
function order(a: Operand, b: Operand): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : Number(a > b);
  return toNumber(subtract(numericOperand(a), numericOperand(b)));
}

export const BINARY_OPERATORS = new Map<string, Binary>([
  ['+', plus],
  ['-', (a, b) => ((a ?? b) === undefined ? undefined : subtract(a ?? 0, b ?? 0))],
  [
    '*',
    arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
  ],
  [
    '%',
    arithmetic(
      (a, b) => a % b,
      (a, b) => a % b,
    ),
  ],
  ['/', (a, b) => toNumber(a) / toNumber(b)],
  ['<', (a, b) => order(a, b) < 0],
  ['<=', (a, b) => order(a, b) <= 0],
  ['>', (a, b) => order(a, b) > 0],
  ['>=', (a, b) => order(a, b) >= 0],
  ['==', (a, b) => a === b || order(a, b) === 0],
  ['!=', (a, b) => a !== b && order(a, b) !== 0],
  ['===', (a, b) => a === b],
  ['!==', (a, b) => a !== b],
  ['&&', (a, b) => a && b],
  ['||', (a, b) => a || b],
]);

export const UNARY_OPERATORS = new Map<string, (a: Operand) => Operand>([
  ['!', (a) => !a],
  ['-', (a) => subtract(0, a)],
  ['+', (a) => add(0, numericOperand(a))],
]);

/** Everything in Math but random, which would give a feature another value on each read. */
export const MATH = new Map<string, number | ((...numbers: number[]) => number)>(
  Object.getOwnPropertyNames(Math)
    .filter((name) => name !== 'random')
    .map((name) => [name, Math[name as 'PI']]),
);

function widthOf(width: Operand): number {
  return Math.min(toNumber(width), MAX_TEXT_LENGTH);
}

function joined(parts: string[], separator: Operand): Operand {
  const between = toText(separator);
  const length = parts.reduce((sum, part) => sum + part.length + between.length, 0);
  return length > MAX_TEXT_LENGTH ? undefined : parts.join(between);
}

export const METHODS = new Map<string, (owner: Operand, ...rest: Operand[]) => Operand>([
  ['toString', toText],
  ['toUpperCase', (owner) => toText(owner).toUpperCase()],
  ['toLowerCase', (owner) => toText(owner).toLowerCase()],
  ['trim', (owner) => toText(owner).trim()],
  [
    'indexOf',
    (owner, part) =>
      Array.isArray(owner) ? owner.indexOf(part) : toText(owner).indexOf(toText(part)),
  ],
  [
    'substring',
    (owner, from, to = Infinity) => toText(owner).substring(toNumber(from), toNumber(to)),
  ],
  ['slice', (owner, from, to = Infinity) => toText(owner).slice(toNumber(from), toNumber(to))],
  ['startsWith', (owner, part) => toText(owner).startsWith(toText(part))],
  ['endsWith', (owner, part) => toText(owner).endsWith(toText(part))],
  ['padStart', (owner, width, fill = ' ') => toText(owner).padStart(widthOf(width), toText(fill))],
  ['padEnd', (owner, width, fill = ' ') => toText(owner).padEnd(widthOf(width), toText(fill))],
  ['replace', (owner, part, by) => toText(owner).replace(toText(part), () => toText(by))],
  ['replaceAll', (owner, part, by) => joined(toText(owner).split(toText(part)), by)],
  ['split', (owner, separator) => toText(owner).split(toText(separator))],
  ['join', (owner, separator = ',') => joined([owner].flat().map(toText), separator)],
  [
    'toFixed',
    (owner, digits) => {
      const number = toNumber(owner);
      const places = Math.min(Math.max(toNumber(digits) || 0, 0), 100);
      return Number.isFinite(number) ? number.toFixed(places) : undefined;
    },
  ],
]);
