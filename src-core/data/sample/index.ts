import type { Geometry } from 'geojson';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { computeRows } from '../../values/computed';
import { checkValue } from '../../constraints/check-value';
import { convertValue } from '../../values/convert';
import { valueIn, type Row, type Value } from '../../values/value';
import type { Bounds } from '../../geometry/bounds';
import { sampleShapes } from './shapes';
import { drawValue, type Draw } from './values';

export interface Samples {
  features: { values: Row; geometry: Geometry | null }[];
  /** The properties whose rules some feature breaks. */
  unmet: string[];
}

const VALUE_ATTEMPTS = 40;
const ROW_ATTEMPTS = 25;
const MAX_LIST_LENGTH = 100;

/** Made-up features that obey a type, the same each time. Bounds and geometry are in degrees. */
export function sampleFeatures(
  type: ResolvedType,
  { count = 12, bounds }: { count?: number; bounds?: Bounds } = {},
): Samples {
  const properties = type.properties.filter((property) => property.type !== 'geometry');
  const computed = properties.filter((property) => property.expression !== undefined);
  const keys = uniqueKeys(type);
  // Only the first part of a key is numbered: parts that count in step would soon repeat.
  const drawers = properties
    .filter((property) => property.expression === undefined)
    .map(
      (property) =>
        [
          property.name,
          drawerFor(
            property,
            keys.some((key) => key[0] === property.name),
          ),
        ] as const,
    );

  const taken = new Set<string>();
  const drawn = Array.from({ length: count }, () => {
    let row: Row = {};
    for (let attempt = 0; attempt < ROW_ATTEMPTS; attempt++) {
      row = computeRows(type, [
        Object.fromEntries(drawers.map(([name, draw]) => [name, draw()])),
      ])[0]!;
      const isNew = keys.every((key) => !taken.has(identity(key, row) ?? ''));
      if (isNew && computed.every((property) => fits(property, valueIn(row, property.name)))) break;
    }
    for (const key of keys) {
      // With every value used up, an optional property can still be left empty.
      const optional = properties.find(({ name, required }) => !required && key.includes(name));
      if (optional && taken.has(identity(key, row) ?? '')) row[optional.name] = null;
      const id = identity(key, row);
      if (id) taken.add(id);
    }
    return row;
  });

  const rows = computeRows(type, drawn);
  const repeated = keys.filter((key) => {
    const ids = rows.flatMap((row) => identity(key, row) ?? []);
    return new Set(ids).size < ids.length;
  });
  const unmet = properties.filter(
    (property) =>
      repeated.some((key) => key.includes(property.name)) ||
      rows.some((row) => !fits(property, valueIn(row, property.name))),
  );
  const spec = type.geometry && (type.geometry.geometry ?? { type: 'Geometry' as const });
  const shapes = spec ? sampleShapes(spec, count, seededRandom('shapes'), bounds) : [];
  return {
    features: rows.map((values, index) => ({ values, geometry: shapes[index] ?? null })),
    unmet: unmet.map(({ name }) => name),
  };
}

function uniqueKeys({ primaryKey, indexes, properties }: ResolvedType): string[][] {
  return [
    primaryKey,
    ...indexes.filter((index) => index.unique).map((index) => index.properties),
    ...properties.filter((property) => property.unique).map(({ name }) => [name]),
  ].filter((key) => key.length > 0);
}

/** Undefined when a part is empty: as in SQL, such rows never clash. */
function identity(key: string[], row: Row): string | undefined {
  const values = key.map((name) => valueIn(row, name));
  return values.includes(null) ? undefined : JSON.stringify([key, values]);
}

function fits(property: ResolvedProperty, value: Value): boolean {
  return checkValue(property, value).length === 0;
}

/** Each property has its own seed, so that editing one leaves the values of the others alone. */
function drawerFor(property: ResolvedProperty, isNumbered: boolean): () => Value {
  const random = seededRandom(property.id ?? property.name);
  const single = { ...property, list: false, required: true, generated: false };
  const nested = property.properties?.map(
    (inner) => [inner.name, drawerFor(inner, inner.unique ?? false)] as const,
  );
  let serial = 0;

  const drawOne = (): Value => {
    if (property.type === 'object')
      return Object.fromEntries(nested?.map(([name, draw]) => [name, draw()]) ?? []);
    for (let attempt = 0; attempt < VALUE_ATTEMPTS; attempt++) {
      const draw: Draw = {
        random,
        serial: isNumbered ? serial++ : undefined,
        isLastResort: attempt >= VALUE_ATTEMPTS - 8,
      };
      const converted = convertValue(drawValue(property, draw), property.type);
      if (converted.ok && fits(single, converted.value)) return converted.value;
    }
    return null;
  };
  if (!property.list) return drawOne;

  const { minOccurs = 1, maxOccurs } = property;
  const most = Math.min(typeof maxOccurs === 'number' ? maxOccurs : Infinity, MAX_LIST_LENGTH);
  return () => {
    const length = Math.min(most, Math.max(minOccurs, 1 + Math.floor(random() * 3)));
    const items = Array.from({ length }, drawOne).filter((item) => item !== null);
    const distinct = [...new Set(items)];
    return distinct.length >= minOccurs ? distinct : items;
  };
}

/** Numbers from 0 up to 1, by xorshift. */
function seededRandom(seed: string): () => number {
  let state =
    [...seed].reduce(
      (hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 16777619),
      2166136261,
    ) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}
