// Ties the rules of a baseline to the checks that the table really has.
import { demandsOf } from '../../../src-core/constraints/rules/condition';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import type { ExistingTable, OtherCheck } from '../../../src-core/sql/migrate/migration';
import type { RuleCheck } from '../../../src-core/sql/plan/plan';
import { readCondition } from '../../../src-core/sql/read/rules';
import { parseExpression, SqlSyntaxError } from '../../../src-core/sql/read/tree';
import { statesAll, type Match } from './baseline';
import { partsOf } from './check-parts';

/** `table` has the checks that the baseline plans for rules, and all live ones among the others. */
export async function bindRules(table: ExistingTable, match: Match): Promise<void> {
  const { live, recorded, wanted } = match;
  const planned = table.ruleChecks ?? [];
  const own = (recorded?.ruleChecks ?? []).flatMap(({ name, rule, condition }) => {
    const isIntact = live.checks.some((one) => one.name === name && one.condition === condition);
    const check = planned.find(({ source }) => source.rule.name === rule);
    return isIntact && check ? { ...check, name } : [];
  });
  // A design that was written by hand, or before there were rules, may not know of a check.
  const ruleNames = [...(wanted?.type.rules ?? []), ...(recorded?.type.rules ?? [])].map(
    ({ name }) => name,
  );
  const isKnown = (name: string): boolean =>
    ruleNames.includes(name) || (!recorded && statesAll(match));
  const meaningOf = ({ source }: RuleCheck): string => demandsOf(source.condition).join();
  const meanings = wanted?.ruleChecks?.map(meaningOf) ?? [];
  table.statedRules = planned.filter(
    (one) => isKnown(one.source.rule.name) || meanings.includes(meaningOf(one)),
  );
  table.ruleChecks = own;

  const propertyOf = (name: string): ResolvedProperty | undefined =>
    table.columns.find((column) => column.name === name && column.parents.length === 0)?.property;
  const others = table.otherChecks!.filter(({ name }) => !own.some((one) => one.name === name));
  const inherited: OtherCheck[] = [];
  for (const { name, condition } of live.checks.filter(({ isInherited }) => isInherited)) {
    const parts = await partsOf(condition, live.syntax, () => undefined);
    inherited.push({ name, parts });
  }
  table.otherChecks = [...others, ...inherited];
  for (const check of table.otherChecks) {
    for (const part of check.parts) {
      const node = await parseExpression(live.syntax.postgresExpression(part.sql)).catch(
        (error: unknown) => (error instanceof SqlSyntaxError ? undefined : Promise.reject(error)),
      );
      const { condition } = readCondition(node, propertyOf) ?? {};
      const mayGo = !part.isExact && others.includes(check) && isKnown(check.name);
      if (condition) part.rule = { condition, mayGo };
    }
  }
}
