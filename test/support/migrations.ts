// A filled design, and seeded edits to it that its rows fit.
import type { Dialect } from '../../src-core/sql/syntax/dialect';
import type { SqlPlan } from '../../src-core/sql/plan/plan';
import { checkDesign } from '../../src-core/editing/checks';
import { hasErrors } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { removeItems } from '../../src-core/editing/edits/items';
import { renameItem } from '../../src-core/editing/edits/rename';
import type { FeatureType, Project, Property, Scalar } from '../../src-core/model/project';

export function design(...featureTypes: FeatureType[]): Project {
  return { formatVersion: 1, name: 'town', featureTypes };
}

const codes = (...values: string[]) => values.map((value) => ({ value }));

export const TOWN = design(
  {
    name: 'Owner',
    primaryKey: ['nr'],
    properties: [
      { name: 'nr', type: 'int32' },
      { name: 'name', length: 20, required: true },
    ],
  },
  {
    name: 'Parcel',
    description: 'A piece of land',
    primaryKey: ['key'],
    properties: [
      { name: 'key', type: 'int32', generated: true },
      { name: 'code', length: 10, unique: true },
      { name: 'use', length: 12, values: codes('farm', 'house', 'shop'), default: 'farm' },
      { name: 'floors', type: 'int16', min: 0, max: 99, indexed: true },
      { name: 'price', type: 'decimal', precision: 8, scale: 2 },
      { name: 'sold', type: 'date' },
      { name: 'owner', type: 'int32', references: { featureType: 'Owner', property: 'nr' } },
      {
        name: 'address',
        properties: [
          { name: 'street', length: 30 },
          { name: 'house', type: 'int32' },
        ],
      },
      { name: 'geom', required: true, geometry: { type: 'Point', crs: 'EPSG:4326' } },
    ],
  },
);

/** By the ids of type and property. */
const ROWS: Record<string, Record<string, Scalar[]>> = {
  Owner: { nr: [1, 2], name: ["O'Neil", 'Zoë'] },
  Parcel: {
    key: [1, 2],
    code: ['A1', 'a1'],
    use: ['farm', 'house'],
    floors: [0, 12],
    price: ['1234.25', '10.75'],
    sold: ['2024-02-29', '1999-12-31'],
    owner: [2, 1],
    street: ['High', 'Low'],
    house: [7, 8],
    geom: ['POINT(5 52)', 'POINT(6 53)'],
  },
};

const idOf = (item: { id?: string; name: string }) => item.id ?? item.name;

export function inserts({ tables }: SqlPlan, dialect: Dialect): string {
  const { identifier, literal, geometryValue } = dialect;
  const statements = tables.map(({ name, type, columns }) => {
    const rows = [0, 1].map((row) =>
      columns.map((column) => {
        const { property } = column;
        const value = ROWS[idOf(type)]![idOf(property)]![row]!;
        if (property.type !== 'geometry') return literal(value, property.type);
        return geometryValue(literal(value, 'text'), 'wkt', column);
      }),
    );
    const names = columns.map((column) => identifier(column.name));
    return `INSERT INTO ${identifier(name)} (${names}) VALUES (${rows.join('), (')});`;
  });
  return statements.join('\n');
}

/** A query for each first column that is left, with the lines that it should give. */
export function survivors({ tables }: SqlPlan, { id, identifier }: Dialect) {
  return tables.flatMap(({ name, type, columns }) =>
    columns.flatMap(({ name: column, property }) => {
      const values = ROWS[idOf(type)]?.[idOf(property)];
      if (!values) return [];
      const isShape = property.type === 'geometry';
      const quoted = identifier(column);
      const shape = id === 'h2' ? `CAST(${quoted} AS VARCHAR)` : `ST_AsText(${quoted})`;
      const sql = `SELECT ${isShape ? shape : quoted} FROM ${identifier(name)}`;
      return { sql, lines: comparable(values.join('\n')) };
    }),
  );
}

/** Without what a wider type adds: trailing zeros, midnight, and MULTI. */
export function comparable(rows: string): string[] {
  const plain = (line: string) =>
    line
      .replace(/^.*POINT[ (]+(\d+ \d+)\)+$/, '$1')
      .replace(/[ T]00:00:00\S*$/, '')
      .replace(/(\.\d*?)0+$/, '$1')
      .replace(/\.$/, '');
  return rows.split('\n').map(plain).sort();
}

const NAMES = ['a', 'select', 'Code', "it's", 'street name', '名称', 'x"y`z', 'parcel', 'owner'];

/** What each first property may become, whatever it has become before. */
const VARIANTS: Record<string, Partial<Property>[]> = {
  nr: [{ generated: true }, { generated: undefined }],
  name: [
    { length: 6 },
    { length: 300 },
    { unique: true },
    { pattern: '[A-Z].*' },
    { pattern: undefined },
  ],
  key: [{ type: 'int64' }, { type: 'int16' }, { generated: undefined }, { generated: true }],
  code: [{ length: 2 }, { length: 40 }, { unique: undefined }, { unique: true }],
  use: [
    { values: codes('farm', 'house') },
    { values: [{ value: 'farm', label: 'A farm' }, ...codes('house', 'park')] },
    { values: undefined },
    { default: undefined },
    { default: 'house' },
    { length: 20 },
  ],
  floors: [
    { type: 'int64', min: 0, max: 12 },
    { type: 'float64', min: undefined },
    { type: 'text', min: undefined, max: undefined },
    { type: 'int16' },
  ],
  price: [
    { type: 'decimal', precision: 12, scale: 4 },
    { type: 'decimal', precision: 6, scale: 2 },
    { type: 'float64', precision: undefined, scale: undefined },
  ],
  sold: [{ type: 'datetime' }, { type: 'date' }],
  owner: [{ references: undefined }, { unique: true }, { unique: undefined }],
  geom: [
    { geometry: { type: 'MultiPoint', crs: 'EPSG:4326' } },
    { geometry: { type: 'Geometry', crs: 'EPSG:4326' } },
  ],
};
const ANY: Partial<Property>[] = [
  { required: true },
  { required: undefined },
  { indexed: true },
  { indexed: undefined },
  { description: "It's \\ new" },
  { description: undefined },
];
const NEW: Partial<Property>[] = [
  { length: 5 },
  { type: 'int32', required: true, default: 3, max: 5 },
  { type: 'uuid', generated: true, unique: true },
  { length: 3, values: codes('x', 'y'), default: 'x', required: true },
  { type: 'boolean', default: false },
  { type: 'json' },
];

/** The same seed gives the same versions, each a few edits after the one before. */
export function versionsOf(seed: number, count: number, dialectId: string): Project[] {
  let state = seed * 7919 + 13;
  const below = (limit: number) => (state = (state * 48271) % 2147483647) % limit;
  const oneOf = <T>(items: T[]) => items[below(items.length)]!;
  let added = 0;

  function edit(before: Project): Project {
    const project = structuredClone(before);
    const at = Math.min(below(4), 1);
    const type = project.featureTypes[at]!;
    const path = `/featureTypes/${at}`;
    const [index, other] = [below(type.properties.length), below(type.properties.length)];
    const property = type.properties[index]!;
    const swap = (one: string, two: string, names: string[]) =>
      renameItem(renameItem(renameItem(project, one, 'spare'), two, names[0]!), one, names[1]!);
    const isFirst = idOf(property) in ROWS[idOf(type)]!;

    switch (below(14)) {
      case 0:
        return renameItem(project, `${path}/properties/${index}`, oneOf(NAMES));
      case 1:
        return renameItem(project, path, oneOf(NAMES));
      case 2: {
        const names = [property.name, type.properties[other]!.name];
        return swap(`${path}/properties/${index}`, `${path}/properties/${other}`, names);
      }
      case 3:
        return swap(
          '/featureTypes/0',
          '/featureTypes/1',
          project.featureTypes.map(({ name }) => name),
        );
      case 4:
        return at === 1 && index > 0
          ? removeItems(project, [`${path}/properties/${index}`])
          : project;
      case 5:
        type.properties.push({ name: `new${++added}`, ...oneOf(NEW) });
        return project;
      case 6:
        return {
          ...project,
          exports: { [dialectId]: { codeLists: oneOf(['checks', 'tables'] as const) } },
        };
      case 7: {
        const properties = [...new Set([property.name, type.properties[0]!.name])];
        const isPlain = isFirst && !property.geometry;
        type.indexes = isPlain ? [{ properties, unique: below(2) === 0 }] : undefined;
        return project;
      }
      case 8:
        if (isFirst && !property.geometry && at === 1) type.primaryKey = [property.name];
        return project;
      case 9:
        if (isFirst) Object.assign(property, oneOf(ANY));
        return project;
      default:
        Object.assign(property, oneOf(VARIANTS[idOf(property)] ?? [{}]));
        return project;
    }
  }

  let project = TOWN;
  return Array.from({ length: count }, () => {
    for (let edits = 0; edits < 6; edits++) {
      try {
        const edited = JSON.parse(JSON.stringify(edit(project))) as Project;
        if (!hasErrors(checkDesign(edited))) project = edited;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    return project;
  });
}
