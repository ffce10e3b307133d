// The keys and indexes of a table: which stay, and the steps for those that go or come.
import { pairUp, unpaired } from '../../compare/pairing';
import type { Dialect } from '../syntax/dialect';
import type { SqlColumn, Key, SqlTable, TableIndex } from '../plan/plan';
import { columnList, createIndex, createIndexes, isUniqueIndex, uniqueClause } from '../plan/write';
import type { ExistingPlan } from './migration';
import { breakingUniqueKey } from './offenders';
import type { Steps } from './steps';
import type { ObjectKind, Syntax } from './syntax';
import type { TableChange } from './table-change';

export interface TableKey {
  kind: Extract<ObjectKind, 'key' | 'unique' | 'index' | 'spatial'>;
  key: Key;
}

export interface KeyChanges {
  /** The older key of each newer one that stays, perhaps under another name. */
  kept: Map<TableKey, TableKey>;
  dropped: TableKey[];
  added: TableKey[];
}

export const OBJECT_WORDS: Record<ObjectKind, string> = {
  key: 'key',
  unique: 'unique key',
  index: 'index',
  spatial: 'spatial index',
  check: 'check',
  relation: 'foreign key',
  sequence: 'sequence',
};

export function keysOf({ primaryKey, uniqueKeys, indexes }: SqlTable): TableKey[] {
  return [
    ...(primaryKey ? [{ kind: 'key' as const, key: primaryKey }] : []),
    ...uniqueKeys.map((key): TableKey => ({ kind: 'unique', key })),
    ...indexes.map((key): TableKey => ({ kind: key.spatial ? 'spatial' : 'index', key })),
  ];
}

/** What the database takes it for: a unique key may be an index. */
export function storedKind({ kind, key }: TableKey, dialect: Dialect): ObjectKind {
  return kind === 'unique' && ('isIndex' in key || isUniqueIndex(key, dialect)) ? 'index' : kind;
}

export function losesKeys({ kept }: TableChange, column: SqlColumn, { alter }: Syntax): boolean {
  const { older, conversion } = kept.get(column) ?? {};
  if (alter?.keysFixNumbering && older && !older.sequence && column.sequence) return true;
  if (alter?.indexesFixPresence && older && older.notNull !== column.notNull) return true;
  return Boolean(
    older && conversion && alter?.keepsKeys(older, column, conversion.value) === false,
  );
}

export function keyChangesOf(
  change: TableChange,
  syntax: Syntax,
  { adopted, implied }: ExistingPlan,
): KeyChanges {
  const { dialect, alter } = syntax;
  const signature = (one: TableKey, columns: (SqlColumn | undefined)[]): string | undefined =>
    columns.includes(undefined)
      ? undefined
      : JSON.stringify([
          one.kind,
          isUniqueIndex(one.key, dialect),
          columns.map((column) => column?.name),
        ]);
  const [older, newer] = [keysOf(change.older), keysOf(change.newer)];
  const kept = pairUp(older, newer, [
    (one) =>
      signature(
        one,
        one.key.columns.map((column) => change.successors.get(column)),
      ),
    (one) => signature(one, one.key.columns),
  ]);
  for (const [after, before] of kept) {
    // A key of someone else's is carried along by the server's driver, from its real definition.
    if (adopted?.has(before.key) || implied?.has(before.key)) continue;
    const isLost = after.key.columns.some((column) => losesKeys(change, column, syntax));
    const canRename = !alter || alter.renamable.includes(storedKind(after, dialect));
    if (isLost || (before.key.name !== after.key.name && !canRename)) kept.delete(after);
  }
  return {
    kept,
    dropped: unpaired(older, kept).filter(({ key }) => !implied?.has(key)),
    added: newer.filter((one) => !kept.has(one)),
  };
}

export function dropKeys(
  change: TableChange,
  keys: TableKey[],
  { adopted }: ExistingPlan,
  steps: Steps,
): void {
  const table = change.older.name;
  for (const one of keys) {
    const { name } = one.key;
    const isUnasked = adopted?.has(one.key) && isStillDesigned(one, change);
    steps.alter(
      change.newer,
      `Drops the ${OBJECT_WORDS[one.kind]} ${name}.`,
      (alter) => alter.drop(storedKind(one, steps.syntax.dialect), table, name),
      { drops: { table, name }, risk: isUnasked ? 'destructive' : undefined },
    );
  }
}

/** The design has it, and the plan had to leave it out, as when its text gets too long. */
function isStillDesigned({ kind, key }: TableKey, { newer, successors }: TableChange): boolean {
  const properties = key.columns.map((column) => successors.get(column)?.property);
  const names = properties.map((property) => property?.name).join();
  const [only] = properties.length === 1 ? properties : [];
  const isPlanned = keysOf(newer).some(
    (other) => other.key.columns.map(({ property }) => property.name).join() === names,
  );
  if (isPlanned) return false;
  if (kind === 'key') return newer.type.primaryKey.join() === names;
  if (kind === 'spatial') return only !== undefined;
  const isListed = newer.type.indexes.some((index) => index.properties.join() === names);
  return isListed || Boolean(kind === 'unique' ? only?.unique : only?.indexed);
}

/** Without a change, the table is new and the keys come after its rows. */
export function addKeys(
  table: SqlTable,
  keys: TableKey[],
  steps: Steps,
  change?: TableChange,
): void {
  const { dialect } = steps.syntax;
  for (const { kind, key: planned } of keys) {
    const key = { ...planned, name: steps.freeName(planned.name) };
    const one = { kind, key };
    const names = key.columns.map(({ name }) => name).join(', ');
    const isUnique = kind === 'key' || kind === 'unique';
    steps.alter(
      table,
      `Adds the ${OBJECT_WORDS[kind]} ${key.name} on ${names}.`,
      (alter) => {
        if (isUnique) alter.beforeAddingKey?.();
        return keyStatements(table, one, dialect);
      },
      {
        offenders: change && isUnique ? breakingUniqueKey(change, key, dialect) : undefined,
        afterLoad: change ? undefined : true,
        makesUnique: isUnique ? key.columns.map(({ name }) => name) : undefined,
      },
    );
  }
}

function keyStatements(table: SqlTable, { kind, key }: TableKey, dialect: Dialect): string[] {
  if (kind === 'index' || kind === 'spatial')
    return [createIndex(key as TableIndex, table, dialect)];
  if (kind === 'unique' && isUniqueIndex(key, dialect)) {
    return createIndexes({ ...table, uniqueKeys: [key], indexes: [] }, dialect);
  }
  const clause =
    kind === 'key' ? `PRIMARY KEY ${columnList(key, dialect)}` : uniqueClause(key, dialect);
  return [addConstraint(table, key.name, clause, dialect)];
}

export function addConstraint(
  table: SqlTable,
  name: string,
  clause: string,
  dialect: Dialect,
): string {
  const { identifier } = dialect;
  return `ALTER TABLE ${identifier(table.name)} ADD CONSTRAINT ${identifier(name)} ${clause}`;
}
