// Foreign keys: dropped before whatever they lean on changes, and added when all else is there.
import { isAmong } from '../../constraints/code-list';
import type { SqlColumn, ForeignKey, LookupTable, SqlTable } from '../plan/plan';
import { addForeignKey } from '../plan/write';
import { keysOf, type KeyChanges } from './keys';
import { removedCodes } from './lookups';
import { breakingRelation, futureRows } from './offenders';
import type { Steps } from './steps';
import { isFilled, type TableChange } from './table-change';

/** Everything that changes in the tables, lookup tables included. */
export type Changes = ReadonlyMap<TableChange, KeyChanges>;

export class Relations {
  /** The older key of each newer one that stays. */
  readonly kept = new Map<ForeignKey, ForeignKey>();
  /** Those that are only dropped and added to get out of the way. */
  private readonly restored = new Set<ForeignKey>();
  private readonly byOlderName: Map<string, TableChange>;
  private readonly byNewerName: Map<string, TableChange>;

  constructor(
    private readonly changes: Changes,
    private readonly steps: Steps,
    isAdopted: (key: ForeignKey) => boolean,
  ) {
    const all = [...changes.keys()];
    this.byOlderName = new Map(all.map((change) => [change.older.name, change]));
    this.byNewerName = new Map(all.map((change) => [change.newer.name, change]));
    const { alter } = steps.syntax;
    const canRename = !alter || alter.renamable.includes('relation');

    for (const change of all) {
      for (const before of change.older.foreignKeys) {
        const target = this.byOlderName.get(before.target.table);
        const pointedTo = target?.older.columns.find(({ name }) => name === before.target.column);
        const after = change.newer.foreignKeys.find(
          (key) =>
            key.column === change.successors.get(before.column) &&
            key.target.table === target?.newer.name &&
            key.target.column === (pointedTo && target.successors.get(pointedTo)?.name),
        );
        if (!after || !target || !pointedTo || this.kept.has(after)) continue;
        if (isFilledOrShrunk(change, after, target)) continue;
        const isAsItWas =
          isAdopted(before) ||
          (before.late === after.late && (canRename || before.name === after.name));
        const isInTheWay =
          this.isDisturbed(change, before.column, Boolean(alter?.leansOnIndexes)) ||
          this.isDisturbed(target, pointedTo, true);
        if (isAsItWas && !isInTheWay) this.kept.set(after, before);
        else this.restored.add(after);
      }
    }
  }

  /** `dropped` are the tables that go, whose keys could hold each other up. */
  drop(dropped: SqlTable[]): void {
    const { steps } = this;
    const staying = new Set(this.kept.values());
    const tables = [
      ...[...this.changes.keys()].map(({ older, newer }) => [older, newer] as const),
      ...(steps.syntax.alter ? dropped.map((table) => [table, table] as const) : []),
    ];
    for (const [older, newer] of tables) {
      const going = older.foreignKeys.filter((key) => !staying.has(key));
      for (const key of going) {
        // The index that was made for a relation outlasts it.
        const leavesIndex =
          !keysOf(older).some((one) => one.key.columns[0] === key.column) &&
          !older.foreignKeys.some((one) => one.column === key.column && staying.has(one)) &&
          going.findLast(({ column }) => column === key.column) === key;
        const loss = 'hasActions' in key ? ', and what it does on a delete or an update' : '';
        steps.alter(newer, `Drops the foreign key ${key.name}${loss}.`, (alter) => [
          ...alter.drop('relation', older.name, key.name),
          ...((leavesIndex && alter.leansOnIndexes?.drop(older.name, key.name)) || []),
        ]);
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
        const isCounted = change && !this.restored.has(key) && !loaded.has(target.table);
        steps.alter(
          table,
          `Adds the foreign key from ${table.name}.${column.name} to ${target.table}.`,
          () => [addForeignKey(table, key, dialect)],
          {
            offenders: isCounted ? breakingRelation(change, column, isKnown, dialect) : undefined,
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

  private isDisturbed(change: TableChange, column: SqlColumn, needsIndex: boolean): boolean {
    const after = change.successors.get(column)!;
    if (change.kept.get(after)!.conversion) return true;
    const { dropped, added } = this.changes.get(change)!;
    if (needsIndex && dropped.some(({ key }) => key.columns[0] === column)) return true;
    if (!this.steps.syntax.alter?.leansOnIndexes) return false;
    return column.sequence === undefined
      ? after.sequence !== undefined || added.some(({ key }) => key.columns[0] === after)
      : after.sequence === undefined;
  }
}

/** Whether rows that fitted may no longer: they get a default, or their code is removed. */
function isFilledOrShrunk(change: TableChange, key: ForeignKey, target: TableChange): boolean {
  return isFilled(change.kept.get(key.column)!) || removedCodes(target).length > 0;
}
