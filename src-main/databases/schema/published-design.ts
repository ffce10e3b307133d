// Live tables as the design that was published, with whatever was changed by hand since.
import type { LayerSchema } from '../../../src-core/data/store';
import { partOf } from '../../../src-core/sql/plan/columns';
import { describe } from '../../../src-core/targets/notes';
import { idOf } from '../../../src-core/editing/lookup';
import type { FeatureType, Project, Property } from '../../../src-core/model/project';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { freeName } from '../../../src-core/util/text';
import { projectOfTables } from './live-design';
import type { LiveTable } from './live-table';
import {
  COLUMN_KEYS,
  picked,
  RECORD_TABLE,
  type RecordedColumn,
  type RecordedDesign,
  type RecordedTable,
} from './design-record';
import { rulesNow } from './recorded-rules';

export interface TableType {
  type: FeatureType;
  /** The property of `type` that each column holds. */
  leaves: Map<string, Property>;
}

/**
 * The tables as a design, with the recorded ids, names and rules. Types come in the order of
 * their tables, without the record itself and the lookup tables of code lists.
 */
export async function designOfTables(
  all: readonly LiveTable[],
  record: RecordedDesign,
): Promise<Project> {
  const isOwn = (name: string): boolean =>
    name === RECORD_TABLE || Boolean(record.get(name)?.isLookup);
  const tables = all
    .filter(({ name }) => !isOwn(name))
    .map((table) => ({
      ...table,
      foreignKeys: table.foreignKeys.filter((key) => !isOwn(key.table)),
    }));
  const { project } = await projectOfTables(tables);
  const readings = resolveTypes(project);

  const taken = new Set(tables.flatMap(({ name }) => (record.has(name) ? [] : name)));
  const tableTypes = new Map(
    tables.map((table, index): [string, TableType] => {
      const recorded = record.get(table.name);
      if (!recorded) return [table.name, typeFromColumns(project.featureTypes[index]!)];
      const one = typeFromRecord(recorded, readings[index]!);
      // Two projects may each have a type of this name.
      if (taken.has(one.type.name)) {
        one.type.name = freeName(table.name, (name) => taken.has(name));
        delete one.type.id;
      }
      taken.add(one.type.name);
      return [table.name, one];
    }),
  );
  for (const [index, table] of tables.entries()) {
    relate(tableTypes, table.name, readings[index]!, record.get(table.name));
    keepNames(tableTypes.get(table.name)!, table);
  }

  const featureTypes = [...tableTypes.values()].map(({ type }) => type);
  const lookupsIn = tables.find(({ name }) => record.get(name)?.usesLookups)?.dialect;
  const exports = lookupsIn && { exports: { [lookupsIn]: { codeLists: 'tables' as const } } };
  const json = JSON.stringify({ ...project, featureTypes, ...exports });
  return JSON.parse(json) as Project;
}

/**
 * The ids and names that an imported table needs so that publishing it again changes nothing.
 * The first type of `read` is the table. Absent where its columns say it all.
 */
export function designOfImport(
  live: LiveTable,
  read: Project,
  record: RecordedDesign,
): LayerSchema['design'] {
  const recorded = record.get(live.name);
  const reading = resolveTypes({ ...read })[0]!;
  const tableType = recorded
    ? typeFromRecord(recorded, reading)
    : typeFromColumns(reading.declared);
  const { type, leaves } = tableType;

  // A member of an object has a column of its own, and is read as a property of its own.
  const outermost = new Set(type.properties);
  const columns = new Map([...leaves].map(([column, property]) => [property, column]));
  const flattened = (property: Property, parents: Property[]): Property[] => {
    if (!columns.has(property)) {
      return (property.properties ?? []).flatMap((one) => flattened(one, [...parents, property]));
    }
    const wholes = parents.flatMap((parent) => partOf(parent) ?? []);
    if (wholes.length === 0) return [property];
    return [
      Object.assign(property, { title: undefined, description: describe(property, ...wholes) }),
    ];
  };
  type.properties = type.properties.flatMap((property) => flattened(property, []));
  for (const [property, column] of columns) {
    if (!outermost.has(property)) {
      const required = live.columns.find(({ name }) => name === column)!.notNull;
      Object.assign(property, { id: undefined, name: column, required: required || undefined });
    }
    const isFound =
      idOf(property) === column || (property.name === column && !leaves.has(idOf(property)));
    if (!isFound) property.from = column;
    const { references } = reading.properties.find(({ name }) => name === column)!;
    const isCodeList = references && record.get(references.featureType)?.isLookup;
    property.references = isCodeList && property.values ? undefined : references;
  }
  // These come from the table itself, by the names of its columns.
  delete type.notKept;
  const { foreignKeys } = reading;
  type.foreignKeys = foreignKeys?.map((key) => ({
    ...key,
    properties: key.properties.map((column) => leaves.get(column)!.name),
  }));
  keepNames(tableType, live);
  if (!recorded && ![type, ...type.properties].some(({ targetNames }) => targetNames)) {
    return undefined;
  }
  const exports = recorded?.usesLookups ? { [live.dialect]: { codeLists: 'tables' } } : undefined;
  return JSON.parse(JSON.stringify({ type, exports })) as LayerSchema['design'];
}

export function typeFromColumns(read: FeatureType): TableType {
  const type = { ...read, properties: read.properties.map((property) => ({ ...property })) };
  return { type, leaves: new Map(type.properties.map((one) => [one.name, one])) };
}

/** Takes each key from the record, unless the table no longer reads as it did then. */
export function typeFromRecord(recorded: RecordedTable, reading: ResolvedType): TableType {
  const readings = new Map(reading.properties.map((property) => [property.name, property]));
  const columns = new Map(recorded.columns.map((column) => [column.id, column]));
  const leaves = new Map<string, Property>();

  const mergeAll = (properties: Property[], ids: string[]): Property[] =>
    properties.flatMap((property) => {
      const path = [...ids, idOf(property)];
      const column = columns.get(JSON.stringify(path));
      if (!column) {
        const members = mergeAll(property.properties ?? [], path);
        return members.length > 0 ? { ...property, properties: members } : [];
      }
      const now = readings.get(column.name);
      if (!now) return [];
      leaves.set(column.name, merged(property, column, picked(now, COLUMN_KEYS)));
      return leaves.get(column.name)!;
    });
  const properties = mergeAll(recorded.type.properties, []);

  const taken = new Set(properties.flatMap((property) => [property.name, idOf(property)]));
  for (const read of reading.properties.filter(({ name }) => !leaves.has(name))) {
    const name = freeName(read.name, (one) => taken.has(one));
    const property = { name, ...picked(read, COLUMN_KEYS) };
    taken.add(name);
    leaves.set(read.name, property);
    properties.push(property);
  }

  const { seen, type } = recorded;
  const present = new Set(properties.map(({ name }) => name));
  const areAllThere = (names: string[]): boolean => names.every((name) => present.has(name));
  const named = (columns: string[]): string[] => columns.map((name) => leaves.get(name)!.name);
  const primaryKey = same(seen.primaryKey, reading.primaryKey)
    ? type.primaryKey
    : named(reading.primaryKey);
  const indexes = (
    same(seen.indexes, reading.indexes)
      ? type.indexes
      : reading.indexes.map((index) => ({ ...index, properties: named(index.properties) }))
  )?.filter((index) => areAllThere(index.properties));
  return {
    type: {
      ...type,
      description: same(seen.description, reading.description)
        ? type.description
        : reading.description,
      primaryKey: primaryKey?.length && areAllThere(primaryKey) ? primaryKey : undefined,
      properties,
      indexes: indexes?.length ? indexes : undefined,
      rules: rulesNow(recorded, reading, properties, leaves),
    },
    leaves,
  };
}

function merged(property: Property, { seen }: RecordedColumn, now: Partial<Property>): Property {
  const isRetyped = seen.type !== now.type || !seen.maxOccurs !== !now.maxOccurs;
  if (isRetyped) return { ...picked(property, ['id', 'title']), name: property.name, ...now };
  const changed = COLUMN_KEYS.filter((key) => !same(seen[key], now[key]));
  return { ...property, ...Object.fromEntries(changed.map((key) => [key, now[key]])) };
}

/** Relations follow the foreign keys. One published without a key stays while its target exists. */
function relate(
  all: Map<string, TableType>,
  tableName: string,
  reading: ResolvedType,
  recorded: RecordedTable | undefined,
): void {
  for (const { name, references: live } of reading.properties) {
    const property = all.get(tableName)!.leaves.get(name)!;
    const stated = property.references;
    const target = live && all.get(live.featureType);
    const stays =
      !recorded?.columns.find((column) => column.name === name)?.hadRelation &&
      [...all.values()].some(
        ({ type }) =>
          type.name === stated?.featureType &&
          type.properties.some((one) => one.name === stated.property),
      );
    if (target) {
      const key = target.leaves.get(live.property)!;
      property.references = { ...live, featureType: target.type.name, property: key.name };
    } else if (!stays) delete property.references;
  }
}

/** So that publishing the design again renames nothing. */
function keepNames({ type, leaves }: TableType, { name, dialect }: LiveTable): void {
  if (type.name.toLowerCase() !== name) type.targetNames = { [dialect]: name };
  const columns = new Map([...leaves].map(([column, property]) => [property, column]));
  const visit = (properties: Property[], prefix: string): void => {
    for (const property of properties) {
      const column = columns.get(property);
      const usual = prefix + property.name.toLowerCase();
      if (column === undefined) visit(property.properties ?? [], `${usual}_`);
      else if (column !== usual) property.targetNames = { [dialect]: column };
    }
  };
  visit(type.properties, '');
}

export function withoutOwnRules(table: LiveTable, recorded: RecordedTable | undefined): LiveTable {
  const isOwn = ({ name }: { name: string }): boolean =>
    Boolean(recorded?.names.includes(name.toLowerCase()));
  return {
    ...table,
    checks: table.checks.filter((check) => !isOwn(check)),
    indexes: table.indexes.flatMap((index) =>
      !isOwn(index) ? index : index.isSpecial ? [] : { ...index, traits: [] },
    ),
    foreignKeys: table.foreignKeys.map((key) => (isOwn(key) ? { ...key, options: '' } : key)),
  };
}

function same(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
