// The ways in which people spell numbers.
import { POWERS_OF_TEN } from '../../util/double';

export type DecimalMark = 'point' | 'comma';

const SPELLINGS = {
  point:
    /^(-?)(0|[1-9]\d{0,2}(?:([, '])\d{3})(?:\3\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}|[1-9]\d*|)(?:\.(\d*))?$/,
  comma: /^(-?)(0|[1-9]\d{0,2}(?:([. '])\d{3})(?:\3\d{3})*|[1-9]\d*|)(?:,(\d+))?$/,
};
/** 12E3 is more often a code than a number. */
const EXPONENT = /^(-?(?:\d|\d*[.,]\d+|\d+(?=e[+-])))(e[+-]?\d{1,3})$/i;
/** A plus before many digits starts a telephone number. */
const PLUS = /^\+(?=\d{1,6}$|\d*[.,])/;
/** Negative amounts as bookkeepers write them: (12.50) or 12.50-. */
export const BOOKKEEPING = /^(?:\((\d[^()]*)\)|(\d[^-]*)-)$/;
const LONGEST_NUMBER = 1100;

/** The number with a decimal point and no groups. Nothing for a code such as 007. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const usual = text
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replaceAll('’', "'")
    .replace('\u2212', '-')
    .replace(/[，-．０-９]/g, (wide) => wide.normalize('NFKC'))
    .replace(BOOKKEEPING, '-$1$2')
    .replace(PLUS, '');
  const [, mantissa = usual, exponent = ''] = EXPONENT.exec(usual) ?? [];
  const [, sign, whole, group, fraction] = SPELLINGS[mark].exec(mantissa) ?? [];
  if ((!whole && !fraction) || fraction === '' || (group && exponent)) return undefined;
  const digits = whole!.replace(/\D/g, '') || '0';
  return `${sign}${digits}${fraction === undefined ? '' : `.${fraction}`}${exponent}`;
}

/** Reads the commonest spelling from bytes: digits with at most one mark between them. */
export class SimpleNumber {
  /** With the mark as the decimal mark. Beyond 15 digits it is only close. */
  value = 0;
  mark: DecimalMark | undefined;
  /** The number of digits after the mark. */
  scale = 0;
  isShort = true;
  /** As in 1.234, where the mark may as well set off the thousands. */
  isAmbiguous = false;

  read(bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === 45 ? start + 1 : start;
    let whole = 0;
    let markAt = -1;
    for (let at = first; at < end; at++) {
      const byte = bytes[at]!;
      if (byte >= 48 && byte <= 57) whole = whole * 10 + (byte - 48);
      else if ((byte === 46 || byte === 44) && markAt < 0) markAt = at;
      else return false;
    }
    const before = (markAt < 0 ? end : markAt) - first;
    const scale = markAt < 0 ? 0 : end - markAt - 1;
    const startsWithZero = bytes[first] === 48;
    if (before < 1 || (before > 1 && startsWithZero) || markAt === end - 1) return false;
    if (end - start > LONGEST_NUMBER) return false;
    this.mark = markAt < 0 ? undefined : bytes[markAt] === 46 ? 'point' : 'comma';
    this.isAmbiguous = scale === 3 && before <= 3 && !startsWithZero;
    this.scale = scale;
    this.isShort = before + scale <= 15;
    this.value = (first > start ? 0 - whole : whole) / (POWERS_OF_TEN[scale] ?? 10 ** scale);
    return true;
  }
}
