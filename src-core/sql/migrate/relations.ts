// Foreign keys: dropped before whatever they lean on changes, and added when all else is there.
import { ACTION_KEYS } from '../../constraints/actions';
import type { ReferentialActions } from '../../model/project';
import { isAmong } from '../../constraints/code-list';
import {
  columnPairsOf,
  type SqlColumn,
  type ForeignKey,
  type LookupTable,
  type SqlTable,
} from '../plan/plan';
import { addForeignKey } from '../plan/write';
import { isCompatible } from './convert';
import { keysOf, type KeyChanges } from './keys';
import { removedCodes } from './lookups';
import type { ExistingPlan, ExistingRelation } from './migration';
import { breakingCompositeRelation, breakingRelation, futureRows } from './offenders';
import type { Steps } from './steps';
import { isFilled, type TableChange } from './table-change';

/** Everything that changes in the tables, lookup tables included. */
export type Changes = ReadonlyMap<TableChange, KeyChanges>;

export class Relations {
  /** The older key of each newer one that stays. */
  readonly kept = new Map<ForeignKey, ForeignKey>();
  /** The older key of those that are dropped and added again, to which every row still fits. */
  private readonly restored = new Map<ForeignKey, ExistingRelation>();
  private readonly byOlderName: Map<string, TableChange>;
  private readonly byNewerName: Map<string, TableChange>;

  constructor(
    private readonly changes: Changes,
    private readonly steps: Steps,
    private readonly existing: ExistingPlan,
  ) {
    const all = [...changes.keys()];
    this.byOlderName = new Map(all.map((change) => [change.older.name, change]));
    this.byNewerName = new Map(all.map((change) => [change.newer.name, change]));
    const { alter } = steps.syntax;
    const canRename = !alter || alter.renamable.includes('relation');

    for (const change of all) {
      for (const before of change.older.foreignKeys) {
        const target = this.byOlderName.get(before.target.table);
        const after = target && successorOf(before, change, target);
        if (!after || !target || this.kept.has(after)) continue;
        const isAdopted = existing.adopted?.has(before);
        if (isFilledOrShrunk(change, after, target)) continue;
        const isAsItWas =
          before.onDelete === after.onDelete &&
          before.onUpdate === after.onUpdate &&
          (isAdopted || (before.late === after.late && (canRename || before.name === after.name)));
        const isInTheWay = columnPairsOf(before).some(
          (pair) =>
            this.isDisturbed(change, pair.column, Boolean(alter?.leansOnIndexes), isAdopted) ||
            this.isDisturbed(target, columnNamed(target, pair.target)!, true, isAdopted),
        );
        if ((isAsItWas && !isInTheWay) || existing.implied?.has(before))
          this.kept.set(after, before);
        else this.restored.set(after, before);
      }
    }
  }

  /** `dropped` are the tables that go, whose keys could hold each other up. */
  drop(dropped: SqlTable[]): void {
    const { steps } = this;
    const { adopted, implied } = this.existing;
    const staying = new Set(this.kept.values());
    const returning = new Set(this.restored.values());
    const tables = [
      ...[...this.changes.keys()].map(({ older, newer }) => [older, newer] as const),
      ...(steps.syntax.alter ? dropped.map((table) => [table, table] as const) : []),
    ];
    for (const [older, newer] of tables) {
      const going = older.foreignKeys.filter((key) => !staying.has(key) && !implied?.has(key));
      for (const key of going) {
        // The index that was made for a relation outlasts it.
        const leavesIndex =
          !(adopted?.has(key) && returning.has(key)) &&
          !keysOf(older).some((one) => one.key.columns[0] === key.column) &&
          !older.foreignKeys.some((one) => one.column === key.column && staying.has(one)) &&
          going.findLast(({ column }) => column === key.column) === key;
        const isGone = !returning.has(key);
        const acts = isGone && (key.onDelete ?? key.onUpdate);
        const loss = acts ? ', and what it does on a delete or an update' : '';
        // The design still has the relation, but no longer in a form that can be enforced.
        const successor = this.byOlderName.get(older.name)?.successors.get(key.column);
        const isUnasked =
          isGone &&
          adopted?.has(key) &&
          successor?.property.references &&
          !newer.foreignKeys.some(({ column }) => column === successor);
        steps.alter(
          newer,
          `Drops the foreign key ${key.name}${loss}.`,
          (alter) => [
            ...alter.drop('relation', older.name, key.name),
            ...((leavesIndex && alter.leansOnIndexes?.drop(older.name, key.name)) || []),
          ],
          {
            drops: { table: older.name, name: key.name },
            risk: isUnasked ? 'destructive' : undefined,
          },
        );
      }
    }
  }

  add(tables: SqlTable[], lookups: LookupTable[], loaded: ReadonlySet<string>): void {
    const { steps } = this;
    const { dialect, alter } = steps.syntax;
    for (const table of tables) {
      const change = this.byNewerName.get(table.name);
      // A table that is made with its keys.
      if (!change && !alter) continue;
      for (const key of table.foreignKeys) {
        const before = this.kept.get(key);
        const { column, target } = key;
        if (before) {
          const isMoved = JSON.stringify(before.target) !== JSON.stringify(target);
          if (isMoved && !alter) steps.toRebuild.add(table);
          continue;
        }
        const isKnown = this.knownIn(target, lookups);
        const was = this.restored.get(key);
        const isCounted = change && !was && !loaded.has(target.table);
        const isOthers = was && this.existing.adopted?.has(was);
        const named = isOthers
          ? { ...key, ...actionsAfter(was, key), name: was.name, late: false }
          : { ...key, name: steps.freeName(key.name) };
        const offenders = (own: TableChange): string | undefined =>
          key.further
            ? breakingCompositeRelation(own, key, this.byNewerName.get(target.table), dialect)
            : breakingRelation(own, column, isKnown, dialect);
        steps.alter(
          table,
          `Adds the foreign key from ${table.name}.${column.name} to ${target.table}.`,
          () => [withOptions(addForeignKey(table, named, dialect), isOthers ? was.options : '')],
          {
            offenders: isCounted ? offenders(change) : undefined,
            afterLoad: loaded.size > 0 || undefined,
            creates: change ? undefined : table.name,
          },
        );
      }
    }
  }

  private knownIn(target: ForeignKey['target'], lookups: LookupTable[]): (value: string) => string {
    const { dialect } = this.steps.syntax;
    const codes = lookups.find(({ name }) => name === target.table)?.rows.map(([code]) => code!);
    if (codes) return (value) => isAmong(value, codes, dialect.limits.listItems);

    const change = this.byNewerName.get(target.table);
    const column = change?.newer.columns.find(({ name }) => name === target.column);
    if (!change || !column || !change.kept.has(column) || change.isEmpty) return () => '1 = 0';
    const rows = futureRows(change, [column], 'target', dialect);
    const key = `target.${dialect.identifier(column.name)}`;
    return (value) => `EXISTS (SELECT 1 FROM ${rows} WHERE ${key} = ${value})`;
  }

  private isDisturbed(
    change: TableChange,
    column: SqlColumn,
    needsIndex: boolean,
    isAdopted = false,
  ): boolean {
    const after = change.successors.get(column)!;
    // Where it can, the server keeps someone else's key, or its driver carries that along.
    const outlasts = isAdopted && isCompatible(column, after);
    if (change.kept.get(after)!.conversion && !outlasts) return true;
    const { dropped, added } = this.changes.get(change)!;
    if (needsIndex && dropped.some(({ key }) => key.columns[0] === column)) return true;
    if (!this.steps.syntax.alter?.leansOnIndexes) return false;
    return column.sequence === undefined
      ? after.sequence !== undefined || added.some(({ key }) => key.columns[0] === after)
      : after.sequence === undefined;
  }
}

/** Those that are not edited stay as the server has them. */
function actionsAfter(older: ExistingRelation, newer: ForeignKey): ReferentialActions {
  const [onDelete, onUpdate] = ACTION_KEYS.map((when) =>
    older[when] === newer[when] ? (older.actions ?? older)[when] : newer[when],
  );
  return { onDelete, onUpdate };
}

function columnNamed({ older }: TableChange, name: string): SqlColumn | undefined {
  return older.columns.find((column) => column.name === name);
}

/** The newer key that joins the same columns. */
function successorOf(
  key: ForeignKey,
  change: TableChange,
  target: TableChange,
): ForeignKey | undefined {
  const joined = (pairs: (string | undefined)[][]): string =>
    pairs
      .map((pair) => JSON.stringify(pair))
      .sort()
      .join();
  const wanted = joined(
    columnPairsOf(key).map((pair) => [
      change.successors.get(pair.column)?.name,
      target.successors.get(columnNamed(target, pair.target)!)?.name,
    ]),
  );
  return change.newer.foreignKeys.find(
    (one) =>
      one.target.table === target.newer.name &&
      joined(columnPairsOf(one).map((pair) => [pair.column.name, pair.target])) === wanted,
  );
}

/** Whether rows that fitted may no longer: they get a default, or their code is removed. */
function isFilledOrShrunk(change: TableChange, key: ForeignKey, target: TableChange): boolean {
  return isFilled(change.kept.get(key.column)!) || removedCodes(target).length > 0;
}

/** MATCH FULL has to come before the actions, and the other options after them. */
function withOptions(statement: string, options = ''): string {
  const [match = ''] = /^ MATCH FULL/.exec(options) ?? [];
  const end = statement.lastIndexOf(')') + 1;
  return statement.slice(0, end) + match + statement.slice(end) + options.slice(match.length);
}
