import type { ValueType } from '../../model/project';
import { VALUE_TYPES } from '../../model/value-types';
import { formatMoment, readMoment } from './date';
import { formatNumber, readDigits, type Separators } from './number';
import type { Value } from '../value';

export interface FormatOptions {
  /** Decides separators and the names of months and days. Defaults to English. */
  locale?: string;
  /** Without a type, text that looks like a number or a date is formatted as one. */
  type?: ValueType;
}

const TOKEN = /\{\{|\}\}|\{0(?:,\s*(-?\d{1,3}))?(?::([^{}]*))?\}/g;

const cultures = new Map<string, Separators & { locale: string }>();

/** Fills a .NET-style format such as "{0:N1} m²". No value gives no text. */
export function formatString(format: string, value: Value, options: FormatOptions = {}): string {
  if (value === null) return '';
  return format.replace(TOKEN, (token, width = '0', specifier = '') => {
    if (token === '{{' || token === '}}') return token.charAt(0);
    const text = formatValue(value, specifier, options);
    return Number(width) < 0 ? text.padEnd(-Number(width)) : text.padStart(Number(width));
  });
}

/** What is wrong with a format, in words for its author. */
export function formatProblem(format: string): string | undefined {
  if (/[{}]/.test(format.replace(TOKEN, ''))) {
    return `The format "${format}" has a brace that is not part of {0} or {0:…}. Write {{ or }} to show a brace.`;
  }
  const showsValue = [...format.matchAll(TOKEN)].some(([token]) => token.startsWith('{0'));
  return showsValue
    ? undefined
    : `The format "${format}" never shows the value. Put {0} in it, as in "{0:N1} m" or "{0:yyyy-MM-dd}".`;
}

function formatValue(
  value: Value,
  specifier: string,
  { locale = 'en', type }: FormatOptions,
): string {
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value === 'boolean') return String(value);
  const culture = cultureOf(locale);
  const family = type && VALUE_TYPES[type].family;

  const moment =
    specifier && (typeof value === 'string' || family === 'temporal') && readMoment(value);
  if (moment) return formatMoment(moment, specifier, culture.locale);
  // Text stays as it is unless a number format asks otherwise: "01569" keeps its zero.
  const isNumber =
    specifier || typeof value === 'number' || family === 'integer' || family === 'real';
  const digits = isNumber && readDigits(String(value));
  return digits ? formatNumber(digits, specifier, culture) : String(value);
}

function cultureOf(locale: string): Separators & { locale: string } {
  let culture = cultures.get(locale);
  if (!culture) {
    const known = knownLocale(locale);
    const parts = new Intl.NumberFormat(known).formatToParts(1234567.5);
    const symbol = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
    culture = { locale: known, group: symbol('group'), point: symbol('decimal') };
    cultures.set(locale, culture);
  }
  return culture;
}

/** A project may name any language; one that Intl does not know is shown as English. */
function knownLocale(locale: string): string {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale.replaceAll('_', '-'))[0] ?? 'en';
  } catch {
    return 'en';
  }
}
