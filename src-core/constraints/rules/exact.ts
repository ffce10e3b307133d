// Arithmetic on whole numbers and decimals without rounding, as SQL's numeric does it.
import { compareDigits, parseDigits } from '../../values/digits';

/** A whole number where JavaScript holds it exactly, else its digits. */
export type Exact = number | string;

function scaled(value: Exact): [units: bigint, scale: number] {
  const [whole, fraction = ''] = String(value).split('.');
  return [BigInt(whole + fraction), fraction.length];
}

function spelled(units: bigint, scale: number): Exact {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return exactOf(
    parseDigits(`${units < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`)!,
  );
}

export function exactOf(digits: string): Exact {
  return !digits.includes('.') && Number.isSafeInteger(Number(digits)) ? Number(digits) : digits;
}

export function calculate(a: Exact, operator: '+' | '-' | '*', b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number') {
    const result = operator === '+' ? a + b : operator === '-' ? a - b : a * b;
    if (Number.isSafeInteger(result)) return result + 0;
  }
  const [[x, xScale], [y, yScale]] = [scaled(a), scaled(b)];
  if (operator === '*') return spelled(x * y, xScale + yScale);
  const scale = Math.max(xScale, yScale);
  const [left, right] = [x * 10n ** BigInt(scale - xScale), y * 10n ** BigInt(scale - yScale)];
  return spelled(operator === '+' ? left + right : left - right, scale);
}

export function roundExact(value: Exact, way: 'floor' | 'ceil'): Exact {
  const [whole, fraction] = String(value).split('.');
  if (fraction === undefined) return value;
  const step = whole!.startsWith('-') ? (way === 'floor' ? -1n : 0n) : way === 'ceil' ? 1n : 0n;
  return spelled(BigInt(whole!) + step, 0);
}

export function compareExact(a: Exact, b: Exact): number {
  // Rounding to a double keeps the order, so only a tie needs the digits.
  const difference = Number(a) - Number(b);
  return difference || (a === b ? 0 : compareDigits(String(a), String(b)));
}
