// Queries that count the rows of an older table that the newer one would refuse. Each gives
// nothing where no row can offend.
import { changesOf } from '../../compare/property';
import type { Dialect } from '../syntax/dialect';
import { columnPairsOf, type Check, type ForeignKey, type SqlColumn, type Key } from '../plan/plan';
import { futureValue, type TableChange } from './table-change';

export function countWhere(
  { older, isEmpty }: TableChange,
  dialect: Dialect,
  condition?: string,
): string | undefined {
  const where = condition ? ` WHERE ${condition}` : '';
  return isEmpty ? undefined : `SELECT count(*) FROM ${dialect.identifier(older.name)}${where}`;
}

export function breakingCheck(
  change: TableChange,
  { column, rule, condition }: Check,
  dialect: Dialect,
): string | undefined {
  if (change.isEmpty) return undefined;
  const kept = change.kept.get(column);
  if (rule !== 'required') {
    // A new column starts with its default, and converting sees to the type.
    if (!kept || rule === 'type' || rule === 'srid') return undefined;
    // The check of someone else's that stood for it may never have been validated.
    const isOthers = change.older.otherChecks?.length || kept.older.real?.type;
    const wasChecked = change.older.checks.some(
      (check) => check.column === kept.older && check.rule === rule,
    );
    const isTighter = changesOf(kept.older.property, column.property).some(
      ({ risk }) => risk !== 'safe',
    );
    if (wasChecked && !isOthers && !isTighter && !kept.conversion?.value) return undefined;
  }
  const columns =
    rule === 'required' ? change.newer.columns.filter(({ parents }) => parents.length) : [column];
  return `SELECT count(*) FROM ${futureRows(change, columns, 'future', dialect)} WHERE NOT (${condition})`;
}

export function breakingUniqueKey(
  change: TableChange,
  { columns }: Key,
  dialect: Dialect,
): string | undefined {
  const { older, kept, successors } = change;
  const added = columns.filter((column) => !kept.has(column));
  const areDistinct = added.some((one) => one.default === undefined || one.property.generated);
  const wasUnique = [older.primaryKey, ...older.uniqueKeys].some((key) =>
    key?.columns.every((part) => {
      const successor = successors.get(part);
      return successor && columns.includes(successor) && successor.notNull === part.notNull;
    }),
  );
  if (change.isEmpty || areDistinct || wasUnique) return undefined;

  const names = columns.map(({ name }) => dialect.identifier(name));
  const groups =
    `SELECT count(*) AS repeats FROM ${futureRows(change, columns, 'future', dialect)} ` +
    `WHERE ${names.map((name) => `${name} IS NOT NULL`).join(' AND ')} GROUP BY ${names.join(', ')}`;
  return `SELECT COALESCE(sum(repeats), 0) FROM (${groups}) repeated WHERE repeats > 1`;
}

/** For a relation over several columns. `target` is absent where its table is new. */
export function breakingCompositeRelation(
  change: TableChange,
  key: ForeignKey,
  target: TableChange | undefined,
  dialect: Dialect,
): string | undefined {
  const pairs = columnPairsOf(key);
  if (change.isEmpty) return undefined;
  const own = pairs.map(({ column }) => `future.${dialect.identifier(column.name)}`);
  const conditions = own.map((value) => `${value} IS NOT NULL`);
  if (target) {
    const keys = pairs.flatMap((pair) =>
      target.newer.columns.filter(({ name }) => name === pair.target),
    );
    const equal = keys.map(({ name }, at) => `target.${dialect.identifier(name)} = ${own[at]}`);
    const rows = futureRows(target, keys, 'target', dialect);
    conditions.push(`NOT EXISTS (SELECT 1 FROM ${rows} WHERE ${equal.join(' AND ')})`);
  }
  const rows = futureRows(
    change,
    pairs.map(({ column }) => column),
    'future',
    dialect,
  );
  return `SELECT count(*) FROM ${rows} WHERE ${conditions.join(' AND ')}`;
}

/** `isKnown` gives the condition that a value is one of those pointed to. */
export function breakingRelation(
  change: TableChange,
  column: SqlColumn,
  isKnown: (value: string) => string,
  dialect: Dialect,
): string | undefined {
  if (!change.kept.has(column)) {
    const initial = column.default;
    return initial && countWhere(change, dialect, `NOT (${isKnown(initial)})`);
  }
  if (change.isEmpty) return undefined;
  const value = `future.${dialect.identifier(column.name)}`;
  const rows = futureRows(change, [column], 'future', dialect);
  return `SELECT count(*) FROM ${rows} WHERE ${value} IS NOT NULL AND NOT (${isKnown(value)})`;
}

export function futureRows(
  change: TableChange,
  columns: SqlColumn[],
  alias: string,
  { identifier }: Dialect,
): string {
  const values = columns.map((column) => {
    // Of a new column it matters only whether it has a value, and a bare NULL has no type.
    const fresh = column.default === undefined && !column.sequence ? 'NULLIF(1, 1)' : '1';
    const value = change.kept.has(column) ? futureValue(change, column) : fresh;
    return `${value} AS ${identifier(column.name)}`;
  });
  return `(SELECT ${values.join(', ')} FROM ${identifier(change.older.name)}) ${alias}`;
}
