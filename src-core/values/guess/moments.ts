// The ways in which people spell dates and times.
import { parseMoment } from '../temporal';

export type DateOrder = 'day-first' | 'month-first';

/** What a text means in each order, in ISO 8601. At least one order has a meaning. */
export interface MomentReadings extends Partial<Record<DateOrder, string>> {
  type: 'date' | 'datetime' | 'time';
  hasShortYear?: boolean;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const CLOCK = String.raw`(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)(?: ?([ap])\.?m\.?)?`;
const ZONE = String.raw`(?: ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?`;
const TIME = new RegExp(`^${CLOCK}$`, 'i');
const WITH_TIME = new RegExp(`^(.{6,30}?)(?:T|,? +)${CLOCK}${ZONE}$`, 'i');
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4})$/i;
const LONGEST_MOMENT = 60;
/** As in POSIX, 69 is 1969 and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;

export function readMoment(spelled: string): MomentReadings | undefined {
  if (spelled.length > LONGEST_MOMENT || !/\d\D*\d\D*\d/.test(spelled)) return undefined;
  const text = spelled.replace(/[\u00a0\u202f]/g, ' ');
  const [clock, hour, rest, half] = TIME.exec(text) ?? [];
  if (clock) {
    // 1:25 may be a scale or a score.
    const time = clock.length > 4 ? parseMoment(timeOf(hour!, rest!, half))?.time : undefined;
    return time ? { type: 'time', 'day-first': time, 'month-first': time } : undefined;
  }
  const [timed, day = text, hours, minutes, noon, zone = ''] = WITH_TIME.exec(text) ?? [];
  const time = timed ? `T${timeOf(hours!, minutes!, noon)}${zone.replace(/utc|gmt/i, 'Z')}` : '';
  const [year, month, date, isSwappable] = partsOf(day.replace(WEEKDAY, '')) ?? [];
  if (year === undefined) return undefined;

  const hasShortYear = year.length === 2;
  const century = hasShortYear ? (Number(year) < FIRST_SHORT_YEAR ? '20' : '19') : '';
  const spell = (m: string, d: string): string | undefined => {
    const iso = `${century}${year}-${m.padStart(2, '0')}-${d.padStart(2, '0')}${time}`;
    const moment = parseMoment(iso);
    return moment && (timed ? `${moment.date}T${moment.time}${moment.zone ?? ''}` : moment.date);
  };
  const dayFirst = spell(month!, date!);
  const monthFirst = isSwappable ? spell(date!, month!) : dayFirst;
  if (!dayFirst && !monthFirst) return undefined;
  const type = timed ? 'datetime' : 'date';
  return { type, hasShortYear, 'day-first': dayFirst, 'month-first': monthFirst };
}

function partsOf(text: string): [y: string, m: string, d: string, isSwappable?: true] | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return [match[1]!, match[3]!, match[4]!];
  if ((match = YEAR_LAST.exec(text))) {
    // 1.2.10 is a version or a paragraph.
    const isNumbering = match[2] === '.' && match[4]!.length === 2 && text.length < 8;
    return isNumbering ? undefined : [match[4]!, match[3]!, match[1]!, true];
  }
  if ((match = DAY_THEN_NAME.exec(text))) return [match[3]!, monthNamed(match[2]!), match[1]!];
  if ((match = NAME_THEN_DAY.exec(text))) return [match[3]!, monthNamed(match[1]!), match[2]!];
  return undefined;
}

function monthNamed(name: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

function timeOf(hour: string, rest: string, half: string | undefined): string {
  if (!half) return hour + rest;
  return Number(hour) > 12 ? '?' : `${(Number(hour) % 12) + (/p/i.test(half) ? 12 : 0)}${rest}`;
}

/** As yyyymmdd, where that is surely a day: 0 for a 31st and a leap day too. */
function plainDay(bytes: Uint8Array, yearAt: number, monthAt: number, dayAt: number): number {
  const year = 100 * twoDigits(bytes, yearAt) + twoDigits(bytes, yearAt + 2);
  const month = twoDigits(bytes, monthAt);
  const day = twoDigits(bytes, dayAt);
  const isDay = year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= (month === 2 ? 28 : 30);
  return isDay ? 10_000 * year + 100 * month + day : 0;
}

/** A quick way for most dates of ten characters; year first without `order`. With 0, ask `readMoment`. */
export function plainDateAt(
  bytes: Uint8Array,
  start: number,
  end: number,
  order?: DateOrder,
): number {
  if (end - start !== 10) return 0;
  const isSplit = (first: number): boolean =>
    bytes[first]! >= 45 && bytes[first]! <= 47 && bytes[first + 3] === bytes[first];
  if (isSplit(start + 4)) return plainDay(bytes, start, start + 5, start + 8);
  if (!order || !isSplit(start + 2)) return 0;
  return order === 'day-first'
    ? plainDay(bytes, start + 6, start + 3, start)
    : plainDay(bytes, start + 6, start, start + 3);
}

/** A quick way for most of 2024-12-31T13:45:00, with a T or a space, and with or without Z. */
export function isIsoDatetimeAt(bytes: Uint8Array, start: number, end: number): boolean {
  return (
    (end - start === 19 || (end - start === 20 && bytes[end - 1] === 90)) &&
    (bytes[start + 10] === 84 || bytes[start + 10] === 32) &&
    bytes[start + 13] === 58 &&
    bytes[start + 16] === 58 &&
    twoDigits(bytes, start + 11) < 24 &&
    twoDigits(bytes, start + 14) < 60 &&
    twoDigits(bytes, start + 17) < 60 &&
    bytes[start + 4] === 45 &&
    plainDateAt(bytes, start, start + 10) > 0
  );
}

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at]! - 48;
  const ones = bytes[at + 1]! - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : NaN;
}
