// Exact decimal numbers as text: no plus sign, no exponent, no leading or trailing zeros.

const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;
const GROUPED = {
  '#,###.#': { shape: /^[+-]?(?:\d{1,3}(?:[, ]\d{3})+|\d*)(?:\.\d*)?$/, groups: /[, ]/g },
  '#.###,#': { shape: /^[+-]?(?:\d{1,3}(?:[. ]\d{3})+|\d*)(?:,\d*)?$/, groups: /[. ]/g },
};

/** Nothing when the text is no number in the given format. */
export function parseDigits(text: string, format?: string): string | undefined {
  if (format === '#,###.#' || format === '#.###,#') {
    const { shape, groups } = GROUPED[format];
    const spaced = text.replace(/[\u00a0\u202f]/g, ' ');
    if (!shape.test(spaced)) return undefined;
    return parseDigits(spaced.replace(groups, '').replace(',', '.'));
  }
  const [, sign, whole = '', fraction = '', exponent = '0'] = NUMBER.exec(text) ?? [];
  const digits = whole + fraction;
  if (digits === '') return undefined;

  const point = whole.length + Number(exponent);
  const padded = '0'.repeat(Math.max(0, -point)) + digits.padEnd(point, '0');
  const before = padded.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = withoutTrailingZeros(padded.slice(Math.max(0, point)));
  const unsigned = after ? `${before}.${after}` : before;
  return sign === '-' && unsigned !== '0' ? `-${unsigned}` : unsigned;
}

export function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

/** How many digits stand before and after the point. The 0 of 0.5 does not count. */
export function countDigits(digits: string): { whole: number; scale: number } {
  const [whole = '', fraction = ''] = digits.replace(/^-?0?/, '').split('.');
  return { whole: whole.length, scale: fraction.length };
}

export function compareDigits(a: string, b: string): number {
  const negative = a.startsWith('-');
  if (negative !== b.startsWith('-')) return negative ? -1 : 1;
  const [low, high] = negative ? [b, a] : [a, b];
  return Math.sign(countDigits(low).whole - countDigits(high).whole) || compareText(low, high);
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** A finite float32 in its fewest digits: 0.1 rather than 0.10000000149. */
export function shortestSingle(number: number): number {
  const single = Math.fround(number);
  const whole = Math.floor(Math.log10(Math.abs(single))) + 1;
  for (let digits = 6; single !== 0; digits++) {
    // Dividing by an exact power of ten rounds as parsing does, and is much quicker.
    const scale = POWERS_OF_TEN[digits - whole];
    const short = scale ? Math.round(single * scale) / scale : Number(single.toPrecision(digits));
    if (Math.fround(short) === single) return short;
  }
  return 0;
}
