// What the preview needs to know of each feature. Filters are worked out here rather than by
// MapLibre, whose expressions know no LIKE, dates or long numbers, and travel as flags.
import type { ResolvedType } from '../model/resolve';
import type { Pass, SortKey } from '../model/style';
import { isNumeric } from '../model/value-types';
import { templateProperties } from '../values/format/template';
import type { Row, Value } from '../values/value';
import { compileFilter, filterProperties, tryParseFilter } from '../values/cql';

/** The values of some properties by row number, and the rows that pass a filter. */
export interface StyleTable {
  type: ResolvedType;
  length: number;
  values(property: string): readonly Value[];
  flags(filter: string): Uint8Array;
}

/** Holds no colour or size, so that changing those asks for no new tiles. */
export interface StyleNeeds {
  filters: string[];
  properties: string[];
  sorts: SortKey[][];
  /** Properties wanted as a number on the time slider. */
  times: string[];
  /** Lines and polygons need a point for a marker or label. */
  anchors: boolean;
}

export type Attributes = Record<string, string | number | boolean>;

/** The names of a feature's attributes. The first character keeps users' names apart. */
export const ATTRIBUTE = {
  flag: (filter: string): string => `?${filter}`,
  value: (property: string): string => `.${property}`,
  rank: (keys: SortKey[]): string => `#${JSON.stringify(keys)}`,
  time: (property: string): string => `@${property}`,
};

const MOST_REMEMBERED = 10_000;

export function needsOf(type: ResolvedType, passes: Pass[]): StyleNeeds {
  const rules = passes.flatMap((pass) => pass.rules);
  const symbolizers = rules.flatMap((rule) => rule.symbolizers);
  const properties = symbolizers.flatMap((each) => [
    each.colorRamp?.property,
    each.sizeRamp?.property,
    each.rotationProperty,
    ...templateProperties(each.text ?? ''),
    ...templateProperties(each.image ?? ''),
  ]);
  const { startTimeProperty: start, endTimeProperty: end } = type.timelineConfig ?? {};
  const isPoint = type.geometry?.geometry?.type?.endsWith('Point');
  return {
    filters: distinct(rules.map((rule) => (rule.else ? undefined : rule.filter))),
    properties: distinct(properties),
    sorts: passes.flatMap(({ sortBy }) => (sortBy?.length ? [sortBy] : [])),
    times: start ? distinct([start, end]) : [],
    anchors:
      !isPoint &&
      symbolizers.some(
        ({ kind, placement }) => kind !== 'fill' && kind !== 'line' && placement !== 'line',
      ),
  };
}

export function distinct(texts: (string | undefined)[]): string[] {
  return [...new Set(texts.filter((text): text is string => Boolean(text?.trim())))].sort();
}

export function propertiesRead({ filters, properties, sorts, times }: StyleNeeds): string[] {
  const sorted = sorts.flat().map(({ property }) => property);
  return distinct([...filters.flatMap(propertiesInFilter), ...properties, ...sorted, ...times]);
}

export function propertiesInFilter(text: string): string[] {
  const filter = tryParseFilter(text);
  return filter ? filterProperties(filter) : [];
}

export function tableOfRows(type: ResolvedType, rows: Row[]): StyleTable {
  const table: StyleTable = {
    type,
    length: rows.length,
    values: (name) => rows.map((row) => (Object.hasOwn(row, name) ? row[name]! : null)),
    flags: (filter) => flagsOf(table, filter),
  };
  return table;
}

/** A filter that cannot be read passes nothing; the design checks report it. */
export function flagsOf(table: StyleTable, text: string): Uint8Array {
  const flags = new Uint8Array(table.length);
  const filter = tryParseFilter(text);
  if (!filter) return flags;
  const test = compileFilter(
    filter,
    new Map(table.type.properties.map(({ name, type }) => [name, type])),
  );
  const names = filterProperties(filter);
  const rowAt = rowReader(table, names);
  const sole = names.length === 1 ? table.values(names[0]!) : undefined;
  const known = new Map<Value | undefined, boolean>();
  for (let index = 0; index < flags.length; index++) {
    let passes = sole && known.get(sole[index]);
    if (passes === undefined) {
      passes = test(rowAt(index));
      if (sole && known.size < MOST_REMEMBERED) known.set(sole[index], passes);
    }
    if (passes) flags[index] = 1;
  }
  return flags;
}

/** Hands out one object, filled anew for each row. */
export function rowReader(table: StyleTable, names: string[]): (index: number) => Row {
  const columns = names.map((name) => table.values(name));
  const row = Object.create(null) as Row;
  return (index) => {
    for (let at = 0; at < names.length; at++) row[names[at]!] = columns[at]![index] ?? null;
    return row;
  };
}

export function attributesOf(table: StyleTable, needs: StyleNeeds): (row: number) => Attributes {
  type Reader = [key: string, read: (row: number) => Attributes[string] | undefined];
  const readers = [
    ...needs.filters.map((filter): Reader => {
      const flags = table.flags(filter);
      return [ATTRIBUTE.flag(filter), (row) => flags[row] === 1 || undefined];
    }),
    ...needs.properties.map((name): Reader => {
      const values = table.values(name);
      return [ATTRIBUTE.value(name), (row) => plain(values[row] ?? null)];
    }),
    ...needs.sorts.map((keys): Reader => {
      const ranks = ranksOf(table, keys);
      return [ATTRIBUTE.rank(keys), (row) => ranks[row]];
    }),
    ...needs.times.map((name): Reader => {
      const values = table.values(name);
      return [ATTRIBUTE.time(name), (row) => plain(timeOf(values[row] ?? null) ?? null)];
    }),
  ];
  return (row) => {
    const attributes: Attributes = {};
    for (const [key, read] of readers) {
      const value = read(row);
      if (value !== undefined) attributes[key] = value;
    }
    return attributes;
  };
}

/** A number stays as it is, so that a year works too; a date gives milliseconds, read as UTC. */
export function timeOf(value: Value): number | undefined {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string') return undefined;
  if (/^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  const time = /^\d{4}-\d\d/.test(value)
    ? Date.parse(/T[\d:.]+$/.test(value) ? `${value}Z` : value)
    : NaN;
  return Number.isNaN(time) ? undefined : time;
}

/** As a vector tile can hold it. */
function plain(value: Value): Attributes[string] | undefined {
  if (value === null) return undefined;
  if (typeof value === 'object') return JSON.stringify(value);
  return typeof value === 'number' && Math.abs(value) > 2 ** 52 ? String(value) : value;
}

/** Features without a value come first, and so lie at the bottom. */
function ranksOf(table: StyleTable, keys: SortKey[]): Uint32Array {
  const columns = keys.map(({ property, descending }) => {
    const type = table.type.properties.find(({ name }) => name === property)?.type ?? 'text';
    const read = isNumeric(type) ? Number : String;
    const values = table.values(property).map((value) => (value === null ? null : read(value)));
    return { values, sign: descending ? -1 : 1 };
  });
  const order = Uint32Array.from({ length: table.length }, (_, row) => row).sort((a, b) => {
    for (const { values, sign } of columns) {
      const first = values[a] ?? null;
      const second = values[b] ?? null;
      if (first === second) continue;
      return first === null ? -sign : second === null || first > second ? sign : -sign;
    }
    return a - b;
  });
  const ranks = new Uint32Array(table.length);
  order.forEach((row, rank) => (ranks[row] = rank));
  return ranks;
}
