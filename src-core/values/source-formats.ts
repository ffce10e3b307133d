import type { ValueType } from '../model/project';
import { VALUE_TYPES } from '../model/value-types';

const DATES = [
  ...['-', '/', '.'].flatMap((mark) =>
    ['dd MM yyyy', 'MM dd yyyy', 'yyyy MM dd'].map((order) => order.replaceAll(' ', mark)),
  ),
  'ddMMyyyy',
];
const DATETIMES = DATES.flatMap((date) => [`${date} HH:mm`, `${date} HH:mm:ss`, date]);
const NUMBERS = ['#,###.#', '#.###,#'];

/** The usual values of sourceFormat for a type. */
export function usualSourceFormats(type: ValueType): readonly string[] {
  if (type === 'date') return DATES;
  if (type === 'datetime') return DATETIMES;
  return ['integer', 'real'].includes(VALUE_TYPES[type].family) ? NUMBERS : [];
}
