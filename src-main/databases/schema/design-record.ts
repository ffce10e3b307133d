// The table ftstudio_design, in which a publish records the design of each table. Its ids let
// the next publish, from any machine, tell a rename from a drop.
import { VALUE_KEYS } from '../../../src-core/constraints/table';
import type { SqlColumn, SqlTable } from '../../../src-core/sql/plan/plan';
import { isLookup } from '../../../src-core/sql/migrate/lookups';
import { namesIn } from '../../../src-core/sql/migrate';
import { columnIdOf } from '../../../src-core/sql/migrate/pairs';
import { FORMAT_VERSION, type FeatureType, type Property } from '../../../src-core/model/project';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import { schemaDiagnostics } from '../../../src-core/model/file/schema-diagnostics';
import type { LiveTable } from './live-table';
import { quoteTable, type Database } from '../connection/database';
import { declaredRules, recordedRuleChecks } from './recorded-rules';

export const RECORD_TABLE = 'ftstudio_design';

const RECORD_VERSION = 1;

/** The keys of a property that can also be read from a column. */
export const COLUMN_KEYS = [
  ...['description', 'type', 'required', 'unique', 'indexed'],
  ...VALUE_KEYS,
  ...['default', 'defaultTo', 'timeZone', 'minOccurs', 'maxOccurs', 'unit', 'geometry'],
  'generated',
] as const satisfies (keyof Property)[];

export interface RecordedColumn {
  name: string;
  /** See `columnIdOf`. */
  id: string;
  /** How it read just after the publish. Whatever reads differently now was changed by hand. */
  seen: Partial<Property>;
  checks: { name: string; rule: string; condition: string }[];
  /** Someone else made it, and the planned checks are not there as such. */
  lacksChecks?: boolean;
  hadRelation?: boolean;
}

export interface RecordedTable {
  version: number;
  /** The names of the projects that have published it. */
  projects: string[];
  isLookup?: boolean;
  /** Someone else made the table. */
  isAdopted?: boolean;
  usesLookups?: boolean;
  /** With what it inherits and shares filled in. */
  type: FeatureType;
  seen: Pick<FeatureType, 'description' | 'primaryKey' | 'indexes' | 'rules'>;
  /** The checks that were made for rules, with the condition as the server words it. */
  ruleChecks?: { name: string; rule: string; condition: string }[];
  columns: RecordedColumn[];
  /** The keys, indexes and sequences that got their names from the design, in lower case. */
  names: string[];
  lateKeys: string[];
}

/** By the name of the table. `designOfTables` restores ids and names from it. */
export type RecordedDesign = Map<string, RecordedTable>;

/** Empty where nothing was published, or where the user may not read the record. */
export async function readRecordedDesign(database: Database): Promise<RecordedDesign> {
  const record: RecordedDesign = new Map();
  if (!(await hasRecordTable(database))) return record;
  const rows = await database.query<{ table_name: string; design: string }>(
    `SELECT table_name, design FROM ${quoteTable(database, RECORD_TABLE)}`,
  );
  for (const { table_name: name, design } of rows) {
    const table = parsed(design);
    if (table) record.set(name, table);
  }
  return record;
}

export async function hasRecordTable(database: Database): Promise<boolean> {
  const [first, second] = [1, 2].map(database.placeholder);
  const found = await database.query(
    `SELECT 1 FROM information_schema.tables WHERE table_schema = ${first} AND table_name = ${second}`,
    [database.schema, RECORD_TABLE],
  );
  return found.length > 0;
}

/** Writes only what differs. */
export async function writeRecordedDesign(
  database: Database,
  before: RecordedDesign,
  after: RecordedDesign,
): Promise<void> {
  const differ = (name: string): boolean =>
    JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name));
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(differ);
  if (changed.length === 0) return;

  const table = quoteTable(database, RECORD_TABLE);
  if (!(await hasRecordTable(database)))
    await database.query(database.catalog.createRecordTable(table));
  const [first, second] = [1, 2].map(database.placeholder);
  // Otherwise the whole publish is in one transaction already.
  const needsTransaction = !database.supportsTransactionalDdl;
  if (needsTransaction) await database.query('START TRANSACTION');
  for (const name of changed) {
    await database.query(`DELETE FROM ${table} WHERE table_name = ${first}`, [name]);
    if (!after.has(name)) continue;
    const design = JSON.stringify(after.get(name));
    await database.query(`INSERT INTO ${table} VALUES (${first}, ${second})`, [name, design]);
  }
  if (needsTransaction) await database.query('COMMIT');
}

/** `reading` is the live table as a type. `others` are the names that someone else gave. */
export function recordOf(
  table: SqlTable,
  live: LiveTable,
  reading: ResolvedType,
  projects: string[],
  others?: ReadonlySet<string>,
): RecordedTable {
  const { id, name, title, description, primaryKey, indexes, foreignKeys, properties } = table.type;
  const readings = new Map(reading.properties.map((property) => [property.name, property]));
  const present = namesOf(live);
  const isOwn = (name: string): boolean => !others || (present.has(name) && !others.has(name));
  const ruleChecks = recordedRuleChecks(table, live, reading, others);
  const names = new Set([...namesIn({ lookups: [], tables: [table] })].filter(isOwn));
  for (const check of ruleChecks ?? []) names.add(check.name.toLowerCase());
  const columnOf = (column: SqlColumn): RecordedColumn => {
    const planned = table.checks.filter((check) => check.column === column);
    const checks = planned.flatMap(({ name, rule }) => {
      if (others?.has(name.toLowerCase())) return [];
      const condition = live.checks.find((check) => check.name === name)?.condition;
      return condition === undefined ? [] : { name, rule, condition };
    });
    const hadRelation = table.foreignKeys.some(
      (key) => key.column === column && key.target.table !== column.lookup,
    );
    return {
      name: column.name,
      id: columnIdOf(column),
      seen: picked(readings.get(column.name)!, COLUMN_KEYS),
      checks,
      lacksChecks: checks.length < planned.length || undefined,
      hadRelation: hadRelation || undefined,
    };
  };
  return {
    version: RECORD_VERSION,
    projects,
    isLookup: isLookup(table) || undefined,
    isAdopted: others && true,
    usesLookups: table.columns.some(({ lookup }) => lookup) || undefined,
    type: {
      id: id === name ? undefined : id,
      name,
      title,
      description,
      primaryKey: primaryKey.length > 0 ? primaryKey : undefined,
      properties: properties.map(standalone),
      indexes: indexes.length > 0 ? indexes : undefined,
      foreignKeys,
      rules: declaredRules(table.type),
    },
    seen: {
      ...picked(reading, ['description', 'primaryKey', 'indexes']),
      rules: declaredRules(reading),
    },
    ruleChecks,
    columns: table.columns.map(columnOf),
    names: [...names],
    lateKeys: table.foreignKeys.flatMap((key) => (key.late ? key.name : [])),
  };
}

/** Of its keys, indexes and checks, in lower case. */
export function namesOf({ primaryKey, indexes, checks, foreignKeys }: LiveTable): Set<string> {
  const items = [primaryKey ?? [], indexes, checks, foreignKeys].flat();
  return new Set(items.map(({ name }) => name.toLowerCase()));
}

function standalone(property: ResolvedProperty): Property {
  const { id, name, properties } = property;
  return {
    id: id === name ? undefined : id,
    name,
    ...picked(property, ['title', ...COLUMN_KEYS, 'nillable', 'references']),
    properties: properties?.map(standalone),
  };
}

/** Without the keys that are absent or false. */
export function picked<Item extends object, Key extends keyof Item>(
  item: Item,
  keys: readonly Key[],
): Partial<Pick<Item, Key>> {
  const stated = keys.filter(
    (key) =>
      item[key] !== undefined && (item[key] !== false || key === 'default' || key === 'timeZone'),
  );
  return Object.fromEntries(stated.map((key) => [key, item[key]])) as Partial<Pick<Item, Key>>;
}

/** Anyone with rights can edit a row. One that is damaged counts as absent. */
function parsed(text: string): RecordedTable | undefined {
  try {
    const table = JSON.parse(text) as RecordedTable;
    const project = { formatVersion: FORMAT_VERSION, name: 'record', featureTypes: [table.type] };
    const isSound =
      table.version === RECORD_VERSION &&
      [
        table.projects,
        table.names,
        table.lateKeys,
        table.ruleChecks ?? [],
        table.seen.rules ?? [],
      ].every(Array.isArray) &&
      Array.isArray(table.seen.indexes) &&
      table.columns.every(({ seen, checks }) => seen.type && Array.isArray(checks)) &&
      schemaDiagnostics(project).every(({ severity }) => severity !== 'error');
    return isSound ? table : undefined;
  } catch {
    return undefined;
  }
}
