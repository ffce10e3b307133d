// The checks of a table: which stay, and the steps for those that go or come.
import { pairUp, unpaired } from '../../compare/pairing';
import type { Check, SqlColumn } from '../plan/plan';
import type { Dialect } from '../syntax/dialect';
import { cutToBytes } from '../../targets/name-scope';
import { isOutdated, rulesOfAspects } from './aspects';
import { addConstraint } from './keys';
import type { ExistingPlan, OtherCheck } from './migration';
import { breakingCheck } from './offenders';
import type { Steps } from './steps';
import type { TableChange } from './table-change';
import { ruleChangesOf } from './rules';

/** A check is never renamed, as some databases cannot rename a column that has one. */
export function checkChangesOf(
  change: TableChange,
  { implied }: ExistingPlan,
  dialect: Dialect,
): { dropped: string[]; added: Check[] } {
  const { older, newer, kept, successors } = change;
  const isUntouched = (column?: SqlColumn): boolean => {
    const one = column && kept.get(column);
    return one !== undefined && !one.conversion && one.older.name === one.newer.name;
  };
  const isSeenTo = ({ column, rule }: Check): boolean => {
    const one = kept.get(column);
    if (!one) return false;
    if (one.typeEdit?.enforces?.includes(rule)) return true;
    const losesType = one.typeEdit && one.typeEdit.type === undefined;
    const stands = (check: Check): boolean =>
      check.column === one.older && check.rule === rule && Boolean(implied?.has(check));
    return !losesType && !rulesOfAspects(one.changed).includes(rule) && older.checks.some(stands);
  };
  const isNestingUntouched = newer.columns.every((one) => !one.parents.length || isUntouched(one));
  const signature = ({ name, rule, condition }: Check, column?: SqlColumn): string | undefined =>
    isUntouched(column) && (rule !== 'required' || isNestingUntouched)
      ? JSON.stringify([name, condition])
      : undefined;

  const real = older.checks.filter((check) => !implied?.has(check));
  const wanted = newer.checks.filter((check) => !isSeenTo(check));
  for (const { newer: column, typeEdit, changed } of kept.values()) {
    if (!typeEdit?.lacksLength || !changed.has('length') || column.length === undefined) continue;
    const name = cutToBytes(`${newer.name}_${column.name}_length`, dialect.limits.nameBytes);
    const length = dialect.lengthOf(dialect.identifier(column.name), 'text');
    wanted.push({ name, column, rule: 'length', condition: `${length} <= ${column.length}` });
  }
  const staying = pairUp(real, wanted, [
    (check) => signature(check, successors.get(check.column)),
    (check) => signature(check, check.column),
  ]);
  return {
    dropped: [...new Set(unpaired(real, staying).map(({ name }) => name))],
    added: wanted.filter((check) => !staying.has(check)),
  };
}

/** What stays of someone else's check, perhaps ''. Nothing where all of it does. */
export function remainingParts({ parts }: OtherCheck, change: TableChange): string | undefined {
  const edits = [...change.kept.values()];
  const { leaving } = ruleChangesOf(change);
  const rest = parts.filter(
    (part) =>
      !leaving.has(part) &&
      !edits.some(({ older, changed }) => isOutdated(part, older.name, changed)),
  );
  return rest.length < parts.length ? rest.map(({ sql }) => sql).join(' AND ') : undefined;
}

export function dropChecks(change: TableChange, names: string[], steps: Steps): void {
  const { older, newer, successors } = change;
  const table = older.name;
  const drop = (name: string): void =>
    steps.alter(newer, `Drops the check ${name}.`, (alter) => alter.drop('check', table, name), {
      drops: { table, name },
    });
  names.forEach(drop);

  const going = new Set(older.columns.flatMap((one) => (successors.has(one) ? [] : one.name)));
  for (const check of older.otherChecks?.filter(({ writtenWith }) => !writtenWith) ?? []) {
    const { name, parts, options = '' } = check;
    const goesWithColumns = parts.every(
      ({ states }) => states.length > 0 && states.every(({ column }) => going.has(column)),
    );
    const rest = goesWithColumns ? '' : remainingParts(check, change);
    if (rest === '') drop(name);
    if (!rest) continue;
    steps.alter(
      newer,
      `Takes the rule that changes out of the check ${name}.`,
      (alter) => [
        ...alter.drop('check', table, name),
        addConstraint(older, name, `CHECK (${rest})${options}`, steps.syntax.dialect),
      ],
      { drops: { table, name, remains: rest } },
    );
  }
}

export function addChecks(change: TableChange, checks: Check[], steps: Steps): void {
  const { dialect } = steps.syntax;
  const table = change.newer;
  for (const check of checks) {
    const name = steps.freeName(check.name);
    steps.alter(
      table,
      `Adds the "${check.rule}" check on ${table.name}.${check.column.name}.`,
      () => [addConstraint(table, name, `CHECK (${check.condition})`, dialect)],
      { offenders: breakingCheck(change, check, dialect) },
    );
  }
}
