// An older and a newer table side by side, and its rows as they will be.
import type { SqlColumn, SqlTable } from '../plan/plan';
import { storedType } from '../syntax/standard';
import { aspectsToRestate } from './aspects';
import { canConvert, conversionOf, misfit, needsConverting, type Conversion } from './convert';
import { strandedMembers } from './members';
import type {
  ColumnEdit,
  ExistingPlan,
  ExistingColumn,
  ExistingTable,
  TypeEdit,
} from './migration';
import { pairColumns } from './pairs';
import type { Steps } from './steps';
import { Unsupported, type Syntax } from './syntax';

export interface ColumnChange extends ColumnEdit {
  /** The older column in SQL. */
  value: string;
  conversion?: Conversion;
  /** Given where the real type is not the planned one, and the edit concerns it. */
  typeEdit?: TypeEdit;
}

export interface TableChange {
  older: ExistingTable;
  newer: SqlTable;
  /** By the newer column. Those whose values cannot be converted are dropped and added instead. */
  kept: Map<SqlColumn, ColumnChange>;
  /** The newer column of each older one that is kept. */
  successors: Map<SqlColumn, SqlColumn>;
  isEmpty: boolean;
}

export function changeOf(
  older: ExistingTable,
  newer: SqlTable,
  isEmpty: boolean,
  existing: ExistingPlan,
  steps: Steps,
): TableChange {
  const { syntax } = steps;
  const change: TableChange = { older, newer, kept: new Map(), successors: new Map(), isEmpty };
  const parts = older.otherChecks?.flatMap((check) => check.parts) ?? [];

  for (const [after, before] of pairColumns(older, newer) as Map<SqlColumn, ExistingColumn>) {
    if (!canConvert(before, after)) continue;
    const changed = aspectsToRestate(before.name, before.property, after.property, parts);
    const realType = before.real?.type;
    const quoted = syntax.dialect.identifier(before.name);
    const value = (realType && syntax.casts?.asPlanned?.(quoted, before)) || quoted;
    const kept: ColumnChange = { older: before, newer: after, value, changed };
    const isRetyped = needsConverting(before, after, syntax);
    if (realType && (isRetyped || changed.size > 0 || before.lookup !== after.lookup)) {
      kept.typeEdit = existing.editType?.(kept) ?? {};
    }
    try {
      kept.conversion = conversionFor(kept, isRetyped, syntax);
    } catch (error) {
      if (isEmpty && error instanceof Unsupported) continue;
      steps.refuse(newer, retypeMessage(older, kept), error);
    }
    if (!isEmpty) steps.diagnostics.push(...strandedMembers(before.property, after.property));
    change.kept.set(after, kept);
    change.successors.set(before, after);
  }
  return change;
}

function conversionFor(
  { older, newer, value, typeEdit }: ColumnChange,
  isRetyped: boolean,
  syntax: Syntax,
): Conversion | undefined {
  const planned = isRetyped ? conversionOf(value, older, newer, syntax) : undefined;
  if (!typeEdit) return planned;
  const { type, isRemade, fits = [], loses } = typeEdit;
  if (type === older.real?.type && !isRemade && !planned?.value) return undefined;
  return {
    value: planned?.value ?? (type === undefined ? value : undefined),
    fits: [...(planned?.fits ?? []), ...fits],
    loses: planned?.loses ?? loses,
  };
}

export function retypeMessage(table: SqlTable, { older, newer, typeEdit }: ColumnChange): string {
  const from = { ...older, sqlType: older.real?.type ?? older.sqlType };
  const to = { ...newer, sqlType: typeEdit?.type ?? newer.sqlType };
  const isTold = from.sqlType !== to.sqlType;
  const spelled = (column: SqlColumn): string => {
    const { geometry } = column.property;
    if (isTold) return column.sqlType;
    return geometry ? `${geometry.type} in ${geometry.crs ?? 'no known CRS'}` : storedType(column);
  };
  const before = spelled(from) === spelled(to) ? '' : ` from ${spelled(from)}`;
  return `Converts ${table.name}.${from.name}${before} to ${spelled(to)}.`;
}

/** Whether rows without a value get the default, as the column becomes required. */
export function isFilled({ older, newer }: ColumnChange): boolean {
  return newer.notNull && !older.notNull && newer.default !== undefined;
}

/** What a row of the older table will hold in a newer column; null where it does not fit. */
export function futureValue({ kept }: TableChange, column: SqlColumn): string {
  const change = kept.get(column);
  if (!change) return column.default ?? 'NULL';
  const { value, conversion } = change;
  let future = conversion?.value ?? value;
  if (conversion?.value && conversion.fits.length > 0) {
    future = `CASE WHEN ${misfit(value, conversion.fits)} THEN NULL ELSE ${future} END`;
  }
  return isFilled(change) ? `COALESCE(${future}, ${column.default})` : future;
}
