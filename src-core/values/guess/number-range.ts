import { parseDigits, withoutTrailingZeros } from '../digits';

export type NumberType = 'int32' | 'int64' | 'float64' | 'decimal';

/** The narrowest type that keeps every number seen, in whatever order they come. */
export class NumberRange {
  private hasFractions = false;
  private whole: NumberType = 'int32';
  private fitsDouble = true;

  get type(): NumberType {
    if (!this.hasFractions) return this.whole;
    return this.fitsDouble ? 'float64' : 'decimal';
  }

  /** A number of at most 15 digits, or a safe integer. 1.0 is written as a fraction. */
  addShort(value: number, isFraction: boolean): void {
    if (isFraction) this.hasFractions = true;
    else if ((value | 0) !== value && this.whole === 'int32') this.whole = 'int64';
  }

  /** Any number, with a decimal point. False when it is none that a column can hold. */
  addText(text: string): boolean {
    const isFraction = /[.eE]/.test(text);
    if (text.length <= 15 && !/[eE]/.test(text)) {
      this.addShort(Number(text), isFraction);
      return true;
    }
    if (isFraction && isPrintedDouble(text)) return (this.hasFractions = true);
    const digits = parseDigits(text);
    if (digits === undefined) return false;
    if (isFraction) {
      this.hasFractions = true;
      this.fitsDouble &&= narrowestNumberType(digits, 'float64') === 'float64';
      return true;
    }
    this.fitsDouble &&= Number.isSafeInteger(Number(digits));
    const type = narrowestNumberType(digits, 'int32');
    if (type !== 'int32' && this.whole !== 'decimal') this.whole = type;
    return true;
  }
}

/** A quick test for most long fractions. */
function isPrintedDouble(text: string): boolean {
  const value = Number(text);
  const scale = text.length - text.indexOf('.') - 1;
  return (scale <= 100 && value.toFixed(scale) === text) || String(value) === text;
}

/** The first type from `least` on that keeps every digit of a number spelled by `parseDigits`. */
export function narrowestNumberType(digits: string, least: NumberType): NumberType {
  if (least !== 'float64' && !digits.includes('.')) {
    const whole = BigInt(digits);
    if (BigInt.asIntN(32, whole) === whole) return 'int32';
    return BigInt.asIntN(64, whole) === whole ? 'int64' : 'decimal';
  }
  return isDouble(digits) ? 'float64' : 'decimal';
}

/** Whether the digits are a double as some program prints it: rounded or cut off at any length. */
function isDouble(digits: string): boolean {
  const value = Math.abs(Number(digits));
  const significant = withoutTrailingZeros(digits.replace(/^[-0.]+|\./g, ''));
  if (significant === '') return true;
  if (value === 0 || value === Infinity || significant.length > 100) return false;
  const printed = (length: number): string => value.toExponential(length - 1).replace('.', '');
  if (printed(significant.length).startsWith(significant)) return true;
  if (printed(101).startsWith(significant)) return true;
  return parseDigits(String(value)) === digits.replace('-', '');
}
