// The suggestions that follow from one property's own values.
import type { Change } from '../../model/change';
import { keysLostByRetyping } from '../../constraints/table';
import { child } from '../../model/pointer';
import type { Property, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { counted, formatCount } from '../../util/text';
import { compareValues, convertValue, INTEGER_RANGES } from '../../values/convert';
import type { Suggestion } from '../profile/report';
import { soundsLike } from './names';
import { unambiguous } from './readings';
import type { Survey } from './survey';

export type Proposal = Omit<Suggestion, 'featureType' | 'property'>;

/** No suggestion rests on fewer values than this. */
export const FEWEST_ROWS = 30;
const FEWEST_MARKERS = 3;
const MOST_CODES = 20;
const FEWEST_ROWS_PER_CODE = 5;
const LONGEST_CODE = 50;
/** Values seen only once foretell how often a new row would bring a new one. */
const MOST_SINGLES_SHARE = 0.02;
const LENGTH_HEADROOM = 1.25;
const LENGTHS = [5, 10, 20, 30, 40, 50, 80, 100, 150, 200, 250, 500, 1000];
const RANGE_HEADROOM = 10;

export function set(property: ResolvedProperty, keys: Partial<Property>): Change[] {
  return Object.entries(keys).map(([key, value]) => ({ path: child(property.path, key), value }));
}

export function requireValue({ property, rows, empty }: Survey): Proposal | undefined {
  if (property.required || property.generated || empty > 0) return undefined;
  const evidence = `Never empty in ${counted(rows, 'row')}.`;
  return {
    kind: 'required',
    label: 'Require',
    evidence,
    changes: set(property, { required: true }),
  };
}

export function treatMarkersAsNull({
  property,
  markers,
  min,
  filled,
}: Survey): Proposal | undefined {
  // Among other negative numbers, -99 is just one of them.
  const values = [...markers.keys()].filter(
    (value) => typeof value === 'string' || min > value / 4,
  );
  const count = values.reduce<number>((sum, value) => sum + markers.get(value)!, 0);
  const isBound =
    property.required || property.valueMap || property.values || property.sourceFormat;
  if (isBound || count < FEWEST_MARKERS || (count === filled && property.type !== 'text'))
    return undefined;
  const listed = values.map((value) => JSON.stringify(value)).join(', ');
  const others = Number.isFinite(min) ? `; the other values start at ${min}` : '';
  return {
    kind: 'null-values',
    label: `Treat ${listed} as null`,
    evidence: `${counted(count, 'row')} hold ${listed}${others}.`,
    changes: values.map((value) => ({ path: child(property.path, 'nullValues', '-'), value })),
  };
}

export function readTextAs(survey: Survey): Proposal | undefined {
  const { property, counts, filled, markers, shortestBytes, longestBytes } = survey;
  const reading = property.type === 'text' && markers.size === 0 && unambiguous(survey.readings);
  if (!reading) return undefined;
  const { type, sourceFormat, noun } = reading;
  const { family } = VALUE_TYPES[type];
  const { name } = property;

  const isFixedWidth =
    shortestBytes === longestBytes && shortestBytes >= 4 && !soundsLike(name, 'year');
  const isCode = soundsLike(name, 'code') || (family === 'integer' && isFixedWidth);
  const isDigitsOnly = /^\d+$/.test(String([...counts.keys()][0]));
  if ((family === 'integer' || family === 'real') && isCode) return undefined;
  if (family === 'real' && [...counts.keys()].some((text) => hasShorterTwin(text, counts)))
    return undefined;
  if (
    type === 'date' &&
    isDigitsOnly &&
    (soundsLike(name, 'code') || soundsLike(name, 'identifier'))
  )
    return undefined;
  if (type === 'boolean') {
    const flags = new Set(
      [...counts.keys()].map((text) => JSON.stringify(convertValue(text, type))),
    );
    if (flags.size < 2) return undefined;
  }
  return {
    kind: 'type',
    label: `Make it ${type}`,
    evidence: `All ${formatCount(filled)} values are ${noun}.`,
    changes: [...retype(property, type), ...(sourceFormat ? set(property, { sourceFormat }) : [])],
  };
}

/** 1.10 beside 1.1 is a version or a section, and as numbers the two would become one. */
function hasShorterTwin(text: unknown, counts: Survey['counts']): boolean {
  const shorter = /^(\d+\.\d*[1-9])0+$/.exec(String(text))?.[1];
  return shorter !== undefined && counts.has(shorter);
}

export function narrowType(survey: Survey): Proposal | undefined {
  const { property, filled, isWhole, markers } = survey;
  const propose = (type: ValueType, evidence: string): Proposal => ({
    kind: 'narrow',
    label: `Make it ${type}`,
    evidence,
    changes: retype(property, type),
  });
  if (property.type === 'datetime' && survey.isMidnight) {
    return propose('date', `None of ${counted(filled, 'value')} has a time of day.`);
  }
  const { family } = VALUE_TYPES[property.type];
  if ((family !== 'integer' && family !== 'real') || !isWhole || survey.min > survey.max)
    return undefined;
  const marks = [...markers.keys()].map(Number);
  if (!marks.every(Number.isInteger)) return undefined;

  const [min, max] = [Math.min(survey.min, ...marks), Math.max(survey.max, ...marks)];
  // A constant, such as an unused column of zeros, says nothing about the values to come.
  if (min === max) return undefined;
  const reach = RANGE_HEADROOM * Math.max(-min, max);
  const mayGrow =
    property.generated ||
    property.unique ||
    isIdentifier(survey) ||
    soundsLike(property.name, 'identifier');
  const type = (['int16', 'int32', 'int64'] as const).find(
    (candidate) => reach <= INTEGER_RANGES[candidate][1] && !(candidate === 'int16' && mayGrow),
  );
  if (!type || (family === 'integer' && type >= property.type)) return undefined;
  return propose(
    type,
    `All ${formatCount(filled)} values are whole numbers from ${formatCount(min)} to ${formatCount(max)}.`,
  );
}

export function limitLength({ property, longest, filled }: Survey): Proposal | undefined {
  const length = LENGTHS.find((step) => step >= longest * LENGTH_HEADROOM);
  if (property.type !== 'text' || !length || length * 1.5 > (property.length ?? Infinity))
    return undefined;
  return {
    kind: 'length',
    label: `Limit to ${length}`,
    evidence: `The longest of ${counted(filled, 'value')} has ${counted(longest, 'character')}.`,
    changes: set(property, { length }),
  };
}

export function makeCodeList(survey: Survey): Proposal | undefined {
  const { property, counts, filled } = survey;
  const { name, type } = property;
  const suits =
    type === 'text'
      ? survey.longest <= LONGEST_CODE &&
        (!soundsLike(name, 'prose') || soundsLike(name, 'category')) &&
        !holdsQuantities(survey)
      : VALUE_TYPES[type].family === 'integer' && survey.isWhole && soundsLike(name, 'category');
  const singles = [...counts.values()].filter((count) => count === 1).length;
  const isClosed =
    counts.size >= 2 &&
    counts.size <= Math.min(MOST_CODES, filled / FEWEST_ROWS_PER_CODE) &&
    singles <= filled * MOST_SINGLES_SHARE;
  if (!suits || !isClosed || property.values || survey.blank > 0 || survey.markers.size > 0)
    return undefined;

  const values = [...counts.keys()]
    .sort((a, b) => compareValues(a, b, type))
    .map((value) => ({ value }));
  return {
    kind: 'code-list',
    label: 'Make a code list',
    evidence: `${counts.size} distinct values in ${counted(filled, 'row')}.`,
    changes: set(property, { values }),
  };
}

/** Worth testing for uniqueness: measurements and names are all different only by chance. */
export function isIdentifier(survey: Survey): boolean {
  const { property, counts, filled, min, max } = survey;
  const repeats = [...counts.values(), ...survey.markers.values()].some((count) => count > 1);
  if (repeats || survey.blank > 0) return false;
  const isNamedSo = soundsLike(property.name, 'identifier') || soundsLike(property.name, 'code');
  if (property.type === 'text') {
    const isUniform =
      survey.shortestBytes === survey.longestBytes &&
      survey.readings.every(({ type }) => type.startsWith('int'));
    return !survey.hasSpaces && (isNamedSo || isUniform);
  }
  if (VALUE_TYPES[property.type].family !== 'integer') return property.type === 'uuid';
  const isSequence = max - min < 1.2 * filled && !soundsLike(property.name, 'year');
  return isNamedSo || isSequence;
}

/** Dates and fractions that could not be read for sure are still no codes. */
function holdsQuantities({ readings }: Survey): boolean {
  return (
    readings.length > 0 && !readings.some(({ type }) => type === 'int64' || type === 'boolean')
  );
}

function retype(property: ResolvedProperty, type: ValueType): Change[] {
  const dropped = keysLostByRetyping(property.type, type).filter(
    (key) => property.declared[key] !== undefined,
  );
  return [
    ...set(property, { type }),
    ...dropped.map((key) => ({ path: child(property.path, key) })),
  ];
}
