// How a rejects file is spelled, so that Excel runs none of it and it reads back unchanged.
import { guard, unguard } from '../../../src-core/formats/dictionary/cells';

/** The first columns. Each gets a number if the source has a field of that name. */
export const REJECTS_COLUMNS = ['feature_type', 'row', 'reasons'];
export const REJECTS_HEADER = new RegExp(
  `^${REJECTS_COLUMNS.map((name) => `"${name}(?:_\\d+)?"`).join(',')}`,
);

/** Excel skips leading white space, and may split a line at a lone carriage return. */
const FORMULA_AHEAD = String.raw`(?:^(?='*\s)|(?<=\r))(?=['\s]*[=+\-@])`;
const UNGUARDED = new RegExp(FORMULA_AHEAD, 'g');
const GUARDED = new RegExp(`${FORMULA_AHEAD}'`, 'g');

export function guardText(text: string): string {
  return guard(text).replace(UNGUARDED, "'");
}

export function unguardText(text: string): string {
  return unguard(text.replace(GUARDED, ''));
}
