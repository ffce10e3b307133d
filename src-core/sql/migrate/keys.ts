// The keys, indexes and checks of a table: which stay, and the steps for those that go or come.
import { pairUp, unpaired } from '../../compare/pairing';
import type { Dialect } from '../syntax/dialect';
import type { Check, SqlColumn, Key, SqlTable, TableIndex } from '../plan/plan';
import { columnList, createIndex, createIndexes, isUniqueIndex, uniqueClause } from '../plan/write';
import { breakingCheck, breakingUniqueKey } from './offenders';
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
  keepsName: (key: Key) => boolean,
): KeyChanges {
  const { dialect, alter } = syntax;
  const signature = (one: TableKey, columns: (SqlColumn | undefined)[]): string | undefined =>
    columns.every((column) => column && !losesKeys(change, column, syntax))
      ? JSON.stringify([
          one.kind,
          isUniqueIndex(one.key, dialect),
          columns.map((column) => column?.name),
        ])
      : undefined;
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
    const needsName = before.key.name !== after.key.name && !keepsName(before.key);
    if (needsName && alter && !alter.renamable.includes(storedKind(after, dialect))) {
      kept.delete(after);
    }
  }
  return { kept, dropped: unpaired(older, kept), added: newer.filter((one) => !kept.has(one)) };
}

export function dropKeys(change: TableChange, keys: TableKey[], steps: Steps): void {
  const table = change.older.name;
  for (const one of keys) {
    const { name } = one.key;
    steps.alter(change.newer, `Drops the ${OBJECT_WORDS[one.kind]} ${name}.`, (alter) =>
      alter.drop(storedKind(one, steps.syntax.dialect), table, name),
    );
  }
}

/** Without a change, the table is new and the keys come after its rows. */
export function addKeys(
  table: SqlTable,
  keys: TableKey[],
  steps: Steps,
  change?: TableChange,
): void {
  const { dialect } = steps.syntax;
  for (const one of keys) {
    const { kind, key } = one;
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

function addConstraint(table: SqlTable, name: string, clause: string, dialect: Dialect): string {
  const { identifier } = dialect;
  return `ALTER TABLE ${identifier(table.name)} ADD CONSTRAINT ${identifier(name)} ${clause}`;
}

/** A check is never renamed, as some databases cannot rename a column that has one. */
export function checkChangesOf(
  change: TableChange,
  lookalikeChecks: (column: SqlColumn) => string[] | undefined,
): { dropped: string[]; added: Check[] } {
  const { older, newer, kept, successors } = change;
  const isUntouched = (column?: SqlColumn): boolean => {
    const one = column && kept.get(column);
    return one !== undefined && !one.conversion && one.older.name === one.newer.name;
  };
  const isLeftAlone = (column?: SqlColumn): boolean => {
    const one = column && kept.get(column);
    return one?.lookalike !== undefined && !one.conversion && !one.hasOtherRules;
  };
  const isNestingUntouched = newer.columns.every((one) => !one.parents.length || isUntouched(one));
  const signature = ({ name, rule, condition }: Check, column?: SqlColumn): string | undefined =>
    isUntouched(column) && (rule !== 'required' || isNestingUntouched)
      ? JSON.stringify([name, condition])
      : undefined;

  const real = older.checks.filter(({ column }) => !lookalikeChecks(column));
  const wanted = newer.checks.filter(({ column }) => !isLeftAlone(column));
  const staying = pairUp(real, wanted, [
    (check) => signature(check, successors.get(check.column)),
    (check) => signature(check, check.column),
  ]);
  const replaced = older.columns.flatMap((column) =>
    isLeftAlone(successors.get(column)) ? [] : (lookalikeChecks(column) ?? []),
  );
  return {
    dropped: [...new Set([...unpaired(real, staying).map(({ name }) => name), ...replaced])],
    added: wanted.filter((check) => !staying.has(check)),
  };
}

export function dropChecks({ older, newer }: TableChange, names: string[], steps: Steps): void {
  for (const name of names) {
    steps.alter(newer, `Drops the check ${name}.`, (alter) =>
      alter.drop('check', older.name, name),
    );
  }
}

export function addChecks(change: TableChange, checks: Check[], steps: Steps): void {
  const { dialect } = steps.syntax;
  const table = change.newer;
  for (const check of checks) {
    steps.alter(
      table,
      `Adds the "${check.rule}" check on ${table.name}.${check.column.name}.`,
      () => [addConstraint(table, check.name, `CHECK (${check.condition})`, dialect)],
      { offenders: breakingCheck(change, check, dialect) },
    );
  }
}
