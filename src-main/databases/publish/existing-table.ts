// Converts a live table to a table of a plan, so that it can be compared with the wanted one.
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import type { Check, SqlColumn, ForeignKey, Key, SqlTable } from '../../../src-core/sql/plan/plan';
import { planSql } from '../../../src-core/sql/plan/planner';
import { applyCheckText } from '../../../src-core/sql/read/checks';
import { isShape } from '../../../src-core/sql/syntax/standard';
import { namesIn } from '../../../src-core/sql/migrate';
import type {
  ActingKey,
  ExistingColumn,
  IndexKey,
  Lookalike,
} from '../../../src-core/sql/migrate/migration';
import { FORMAT_VERSION } from '../../../src-core/model/project';
import type { LiveCheck, LiveColumn, LiveKey, LiveTable } from '../schema/live-table';
import type { RecordedTable } from '../schema/design-record';
import type { TableType } from '../schema/published-design';

export interface SchemaContext {
  dialect: Dialect;
  /** Names, in lower case, that the newer plan gives to something. */
  wantedNames: ReadonlySet<string>;
  wantedComments: ReadonlySet<string | undefined>;
  /** The live tables that the migration is about. */
  tables: ReadonlySet<string>;
  lookups: ReadonlySet<string>;
  sequenceOf(table: string, column: string): string | undefined;
  /** These two are filled in. */
  adopted: Set<Key | ForeignKey | SqlColumn>;
  lookalikes: Map<SqlColumn, Lookalike>;
}

export async function existingTable(
  live: LiveTable,
  tableType: TableType,
  recorded: RecordedTable | undefined,
  context: SchemaContext,
): Promise<SqlTable> {
  const planned = planAlone(live, tableType, recorded, context.dialect);
  const ownNames = new Set(recorded?.names ?? namesIn({ lookups: [], tables: [planned] }));
  const isOwn = (name: string): boolean => ownNames.has(name.toLowerCase());
  const adopt = <Item extends Key | ForeignKey | SqlColumn>(item: Item, name = item.name): Item => {
    if (!isOwn(name)) context.adopted.add(item);
    return item;
  };

  const columns = new Map(planned.columns.map((column) => [column.name, column]));
  const table: SqlTable = { ...planned, checks: [], uniqueKeys: [], indexes: [], foreignKeys: [] };
  for (const real of live.columns) {
    const column: ExistingColumn | undefined = columns.get(real.name);
    if (!column) continue;
    column.real = live.syntax.extrasOf(real, column, live);
    column.notNull = real.notNull;
    column.lookup = undefined;
    // Reading a comment and writing it again need not give the same words.
    if (real.comment && context.wantedComments.has(real.comment)) column.comment = real.comment;
    column.sequence = real.identity && (context.sequenceOf(live.name, real.name) ?? real.name);
    if (column.sequence) adopt(column, column.sequence);
    table.checks.push(...(await checksOf(column, real, planned, live, recorded, context)));
  }

  const keyOf = ({ name, columns: names }: LiveKey): Key => ({
    name,
    columns: names.flatMap((one) => columns.get(one) ?? []),
  });
  const partsOf = (key: Key): string => JSON.stringify(key.columns.map(({ name }) => name));
  // Of those that a design cannot tell apart, such as two indexes on one column, one counts.
  const stated = (keys: Key[]): Set<string> => new Set(keys.map(partsOf));
  const [uniques, indexes] = [stated(planned.uniqueKeys), stated(planned.indexes)];
  table.primaryKey = live.primaryKey && adopt(keyOf(live.primaryKey));
  const ownFirst = [...live.indexes].sort((a, b) => Number(isOwn(b.name)) - Number(isOwn(a.name)));
  for (const index of ownFirst) {
    const key = keyOf(index);
    const isShapeKey =
      index.isConstraint &&
      key.columns.length === 1 &&
      key.columns[0]!.property.type === 'geometry';
    const isForRelation = live.foreignKeys.some(({ name }) => name === index.name);
    if ((index.isSpecial && !isShapeKey) || isForRelation) continue;
    const isUnique = index.unique || isShapeKey;
    if (!(isUnique ? uniques : indexes).delete(partsOf(key)) && !isOwn(index.name)) continue;
    if (!isUnique) {
      const spatial = key.columns.length === 1 && key.columns.every(isShape);
      table.indexes.push(adopt({ ...key, spatial }));
    } else {
      const isIndex = live.syntax.hasUniqueConstraints && !index.isConstraint;
      table.uniqueKeys.push(adopt(isIndex ? ({ ...key, isIndex } satisfies IndexKey) : key));
    }
  }

  for (const real of live.foreignKeys) {
    const { name, schema, table: target, columns: names, targetColumns, hasActions } = real;
    const column = names.length === 1 ? columns.get(names[0]!) : undefined;
    if (!column || schema !== undefined || !(context.tables.has(target) || isOwn(name))) continue;
    if (context.lookups.has(target)) column.lookup = target;
    const late = recorded?.lateKeys.includes(name) ?? false;
    const key = { name, column, target: { table: target, column: targetColumns[0]! }, late };
    table.foreignKeys.push(adopt(hasActions ? ({ ...key, hasActions } satisfies ActingKey) : key));
  }
  return table;
}

function planAlone(
  live: LiveTable,
  { type, leaves }: TableType,
  recorded: RecordedTable | undefined,
  dialect: Dialect,
): SqlTable {
  for (const [name, property] of leaves) property.targetNames = { [dialect.id]: name };
  const featureTypes = [{ ...type, targetNames: { [dialect.id]: live.name } }];
  const project = { formatVersion: FORMAT_VERSION, name: live.name, featureTypes };
  const codeLists = recorded?.usesLookups ? 'tables' : 'checks';
  const [table] = planSql(project, { settings: { codeLists } }, dialect).tables;
  return { ...table!, name: live.name };
}

/** Notes the column as a lookalike unless its checks are just those that a plan made. */
async function checksOf(
  column: SqlColumn,
  real: LiveColumn,
  table: SqlTable,
  live: LiveTable,
  record: RecordedTable | undefined,
  context: SchemaContext,
): Promise<Check[]> {
  const planned = table.checks.filter((check) => check.column === column);
  const recorded = record?.columns.find(({ name }) => name === column.name);
  const known = recorded?.checks ?? planned;
  const isAnyones = (name: string): boolean =>
    [...table.checks, ...(record?.columns.flatMap(({ checks }) => checks) ?? [])].some(
      (check) => check.name === name,
    );

  const own: Check[] = [];
  const others: string[] = [];
  for (const check of live.checks.filter(({ isOnColumn }) => !isOnColumn)) {
    const { name, condition, columns } = check;
    const made = known.find((one) => one.name === name);
    if (made && (!recorded || made.condition === condition)) {
      const asPlanned = planned.find(({ rule }) => rule === made.rule);
      own.push({ column, rule: made.rule, condition, ...asPlanned, name });
    } else if (made) others.push(name);
    else if (columns[0] !== column.name) continue;
    else if (context.wantedNames.has(name.toLowerCase()) && !isAnyones(name)) others.push(name);
    else if (await isRule(check, column, live)) others.push(name);
  }

  const hasOtherType = !live.syntax.matchesPlan(real, column);
  const lacksChecks = recorded ? recorded.lacksChecks : own.length < planned.length;
  if (!hasOtherType && !lacksChecks && others.length === 0) return own;
  context.lookalikes.set(column, {
    hasOtherType,
    checks: [...own.map((one) => one.name), ...others],
  });
  return planned;
}

/** Whether a design can say it. Any other check is left untouched. */
async function isRule(
  check: LiveCheck,
  column: SqlColumn,
  { syntax }: LiveTable,
): Promise<boolean> {
  if (check.columns.length !== 1) return false;
  const condition = syntax.postgresExpression(check.condition);
  const { type, maxOccurs } = column.property;
  return applyCheckText(condition, (name) => ({ name, type, maxOccurs })).catch(() => false);
}
