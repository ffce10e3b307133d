// The rules of a published table, in its record and as they stand now.
import { bindRule, withNames } from '../../../src-core/constraints/rules';
import { demandsOf } from '../../../src-core/constraints/rules/condition';
import type { Property } from '../../../src-core/model/project';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import type { FeatureRule } from '../../../src-core/model/rules';
import type { SqlTable } from '../../../src-core/sql/plan/plan';
import type { RecordedTable } from './design-record';
import type { LiveTable } from './live-table';

export function declaredRules({ rules }: ResolvedType): FeatureRule[] | undefined {
  return rules?.map(({ declared }) => declared);
}

/** The checks that a publish made for rules. `others` are the names that someone else had given. */
export function recordedRuleChecks(
  { ruleChecks = [] }: SqlTable,
  live: LiveTable,
  reading: ResolvedType,
  others?: ReadonlySet<string>,
): RecordedTable['ruleChecks'] {
  const made = ruleChecks.flatMap(({ name, source }) => {
    const isNew = (check: string): boolean =>
      !others?.has(check.toLowerCase()) &&
      !ruleChecks.some((one) => one.name === check && check !== name);
    // It got a number where its name was taken, or took the name of the check that it replaces.
    const check =
      live.checks.find((one) => one.name === name && isNew(name)) ??
      live.checks.find((one) => one.name.replace(/_\d+$/, '') === name && isNew(one.name)) ??
      live.checks.find(
        (one) => one.name === name && !reading.rules?.some((rule) => rule.name === name),
      );
    return check ? { name: check.name, rule: source.rule.name, condition: check.condition } : [];
  });
  return made.length > 0 ? made : undefined;
}

/** The recorded rules, less the checks that were dropped by hand since, and with those of others. */
export function rulesNow(
  recorded: RecordedTable,
  reading: ResolvedType,
  properties: Property[],
  leaves: ReadonlyMap<string, Property>,
): FeatureRule[] | undefined {
  const [seen, now] = [recorded.seen.rules ?? [], declaredRules(reading) ?? []];
  const without = (rules: FeatureRule[], others: FeatureRule[]): FeatureRule[] =>
    rules.filter(
      ({ name, check }) => !others.some((one) => one.name === name && one.check === check),
    );
  const gone = without(seen, now).map(
    ({ name }) => recorded.ruleChecks?.find((one) => one.name === name)?.rule ?? name,
  );
  const ofColumns = recorded.columns.flatMap(({ checks }) => checks.map(({ name }) => name));

  const kept = (recorded.type.rules ?? [])
    .filter(({ name }) => !gone.includes(name))
    .flatMap(
      (rule) => withNames(rule, (name) => properties.find((one) => one.name === name)?.name) ?? [],
    );
  const isOwn = (rule: FeatureRule): boolean =>
    ofColumns.includes(rule.name) ||
    (without([rule], seen).length === 0 &&
      Boolean(recorded.ruleChecks?.some(({ name }) => name === rule.name)));
  const meaningOf = (rule: FeatureRule): string | undefined => {
    const bound = bindRule(rule, properties as ResolvedProperty[]);
    return 'error' in bound ? undefined : demandsOf(bound.condition).join();
  };
  const added = now
    .filter((rule) => !isOwn(rule))
    .flatMap(
      (rule) =>
        withNames(rule, (column) => properties.find((one) => one === leaves.get(column))?.name) ??
        [],
    )
    .filter(
      (rule) => !kept.some((one) => one.name === rule.name || meaningOf(one) === meaningOf(rule)),
    );
  return kept.length + added.length > 0 ? [...kept, ...added] : undefined;
}
