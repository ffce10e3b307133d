// .NET number formats. They work on the decimal digits of a value, so 64-bit integers and decimals
// stay exact and halves round away from zero.

export interface Separators {
  group: string;
  point: string;
}

/** The value 0.digits × 10^point. Zero has no digits. */
export interface Digits {
  negative: boolean;
  digits: string;
  point: number;
}

const MAX_NUMBER_LENGTH = 2000;
const STANDARD = /^([a-z])(\d{1,2})?$/i;
const PATTERN_TOKEN = /'[^']*'|"[^"]*"|\\.|[^]/g;

export function readDigits(text: string): Digits | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const match = /^([+-]?)(\d*)(?:[.,](\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text.trim());
  const [, sign, whole = '', fraction = '', exponent = '0'] = match ?? [];
  if (whole + fraction === '') return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  const point = digits ? digits.length - fraction.length + Number(exponent) : 0;
  return { negative: sign === '-', digits, point };
}

export function formatNumber(number: Digits, format: string, separators: Separators): string {
  const [, letter = '', digits] = STANDARD.exec(format || 'G') ?? [];
  const precision = digits === undefined ? undefined : Number(digits);
  const places = precision ? `.${'0'.repeat(precision)}` : precision === 0 ? '' : '.00';
  switch (letter.toUpperCase()) {
    case 'N':
      return byPattern(number, `#,0${places}`, separators);
    case 'F':
      return byPattern(number, `0${places}`, separators);
    case 'P':
      return byPattern(number, `#,0${places} %`, separators);
    case 'C':
      return byPattern(number, `¤#,0${places}`, separators);
    case 'D':
      return byPattern(number, '0'.repeat(precision || 1), separators);
    case 'E':
      return scientific(number, precision ?? 6, letter, separators);
    case 'G':
    case 'R': {
      const shown =
        precision && /g/i.test(letter) ? rounded(number, precision - number.point) : number;
      return byPattern(
        shown,
        `0.${'#'.repeat(Math.max(0, shown.digits.length - shown.point))}`,
        separators,
      );
    }
    case 'X': {
      const whole = BigInt(byPattern(number, '0', separators));
      const hex = (whole < 0n ? -whole : whole).toString(16).padStart(precision ?? 0, '0');
      return (whole < 0n ? '-' : '') + (letter === 'X' ? hex.toUpperCase() : hex);
    }
    default:
      return byPattern(number, format, separators);
  }
}

function rounded(number: Digits, places: number): Digits {
  const length = number.point + places;
  if (length >= number.digits.length) return number;
  const kept = number.digits.slice(0, Math.max(0, length));
  const digits = number.digits.charAt(length) >= '5' ? String(BigInt(kept) + 1n) : kept;
  return { ...number, digits, point: digits ? number.point + digits.length - kept.length : 0 };
}

function scientific(
  number: Digits,
  places: number,
  letter: string,
  separators: Separators,
): string {
  const shown = rounded(number, places + 1 - number.point);
  const exponent = shown.digits ? shown.point - 1 : 0;
  const mantissa = byPattern({ ...shown, point: 1 }, `0.${'0'.repeat(places)}`, separators);
  return `${mantissa}${letter}${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(3, '0')}`;
}

/** A pattern has up to three sections: for positive values, for negative ones and for zero. */
function byPattern(number: Digits, pattern: string, separators: Separators): string {
  const sections: string[][] = [[]];
  for (const token of pattern.match(PATTERN_TOKEN) ?? []) {
    if (token === ';') sections.push([]);
    else sections.at(-1)!.push(token);
  }
  const [positive = [], negative = [], zero = []] = sections;
  const hasOwnSign = number.negative && negative.length > 0;
  const { text, isZero } = bySection(number, hasOwnSign ? negative : positive, separators);
  if (isZero)
    return bySection(
      { ...number, digits: '', point: 0 },
      zero.length > 0 ? zero : positive,
      separators,
    ).text;
  return number.negative && !hasOwnSign ? `-${text}` : text;
}

function bySection(
  number: Digits,
  tokens: string[],
  separators: Separators,
): { text: string; isZero: boolean } {
  const isSlot = (token: string): boolean => token === '0' || token === '#';
  const pointAt = tokens.includes('.') ? tokens.indexOf('.') : tokens.length;
  const [before, after] = [tokens.slice(0, pointAt), tokens.slice(pointAt + 1)];
  const wholeSlots = before.filter(isSlot).join('');
  const fractionSlots = after.filter(isSlot).join('');
  const lastSlot = before.findLastIndex(isSlot);
  const isGrouped = before.slice(0, Math.max(0, lastSlot)).includes(',');
  // Each comma after the last whole digit divides by a thousand.
  const thousands = lastSlot < 0 ? 0 : /^,*/.exec(before.slice(lastSlot + 1).join(''))![0].length;
  const shift = 2 * tokens.filter((token) => token === '%').length - 3 * thousands;

  const scaled = number.digits ? { ...number, point: number.point + shift } : number;
  const { digits, point } = rounded(scaled, fractionSlots.length);
  const width = wholeSlots.includes('0') ? wholeSlots.length - wholeSlots.indexOf('0') : 1;
  const whole = (point > 0 ? digits.slice(0, point).padEnd(point, '0') : '').padStart(width, '0');
  const fraction = ('0'.repeat(Math.max(0, -point)) + digits.slice(Math.max(0, point)))
    .replace(/0+$/, '')
    .padEnd(fractionSlots.lastIndexOf('0') + 1, '0');

  const cells = [...whole].map((digit, index) => {
    const rest = whole.length - 1 - index;
    return isGrouped && rest > 0 && rest % 3 === 0 ? digit + separators.group : digit;
  });
  // Whole digits fill the slots from the right, and the first slot takes all that are left.
  let slotsLeft = wholeSlots.length;
  let text = before
    .map((token) =>
      isSlot(token) ? cells.splice(0, cells.length - --slotsLeft).join('') : literal(token),
    )
    .join('');
  if (fractionSlots) text += cells.join('');
  if (fraction) text += separators.point;
  let next = 0;
  text += after.map((token) => (isSlot(token) ? fraction.charAt(next++) : literal(token))).join('');
  return { text, isZero: wholeSlots + fractionSlots ? digits === '' : number.digits === '' };
}

function literal(token: string): string {
  return token === ',' ? '' : unquoted(token);
}

/** The text of 'quoted', "quoted" or \escaped characters in a format. */
export function unquoted(token: string): string {
  if (token.length === 1) return token;
  return token.startsWith('\\') ? token.slice(1) : token.slice(1, -1);
}
