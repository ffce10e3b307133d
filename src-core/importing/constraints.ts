// How the limits that schema languages share become those of a property.
import type { Constraints, Scalar, ValueType } from '../model/project';
import { VALUE_TYPES } from '../model/value-types';
import { takesConstraint } from '../constraints/table';
import { designValue } from '../constraints/constraint';
import { compareValues, INTEGER_RANGES } from '../values/convert';

const ANYTHING = '[\\s\\S]';
const DAY = 86_400_000;

/** In the spelling of its type. What does not fit stays as it is, for the checks to report. */
export function literalOf(value: Scalar, type: ValueType = 'text'): Scalar {
  const converted = designValue(value, type);
  return converted === null || typeof converted === 'object' ? value : converted;
}

/** Tightens min or max. False when the property cannot say exactly this. */
export function addBound(
  target: Constraints,
  key: 'min' | 'max',
  value: string,
  isExclusive = false,
): boolean {
  const { type = 'text' } = target;
  if (!takesConstraint(type, key)) return false;
  const inwards = key === 'min' ? 1 : -1;
  let bound = literalOf(value, type) as number | string;
  let isExact = !isExclusive;

  if (VALUE_TYPES[type].family === 'integer') {
    const [, whole, fraction] = /^(-?\d+)(\.\d+)?$/.exec(String(literalOf(value, 'decimal'))) ?? [];
    if (whole === undefined) return false;
    const isCutOutwards = value.trim().startsWith('-') === (key === 'max');
    const next = BigInt(whole) + BigInt((fraction ? isCutOutwards : isExclusive) ? inwards : 0);
    const [lowest, highest] = INTEGER_RANGES[type as keyof typeof INTEGER_RANGES];
    if (key === 'min' ? next < lowest : next > highest) return true;
    [bound, isExact] = [literalOf(String(next), type) as number | string, true];
  } else if (type === 'date' && isExclusive && !Number.isNaN(Date.parse(String(bound)))) {
    bound = new Date(Date.parse(String(bound)) + inwards * DAY).toISOString().slice(0, 10);
    isExact = true;
  }
  const known = target[key];
  if (known !== undefined && compareValues(bound, known, type) * inwards < 0) return true;
  target[key] = bound;
  return isExact;
}

/** A least length is a pattern. False when the property has one already. */
export function addLeastLength(target: Constraints, least: number): boolean {
  if (least <= 0) return true;
  if ((target.type ?? 'text') !== 'text' || target.pattern !== undefined) return false;
  target.pattern = least === 1 ? `${ANYTHING}+` : `${ANYTHING}{${least},}`;
  return true;
}

/** The pattern for a regular expression that may match anywhere in a text. */
export function patternOfSearch(regex: string): string {
  const alternatives = [''];
  let depth = 0;
  for (const [token] of regex.matchAll(/\\[^]|\[(?:\\[^]|[^\]\\])*\]|[^]/g)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === '|' && depth === 0) alternatives.push('');
    else alternatives[alternatives.length - 1] += token;
  }
  const whole = alternatives.map((one) => {
    const opened = one.startsWith('^') ? one.slice(1) : `${ANYTHING}*${one}`;
    const escapes = /(?<!\\)(\\*)\$$/.exec(opened)?.[1];
    return escapes !== undefined && escapes.length % 2 === 0
      ? opened.slice(0, -1)
      : `${opened}${ANYTHING}*`;
  });
  return whole.join('|') || '(?:)';
}

/** `most` may be Infinity. */
export function occurs(fewest: number, most: number): Constraints {
  return {
    required: fewest > 0 || undefined,
    minOccurs: fewest > 1 ? fewest : undefined,
    maxOccurs: most === Infinity ? 'unbounded' : most > 1 ? most : undefined,
  };
}

/** "EPSG:4326" for any of the spellings that OGC standards have for it. */
export function crsOfName(name: string): string | undefined {
  if (/CRS:?84$/i.test(name)) return 'EPSG:4326';
  const code = /EPSG\b.*?\b(\d+)$/i.exec(name.slice(0, 200).trim())?.[1];
  return code && `EPSG:${code}`;
}
