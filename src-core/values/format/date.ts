// .NET date formats. A value shows the clock time it was written with, whatever this machine's zone.
import { unquoted } from './number';

export interface Moment {
  /** The written date and time, held as if they were UTC. */
  clock: Date;
  fraction: string;
  /** Such as "+02:00"; empty when the value has no zone. */
  zone: string;
}

const ISO = /^(\d{4}-\d\d-\d\d)?[T ]?(?:(\d\d:\d\d)(:\d\d)?(?:\.(\d+))?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const TOKEN = /'[^']*'|"[^"]*"|\\.|y+|M{1,4}|d{1,4}|HH?|hh?|mm?|ss?|f+|tt?|z{1,3}|K|%/g;

const STANDARD = new Map([
  ['d', 'yyyy-MM-dd'],
  ['D', 'dddd d MMMM yyyy'],
  ['t', 'HH:mm'],
  ['T', 'HH:mm:ss'],
  ['f', 'dddd d MMMM yyyy HH:mm'],
  ['F', 'dddd d MMMM yyyy HH:mm:ss'],
  ['g', 'yyyy-MM-dd HH:mm'],
  ['G', 'yyyy-MM-dd HH:mm:ss'],
  ['s', "yyyy-MM-dd'T'HH:mm:ss"],
  ['m', 'd MMMM'],
  ['M', 'd MMMM'],
  ['y', 'MMMM yyyy'],
  ['Y', 'MMMM yyyy'],
]);

/** Reads ISO 8601 text, or milliseconds since 1970 as UTC. */
export function readMoment(value: string | number): Moment | undefined {
  const iso = typeof value === 'number' ? new Date(value).toJSON() : value;
  const [, date, time, seconds = ':00', fraction = '', zone = ''] = ISO.exec(iso ?? '') ?? [];
  if (!date && !time) return undefined;
  const clock = new Date(`${date ?? '1970-01-01'}T${time ?? '00:00'}${seconds}Z`);
  return Number.isNaN(clock.getTime()) ? undefined : { clock, fraction, zone };
}

export function formatMoment(moment: Moment, format: string, locale: string): string {
  return (STANDARD.get(format) ?? format).replace(TOKEN, (token) => field(moment, token, locale));
}

function field({ clock, fraction, zone }: Moment, token: string, locale: string): string {
  const padded = (number: number): string => String(number).padStart(token.length, '0');
  const named = (part: 'month' | 'weekday'): string =>
    clock.toLocaleDateString(locale, {
      [part]: token.length === 3 ? 'short' : 'long',
      timeZone: 'UTC',
      calendar: 'gregory',
    });
  switch (token.charAt(0)) {
    case 'y':
      return padded(token.length > 2 ? clock.getUTCFullYear() : clock.getUTCFullYear() % 100);
    case 'M':
      return token.length > 2 ? named('month') : padded(clock.getUTCMonth() + 1);
    case 'd':
      return token.length > 2 ? named('weekday') : padded(clock.getUTCDate());
    case 'H':
      return padded(clock.getUTCHours());
    case 'h':
      return padded(clock.getUTCHours() % 12 || 12);
    case 'm':
      return padded(clock.getUTCMinutes());
    case 's':
      return padded(clock.getUTCSeconds());
    case 'f':
      return fraction.padEnd(token.length, '0').slice(0, token.length);
    case 't':
      return (clock.getUTCHours() < 12 ? 'AM' : 'PM').slice(0, token.length);
    case 'z':
      return zone.replace('Z', '+00:00').slice(0, token.length === 3 ? undefined : 3);
    case 'K':
      return zone;
    case '%':
      return '';
    default:
      return unquoted(token);
  }
}
