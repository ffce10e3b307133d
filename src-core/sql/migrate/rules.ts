// The checks that enforce row rules: which stay, and the steps for those that come.
import { demandsOf, type Condition } from '../../constraints/rules/condition';
import { memoize } from '../../util/memoize';
import type { RuleCheck, SqlColumn, SqlTable } from '../plan/plan';
import { columnOf } from '../plan/keys';
import type { Dialect } from '../syntax/dialect';
import { isOutdated } from './aspects';
import { addConstraint } from './keys';
import type { CheckPart } from './migration';
import type { Steps } from './steps';
import { futureValue, type TableChange } from './table-change';

interface RuleChanges {
  /** The names of the checks that were made for a rule, and go. */
  dropped: string[];
  /** The parts of someone else's checks whose rule was changed or removed. */
  leaving: Set<CheckPart>;
  added: { check: RuleCheck; wasEnforced: boolean }[];
}

/** Rules are compared by what they demand, so a check of someone else's counts under any name. */
export const ruleChangesOf = memoize((change: TableChange): RuleChanges => {
  const { older, newer, kept, successors } = change;
  const demandsIn = (table: SqlTable, condition: Condition): string[] =>
    demandsOf(condition, ({ name }) => {
      const column = columnOf(table, name)!;
      return (table === older ? successors.get(column) : column)?.name;
    });
  const own = new Map(
    older.ruleChecks?.map((check) => [check, demandsIn(older, check.source.condition).join()]),
  );
  const isEdited = (part: CheckPart): boolean =>
    [...kept.values()].some((edit) => isOutdated(part, edit.older.name, edit.changed));
  const parts = (older.otherChecks ?? [])
    .flatMap((check) => check.parts)
    .filter((part) => part.rule && !isEdited(part))
    .map((part) => ({ part, demands: demandsIn(older, part.rule!.condition) }));
  const leaving = new Set(parts.flatMap(({ part }) => (part.rule!.mayGo ? part : [])));

  const added = (newer.ruleChecks ?? []).flatMap((check) => {
    const demands = demandsIn(newer, check.source.condition);
    const standing = parts.filter((one) => one.demands.every((demand) => demands.includes(demand)));
    const [before] = [...own].find(([, theirs]) => theirs === demands.join()) ?? [];
    const edits = check.columns.map((column) => kept.get(column));
    // Some databases cannot rename or convert a column that has a check.
    const isUntouched = edits.every(
      (one) => one && !one.conversion && one.older.name === one.newer.name,
    );
    if (before?.source.rule.name === check.source.rule.name && isUntouched) {
      own.delete(before);
      return [];
    }
    if (demands.every((demand) => standing.some((one) => one.demands.includes(demand)))) {
      for (const { part } of standing) leaving.delete(part);
      return [];
    }
    const keepsValues = edits.every(
      (one) => one && !one.conversion && one.older.notNull === one.newer.notNull,
    );
    return { check, wasEnforced: before !== undefined && keepsValues };
  });
  return { dropped: [...own.keys()].map(({ name }) => name), leaving, added };
});

export function addRuleChecks(change: TableChange, steps: Steps): void {
  const { dialect } = steps.syntax;
  const table = change.newer;
  for (const { check, wasEnforced } of ruleChangesOf(change).added) {
    const mayBeTaken =
      !dialect.rules.namesPerTable ||
      change.older.otherChecks?.some((one) => one.name === check.name);
    const name = mayBeTaken ? steps.freeName(check.name) : check.name;
    steps.alter(
      table,
      `Adds the check ${name} to ${table.name}, for the rule "${check.source.rule.name}".`,
      () => [addConstraint(table, name, `CHECK (${check.condition})`, dialect)],
      {
        offenders: change.isEmpty || wasEnforced ? undefined : breakingRule(change, check, dialect),
      },
    );
  }
}

function breakingRule(
  change: TableChange,
  { columns, condition }: RuleCheck,
  dialect: Dialect,
): string {
  const { identifier, rules } = dialect;
  const valueOf = (column: SqlColumn): string => {
    if (change.kept.has(column)) return futureValue(change, column);
    const initial = column.sequence ? '1' : (column.default ?? 'NULL');
    return rules.typed?.(initial, column.sqlType) ?? initial;
  };
  const values = columns.map((column) => `${valueOf(column)} AS ${identifier(column.name)}`);
  const rows = `SELECT ${values.join(', ')} FROM ${identifier(change.older.name)}`;
  return `SELECT count(*) FROM (${rows}) future WHERE NOT (${condition})`;
}
