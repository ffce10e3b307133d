// An older and a newer table side by side, and its rows as they will be.
import type { SqlColumn, SqlTable } from '../plan/plan';
import { storedType } from '../syntax/standard';
import { changesOf } from '../../compare/property';
import { canConvert, conversionOf, misfit, needsConverting, type Conversion } from './convert';
import { strandedMembers } from './members';
import type { ExistingPlan, ExistingColumn, Lookalike } from './migration';
import { pairColumns } from './pairs';
import type { Steps } from './steps';
import { Unsupported } from './syntax';

export interface ColumnChange {
  older: ExistingColumn;
  newer: SqlColumn;
  /** The older column in SQL. */
  value: string;
  conversion?: Conversion;
  /** The value of the conversion once the column has its newer name. */
  renamedValue?: string;
  /** Whether the column may need other checks than it has, whatever they are called. */
  hasOtherRules: boolean;
  lookalike?: Lookalike;
}

export interface TableChange {
  older: SqlTable;
  newer: SqlTable;
  /** By the newer column. Those whose values cannot be converted are dropped and added instead. */
  kept: Map<SqlColumn, ColumnChange>;
  /** The newer column of each older one that is kept. */
  successors: Map<SqlColumn, SqlColumn>;
  isEmpty: boolean;
}

/** The changes of a property that its checks follow. */
const RULE_CHANGES = /^(?:size|range|pattern|validity|occurrences|code-list|codes)-(?!relabelled)/;

export function changeOf(
  older: SqlTable,
  newer: SqlTable,
  isEmpty: boolean,
  { lookalikes }: ExistingPlan,
  steps: Steps,
): TableChange {
  const { syntax } = steps;
  const change: TableChange = { older, newer, kept: new Map(), successors: new Map(), isEmpty };
  const rulesOf = ({ checks }: SqlTable, column: SqlColumn): string =>
    checks.flatMap((check) => (check.column === column ? check.rule : [])).join();

  for (const [after, before] of pairColumns(older, newer)) {
    if (!canConvert(before, after)) continue;
    const lookalike = lookalikes?.get(before);
    const hasOtherRules =
      rulesOf(older, before) !== rulesOf(newer, after) ||
      changesOf(before.property, after.property).some(({ kind }) => RULE_CHANGES.test(kind));
    // An enum or a domain would go on enforcing its own rules.
    const mustBePlain =
      lookalike?.hasOtherType && (hasOtherRules || before.lookup !== after.lookup);

    const valueOf = ({ name }: SqlColumn): string => {
      const quoted = syntax.dialect.identifier(name);
      return (lookalike?.hasOtherType && syntax.casts?.asPlanned?.(quoted, before)) || quoted;
    };
    const convert = (value: string): Conversion | undefined => {
      const plain = lookalike?.hasOtherType ? value : undefined;
      const loses = lostOnTheWay(before);
      if (!needsConverting(before, after, syntax)) {
        return mustBePlain ? { value: plain, fits: [], loses } : undefined;
      }
      const conversion = conversionOf(value, before, after, syntax);
      return { loses, ...conversion, value: conversion.value ?? plain };
    };

    const value = valueOf(before);
    const kept: ColumnChange = { older: before, newer: after, value, hasOtherRules, lookalike };
    try {
      kept.conversion = convert(value);
      kept.renamedValue = convert(valueOf(after))?.value;
    } catch (error) {
      if (isEmpty && error instanceof Unsupported) continue;
      steps.refuse(newer, retypeMessage(newer, before, after), error);
    }
    if (!isEmpty) steps.diagnostics.push(...strandedMembers(before.property, after.property));
    change.kept.set(after, kept);
    change.successors.set(before, after);
  }
  return change;
}

/** Values are converted by way of the design's type, which may hold less than the real one. */
function lostOnTheWay({ real }: ExistingColumn): string | undefined {
  if (/^time(?:\(\d\))? with time zone/.test(real?.type ?? '')) return 'time zones';
  return real?.type === 'json' ? 'repeated keys and their order' : undefined;
}

export function retypeMessage(table: SqlTable, older: ExistingColumn, to: SqlColumn): string {
  const from = { ...older, sqlType: older.real?.type ?? older.sqlType };
  const isTold = from.sqlType !== to.sqlType;
  const spelled = (column: SqlColumn): string => {
    const { geometry } = column.property;
    if (isTold) return column.sqlType;
    return geometry ? `${geometry.type} in ${geometry.crs ?? 'no known CRS'}` : storedType(column);
  };
  const before = spelled(from) === spelled(to) ? '' : ` from ${spelled(from)}`;
  return `Converts ${table.name}.${to.name}${before} to ${spelled(to)}.`;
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
