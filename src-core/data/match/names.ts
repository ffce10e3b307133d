// How alike the names of a field and a property are, and what they say of units.
import type { Property } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';

export interface Likeness {
  /** From SURE_NAME on, the name is evidence enough. */
  score: number;
  evidence: string;
}

export const SURE_NAME = 70;
/** A shapefile cuts names to ten characters, and to eight before a number such as _1. */
const CUT_NAME = /^(?:(.{8})_\d|(.{10}))$/;
const SHORTEST_STEM = 4;
/** In metres, or square metres. */
const UNITS = [
  new Map([
    ['mm', 0.001],
    ['cm', 0.01],
    ['dm', 0.1],
    ['m', 1],
    ['km', 1000],
    ['ft', 0.3048],
  ]),
  new Map([
    ['m2', 1],
    ['ha', 1e4],
    ['km2', 1e6],
  ]),
];

export function plain(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function likenessOf(
  field: Property,
  property: ResolvedProperty,
  path: string,
): Likeness | undefined {
  const [own, wanted] = [plain(field.name), plain(property.name)];
  // Of two nested properties of one name, neither is as good as a top-level one.
  const rank = (score: number, evidence: string): Likeness => ({
    score: score - path.split('.').length,
    evidence,
  });
  if (field.name === path) return rank(100, 'the same name');
  if (own === '') return undefined;
  if (own === plain(path) || own === wanted)
    return rank(own === plain(path) ? 96 : 90, 'the same name but for letter case and separators');

  const titles = [property.title, ...Object.values(property.targetNames ?? {})];
  const known = new Set([wanted, ...titles.flatMap((title) => (title ? plain(title) : []))]);
  if (known.has(own) || (field.title && known.has(plain(field.title))))
    return rank(86, 'the same title');

  const [, numbered, cut = numbered] = CUT_NAME.exec(field.name) ?? [];
  if (cut && [wanted, plain(path)].some((name) => name.startsWith(plain(cut))))
    return rank(numbered ? 78 : 82, 'the name cut to ten characters');
  if (unitOf(field) && plain(stemOf(field.name)) === plain(stemOf(property.name)))
    return rank(80, 'the same name but for the unit');
  const isPart = (part: string, whole: string): boolean =>
    part.length >= SHORTEST_STEM && (whole.startsWith(part) || whole.endsWith(part));
  return isPart(own, wanted) || isPart(wanted, own) ? rank(45, 'a similar name') : undefined;
}

/** What to write after a field to bring it into the unit of a property, such as "/ 100". */
export function unitConversion(
  field: Property,
  property: ResolvedProperty,
): { operation: string; evidence: string } | undefined {
  const [from = '', to = ''] = [unitOf(field), unitOf(property)];
  const sizes = UNITS.find((units) => units.has(from) && units.has(to));
  if (!sizes || from === to) return undefined;
  const factor = sizes.get(from)! / sizes.get(to)!;
  const [inverse, direct] = [1 / factor, factor].map((one) => Number(one.toPrecision(12)));
  const operation = Number.isInteger(inverse) ? `/ ${inverse}` : `* ${direct}`;
  return { operation, evidence: `${from} becomes ${to}` };
}

function unitOf({ name, unit }: Pick<Property, 'name' | 'unit'>): string | undefined {
  const found = plain(unit ?? /[_ (]([a-z]+2?)\)?$/i.exec(name)?.[1] ?? '');
  return UNITS.some((units) => units.has(found)) ? found : undefined;
}

function stemOf(name: string): string {
  return unitOf({ name }) ? name.replace(/[_ (]+[^_ (]+$/, '') : name;
}
