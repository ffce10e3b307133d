import type { ResolvedProperty } from '../../model/resolve';
import { designValue } from '../../constraints/constraint';
import { INTEGER_RANGES } from '../../values/convert';
import { samplePattern } from '../../values/pattern/sample';
import { patternProblem } from '../../values/pattern';
import type { Value } from '../../values/value';

export interface Draw {
  random: () => number;
  /** Counts up from 0. Given when values must differ, so that they can be numbered. */
  serial?: number;
  /** Earlier draws did not fit: try the design's own bounds and default. */
  isLastResort: boolean;
}

const DAY = 86_400_000;
const TREES = [
  'Alder',
  'Birch',
  'Cedar',
  'Elm',
  'Hazel',
  'Linden',
  'Maple',
  'Oak',
  'Rowan',
  'Willow',
];
const ENDINGS = ['Court', 'Green', 'Park', 'Yard', 'Corner', 'Meadow', 'Wharf', 'Gardens'];
const NOTES = [
  'Inspected last spring.',
  'In good condition.',
  'Due for maintenance.',
  'Recently renewed.',
];
const COLORS = ['#4e79a7', '#f28e2b', '#59a14f', '#e15759', '#b07aa1'];

/** Likely ranges, by what a property is called. */
const RANGES: [RegExp, number, number][] = [
  [/year|jaar|built/i, 1950, 2020],
  [/area|opp/i, 80, 2500],
  [/price|cost|amount/i, 50_000, 750_000],
  [/population|inhabitants/i, 200, 20_000],
  [/floors|storeys|lanes|level|grade/i, 1, 5],
  [/height|width|depth/i, 2, 30],
  [/^/, 1, 100],
];

/** A candidate for a single value; the caller checks it against the constraints. */
export function drawValue(property: ResolvedProperty, draw: Draw): Value {
  const { type, values } = property;
  const { random, serial } = draw;
  const stated = [property.default, property.min, property.max].filter((one) => one !== undefined);
  if (draw.isLastResort && stated.length > 0) return pick(stated, random);
  if (values?.length)
    return (serial === undefined ? pick(values, random) : values[serial % values.length]!).value;

  switch (type) {
    case 'text':
      return drawText(property, draw);
    case 'boolean':
      return random() < 0.5;
    case 'date':
    case 'time':
    case 'datetime':
      return drawMoment(property, random);
    case 'uuid':
      return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () =>
        Math.floor(random() * 16).toString(16),
      );
    case 'binary':
      return btoa(
        String.fromCharCode(
          ...Array.from({ length: Math.min(property.length ?? 8, 8) }, () => random() * 256),
        ),
      );
    case 'json':
      return { rating: Math.ceil(random() * 5) };
    case 'geometry':
      return { type: 'Point', coordinates: [0, 0] };
    default:
      return drawNumber(property, draw);
  }
}

function pick<T>(items: readonly T[], random: () => number): T {
  return items[Math.floor(random() * items.length)]!;
}

function drawText(
  { name, display, pattern, length = Infinity }: ResolvedProperty,
  { random, serial }: Draw,
): string {
  if (pattern && patternProblem(pattern) === undefined) return samplePattern(pattern, random);
  const tree = pick(TREES, random);
  const number = (serial ?? Math.floor(random() * 120)) + 1;
  const byMeaning: [RegExp, string][] = [
    [/colou?r/i, pick(COLORS, random)],
    [/e-?mail/i, `${tree.toLowerCase()}${number}@example.org`],
    [/url|website|slink/i, `https://example.org/${number}`],
    [/street|address|straat/i, `${tree} ${pick(['Street', 'Lane', 'Road'], random)}`],
    [/descr|remark|note|comment|textarea|bbcode/i, pick(NOTES, random)],
    [/zip|postal|postcode/i, String(10_000 + number * 7)],
    [/number|(^|_)nr\b/i, String(number)],
    [/code|(^|_)(id|ref)\b/i, `${name.charAt(0).toUpperCase()}-${String(number).padStart(3, '0')}`],
    [/^/, `${tree} ${pick(ENDINGS, random)}`],
  ];
  const text = byMeaning.find(([meaning]) => meaning.test(`${name} ${display ?? ''}`))![1];
  const choices =
    serial === undefined
      ? [text, tree]
      : [serial < 50 ? text : `${text} ${number}`, String(number), serial.toString(36)];
  return choices.find((choice) => choice.length <= length) ?? tree.slice(0, length).toUpperCase();
}

/** Works in whole units of the last digit, so that 64-bit integers and decimals stay exact. */
function drawNumber(property: ResolvedProperty, { random, serial }: Draw): string {
  const { type, name, precision, scale = precision && 0 } = property;
  const limits = type in INTEGER_RANGES ? INTEGER_RANGES[type as 'int16'] : undefined;
  const [min, max] = [property.min, property.max].map((bound) =>
    designValue(bound, type) === null ? null : String(designValue(bound, 'decimal')),
  );
  const needed = Math.max(...[min, max].map((bound) => (bound?.split('.')[1]?.length ?? 0) + 2));
  const places = limits ? 0 : Math.min(needed, (type === 'decimal' ? scale : undefined) ?? needed);
  const units = (text: string): bigint => {
    const [whole = '', fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(places, '0').slice(0, places));
  };

  const wholeDigits =
    type === 'decimal' && precision ? Math.min(precision - (scale ?? 0), 400) : 400;
  const widest = limits ? BigInt(limits[1]) : 10n ** BigInt(Math.max(0, wholeDigits + places)) - 1n;
  const floor = min ? units(min) : -widest;
  const ceiling = max && units(max) < widest ? units(max) : widest;
  const [, from, to] = RANGES.find(([meaning]) => meaning.test(name))!;
  let [low, high] = [units(String(from)), units(String(to))];
  const span = high - low;
  // Slide the likely range to where the bounds allow it.
  if (low >= ceiling) [low, high] = [ceiling > 0n ? 0n : ceiling - span, ceiling];
  if (high <= floor) [low, high] = [floor, floor + span];
  if (low < floor) low = floor;
  if (high > ceiling) high = ceiling;

  let drawn = low + BigInt(Math.floor(random() * Number(high - low + 1n)));
  if (serial !== undefined && ceiling >= floor) {
    drawn = floor + ((low - floor + BigInt(serial)) % (ceiling - floor + 1n));
  }
  const digits = String(drawn < 0n ? -drawn : drawn).padStart(places + 1, '0');
  const fraction = places > 0 ? `.${digits.slice(-places)}` : '';
  return (drawn < 0n ? '-' : '') + digits.slice(0, digits.length - places) + fraction;
}

function drawMoment({ type, min, max }: ResolvedProperty, random: () => number): string {
  const [floor, ceiling] = [min, max].map((bound) => {
    const moment = designValue(bound, type);
    if (typeof moment !== 'string') return undefined;
    if (type === 'time') return Date.parse(`1970-01-01T${moment}Z`);
    return Date.parse(type === 'date' || /(Z|[+-]\d\d:\d\d)$/.test(moment) ? moment : `${moment}Z`);
  });
  const span = 3650 * DAY;
  const [low, high] =
    type === 'time'
      ? [floor ?? 0, ceiling ?? DAY - 1000]
      : [
          floor ?? (ceiling ?? Date.UTC(2025, 0)) - span,
          ceiling ?? (floor === undefined ? Date.UTC(2025, 0) : floor + span),
        ];
  const end = type === 'date' ? high + DAY : high;
  const iso = new Date(low + random() * (end - low)).toJSON() ?? '';
  return type === 'date' ? iso.slice(0, 10) : iso.slice(type === 'time' ? 11 : 0, 19);
}
