// What a design is compared with. One table can be put into a design in three ways: as it was
// recorded, as it is declared, and as an import loosens that to fit its rows. An aspect in which
// the design agrees with any of them is no edit, so the baseline takes it from the design.
import { isDeepStrictEqual } from 'node:util';
import { withNames } from '../../../../src-core/constraints/rules';
import { addLayers } from '../../../../src-core/data/infer';
import { profileLayer } from '../../../../src-core/data/profile';
import type { LayerReport } from '../../../../src-core/data/profile/report';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import { idOf } from '../../../../src-core/editing/lookup';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { GPKG } from '../../../../src-core/formats/geopackage/target';
import type { FeatureType, GeometrySpec, Property } from '../../../../src-core/model/project';
import { resolveTypes } from '../../../../src-core/model/resolve';
import { pairColumns } from '../../../../src-core/sql/migrate/pairs';
import type { SqliteFile } from '../../../pipeline/sqlite';
import { describeTable } from '../read/describe';
import { pragma } from '../read/keys';
import type { StoredTable } from '../read/read';
import { layersOf } from '../read/store';
import { TableStore } from '../read/table-store';
import { isImported, standalone, type Layer } from './plan';
import type { DesignRecord } from './record';

export interface FoundLayer {
  wanted: Layer;
  /** That of the type, and one for each further geometry. */
  tables: StoredTable[];
  record?: DesignRecord;
}

/** The ways to put one layer into a design. They have the same properties in the same order. */
interface Readings {
  recorded?: FeatureType;
  declared: FeatureType;
  fitted?: FeatureType;
}

/** Keys that make sense only together. */
const STORAGE = ['type', 'precision', 'scale', 'maxOccurs', 'properties'] as const;
/** What an import changes to fit the rows, apart from keys and shapes. */
const FITTED: (readonly (keyof Property)[])[] = [
  STORAGE,
  ...(
    ['length', 'min', 'max', 'values', 'pattern', 'default', 'required', 'references'] as const
  ).map((key) => [key]),
];
const OTHERS = ['title', 'description', 'defaultTo', 'timeZone', 'generated', 'minOccurs'] as const;
const SHAPE: (keyof GeometrySpec)[][] = [['type'], ['crs', 'wkt'], ['z'], ['m'], ['valid']];

/** `layersFrom` plans types, for pairing their properties with those of the design. */
export async function baselineTypes(
  file: SqliteFile,
  found: FoundLayer[],
  layersFrom: (types: FeatureType[]) => Layer[],
): Promise<FeatureType[]> {
  const reports = new Map(
    found.flatMap(({ tables }) => tables).map((one) => [one, unprofiled(one)]),
  );
  const readings = importedTypes(found, reports).map((declared, at): Readings => {
    return { declared, recorded: recordedType(file, found[at]!, declared) };
  });
  const designs = layersFrom(readings.map(({ recorded, declared }) => recorded ?? declared)).map(
    (layer, at) => designOver(layer, found[at]!.wanted),
  );

  let isProfiled = false;
  for (const [at, { tables }] of found.entries()) {
    const columns = disputedColumns(designs[at]!, readings[at]!);
    for (const table of tables) {
      const own = [...columns, ...optionalAxes(file, table)];
      if (!table.schema.properties.some(({ name }) => own.includes(name))) continue;
      reports.set(table, await profiled(file, table, own));
      isProfiled = true;
    }
  }
  const fitted = isProfiled ? importedTypes(found, reports) : [];
  return readings.map((one, at) => {
    const isLoose = found[at]!.tables.some((table) => optionalAxes(file, table).length > 0);
    const declared = isLoose ? withAxesOf(fitted[at]!, one.declared) : one.declared;
    return merged(designs[at]!, { ...one, declared, fitted: fitted[at] }, found[at]!);
  });
}

function unprofiled({ name, schema }: StoredTable): LayerReport {
  const rows = { count: 0, fields: [], geometries: [], sample: [] };
  return { ...rows, source: { path: GPKG, layer: name }, format: GPKG, schema, diagnostics: [] };
}

/** Reads only these columns, and those that they point to. */
async function profiled(
  file: SqliteFile,
  table: StoredTable,
  columns: string[],
): Promise<LayerReport> {
  const { name, schema } = table;
  const targets = schema.properties.flatMap(({ references }) =>
    references?.featureType === name ? references.property : [],
  );
  const properties = schema.properties.filter((one) => [...columns, ...targets].includes(one.name));
  const store = new TableStore(file, layersOf(file).names, (one) =>
    one === name ? { ...table, schema: { ...schema, properties } } : describeTable(file, one, {}),
  );
  const profile = await profileLayer(store, name, { sampleRows: 0 });
  const fitted = new Map(profile.schema.properties.map((one) => [one.name, one]));
  const all = schema.properties.map((one) => fitted.get(one.name) ?? one);
  return { ...unprofiled(table), ...profile, schema: { ...profile.schema, properties: all } };
}

/** The geometry, if only its rows say whether it has heights or measures. */
function optionalAxes(file: SqliteFile, { name }: StoredTable): string[] {
  if (!file.has('gpkg_geometry_columns')) return [];
  const optional = `table_name = ${quoteText(name)} COLLATE NOCASE AND 2 IN (z, m)`;
  return file
    .records(['column_name'], `gpkg_geometry_columns WHERE ${optional}`)
    .map((row) => row.column_name!);
}

function withAxesOf(fitted: FeatureType, declared: FeatureType): FeatureType {
  const properties = declared.properties.map(({ geometry, ...rest }, at) => {
    const { z, m } = fitted.properties[at]!.geometry ?? {};
    return { ...rest, geometry: geometry && { ...geometry, z, m } };
  });
  return { ...declared, properties };
}

/** What importing the tables gives, under the names and ids of the record. */
function importedTypes(found: FoundLayer[], reports: Map<StoredTable, LayerReport>): FeatureType[] {
  const { project } = addLayers(emptyProject('file'), [...reports.values()], undefined);
  const imported = new Map(
    [...reports.keys()].map((table, at) => [table, resolveTypes(project)[at]!]),
  );
  const layers = new Map(found.map((one) => [imported.get(one.tables[0]!)!.name, one]));
  const nameIn = (layer: FoundLayer | undefined, column: string): string =>
    (layer && recordedColumn(layer, column)?.property.name) ?? column;
  const typeName = (name: string): string => layers.get(name)?.record?.type.name ?? name;

  return found.map((layer) => {
    const [main, ...further] = layer.tables.map((table) => imported.get(table)!);
    const own = (columns: string[]): string[] => columns.map((column) => nameIn(layer, column));
    const properties = [
      ...main!.properties.filter((one) => !one.generated || isKeyProperty(layer, one.name)),
      ...further.flatMap(({ geometry }) => geometry ?? []),
    ].map((property): Property => {
      const { name, references } = property;
      return {
        ...standalone(property),
        id: recordedColumn(layer, name)?.property.id,
        name: nameIn(layer, name),
        targetNames: { [GPKG]: name },
        references: references && {
          ...references,
          featureType: typeName(references.featureType),
          property: nameIn(layers.get(references.featureType), references.property),
        },
      };
    });
    return {
      id: layer.record?.type.id,
      name: typeName(main!.name),
      targetNames: { [GPKG]: layer.tables[0]!.name },
      title: main!.title,
      description: main!.description,
      properties,
      primaryKey: own(main!.primaryKey),
      indexes: main!.indexes.map((index) => ({ ...index, properties: own(index.properties) })),
      rules: main!.declared.rules?.flatMap(
        (rule) => withNames(rule, (column) => nameIn(layer, column)) ?? [],
      ),
      foreignKeys: main!.foreignKeys?.map((key) => ({
        ...key,
        properties: own(key.properties),
        featureType: typeName(key.featureType),
        references: key.references.map((column) => nameIn(layers.get(key.featureType), column)),
      })),
    };
  });
}

function recordedColumn(
  { record }: FoundLayer,
  name: string,
): { property: Property; sqlType: string } | undefined {
  const column = record?.parts.flatMap(({ columns }) => columns).find((one) => one.name === name);
  const property = record?.type.properties.find((one) => one.name === column?.property);
  return property && { property, sqlType: column!.sqlType };
}

/** The numbers of the rows are no property, unless a design makes them one. */
function isKeyProperty(layer: FoundLayer, key: string): boolean {
  return (
    recordedColumn(layer, key) !== undefined ||
    layer.wanted.columns.some(
      ({ name, property }) =>
        [name, idOf(property)].includes(key) && (!layer.record || property.generated),
    )
  );
}

/** After another program changed the table, the record only adds what SQL cannot say. */
function recordedType(
  file: SqliteFile,
  layer: FoundLayer,
  declared: FeatureType,
): FeatureType | undefined {
  const { record } = layer;
  if (!record) return undefined;
  const columns = file.records(['name', 'type'], pragma('table_info', layer.tables[0]!.name));
  const properties = declared.properties.map((live): Property => {
    const known = recordedColumn(layer, columnOf(live));
    if (!known) return live;
    const { targetNames, required, references } = live;
    if (record.isCurrent) return { ...known.property, targetNames };
    const isKept =
      live.type !== 'geometry' &&
      known.sqlType === columns.find(({ name }) => name === columnOf(live))?.type;
    return isKept ? { ...known.property, targetNames, required, references } : live;
  });
  const { title, description, primaryKey, indexes, foreignKeys } = record.type;
  return {
    ...declared,
    title,
    description,
    properties,
    primaryKey,
    indexes,
    ...(record.isCurrent && { foreignKeys, rules: record.type.rules }),
  };
}

function columnOf({ targetNames }: Property): string {
  return targetNames![GPKG]!;
}

/** The design of those properties that the layer has, under the names that they have there. */
function designOver(live: Layer, wanted: Layer): FeatureType {
  const pairs = [...pairColumns(live, wanted)];
  const names = new Map(pairs.map(([to, from]) => [to.property.name, from.property.name]));
  const own = (list: string[]): string[] => list.map((name) => names.get(name) ?? '');
  const { name, title, description, primaryKey, indexes, foreignKeys } = wanted.type;
  return {
    name,
    title,
    description,
    properties: pairs.map(([to, from]) => ({
      ...standalone(to.property),
      name: from.property.name,
    })),
    primaryKey: own(primaryKey),
    indexes: indexes.map((index) => ({ ...index, properties: own(index.properties) })),
    foreignKeys: foreignKeys?.map((key) => ({ ...key, properties: own(key.properties) })),
  };
}

/** Only their rows can tell whether the design differs by an edit or by how it was imported. */
function disputedColumns(design: FeatureType, { recorded, declared }: Readings): string[] {
  const types = recorded ? [recorded, declared] : [declared];
  const keys = [
    declared.primaryKey,
    ...declared.indexes!.map(({ properties }) => properties),
    ...(declared.foreignKeys ?? []).map(({ properties }) => properties),
  ].flat();
  const areKeysDisputed = !types.some((type) =>
    agree(keysOf(design), keysOf(type), ['primary', 'others', 'foreign']),
  );
  return declared.properties
    .filter(({ name, unique }, at) => {
      const own = design.properties.find((one) => one.name === name);
      const isDisputed = (aspect: readonly (keyof Property)[]): boolean =>
        !types.some(({ properties }) => agree(own!, properties[at]!, aspect));
      if (areKeysDisputed && (unique || keys.includes(name))) return true;
      return own && [...FITTED, ['geometry'] as const].some(isDisputed);
    })
    .map(columnOf);
}

function merged(design: FeatureType, readings: Readings, layer: FoundLayer): FeatureType {
  const { recorded, declared, fitted } = readings;
  const live = fitted ? [fitted, declared] : [declared];
  const types = [...(recorded ? [recorded] : []), ...live];
  if (!layer.wanted.type.notKept && !recorded) types.push(...live.map(asImportedEarlier));
  const names = new Set(declared.properties.map(({ name }) => name));
  // A design that has the numbers of the rows, which the record lacks, was imported since.
  const hasNewKey = declared.properties.some(
    (one) => one.generated && !recordedColumn(layer, columnOf(one)),
  );
  const keyed =
    types.find((type) => agree(keysOf(design), keysOf(type), ['primary', 'others'])) ??
    (hasNewKey ? live : types)[0]!;

  const properties = declared.properties.map(({ name }, at): Property => {
    const versions = types.map((type) => type.properties[at]!);
    const own = design.properties.find((one) => one.name === name) ?? versions[0]!;
    const property = settled(own, versions, [...FITTED, ...OTHERS.map((key) => [key])]);
    const shapes = versions.flatMap(({ geometry }) => geometry ?? []);
    if (own.geometry && shapes.length > 0) property.geometry = settled(own.geometry, shapes, SHAPE);
    // Only an import leaves out a relation without anyone asking for that.
    if (!own.references && !isImported(layer.wanted))
      property.references ??= recorded?.properties[at]!.references;
    const { unique, indexed } = keyed.properties[at]!;
    return { ...property, unique, indexed };
  });
  const isWhole = (list: string[] = []): boolean => list.every((name) => names.has(name));
  return {
    ...settled(design, types, [['title'], ['description'], ['foreignKeys']]),
    properties,
    // A design that was made before there were rules does not know of the checks.
    rules: (recorded ?? layer.wanted.type.notKept ?? layer.wanted.type.rules) && types[0]!.rules,
    defaultGeometry: properties.find(({ type }) => type === 'geometry')?.name,
    primaryKey: isWhole(keyed.primaryKey) ? keyed.primaryKey : undefined,
    indexes: keyed.indexes?.filter((index) => isWhole(index.properties)),
  };
}

/** Imports that do not list what is not kept had no actions, clock defaults or composite relations. */
function asImportedEarlier({ foreignKeys, ...type }: FeatureType): FeatureType {
  const properties = type.properties.map(({ defaultTo, references: to, ...property }) => {
    return {
      ...property,
      references: to && { featureType: to.featureType, property: to.property },
    };
  });
  return { ...type, properties };
}

/** The first version, with those aspects of the design that any version has. */
function settled<Item extends object>(
  design: Item,
  versions: Item[],
  aspects: (readonly (keyof Item)[])[],
): Item {
  const result = { ...versions[0]! };
  for (const aspect of aspects) {
    if (!versions.some((version) => agree(design, version, aspect))) continue;
    for (const key of aspect) result[key] = design[key];
  }
  return result;
}

/** As JSON has them, where false and no value are the same. */
function agree<Item>(one: Item, other: Item, aspect: readonly (keyof Item)[]): boolean {
  const plain = (item: Item, key: keyof Item): unknown =>
    JSON.parse(
      JSON.stringify(item[key] === false && key !== 'default' ? null : (item[key] ?? null)),
    );
  return aspect.every(
    (key) => one[key] === other[key] || isDeepStrictEqual(plain(one, key), plain(other, key)),
  );
}

function keysOf({
  primaryKey = [],
  indexes = [],
  properties,
  foreignKeys,
}: FeatureType): Record<'primary' | 'others' | 'foreign', unknown> {
  const others = [
    ...indexes.map((index) => [index.properties, Boolean(index.unique)]),
    ...properties.flatMap(({ name, unique }) => (unique ? [[[name], true]] : [])),
    ...properties.flatMap(({ name, indexed }) => (indexed ? [[[name], false]] : [])),
  ];
  return {
    primary: primaryKey,
    others: others.map((one) => JSON.stringify(one)).sort(),
    foreign: foreignKeys,
  };
}
