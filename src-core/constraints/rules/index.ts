// The rules of a type that one row keeps or breaks by itself.
import type { ResolvedProperty, ResolvedRule, ResolvedType } from '../../model/resolve';
import type { FeatureRule } from '../../model/rules';
import { InputError } from '../../util/input-error';
import { memoize } from '../../util/memoize';
import { parseFilter } from '../../values/cql/parse';
import { quoteName } from '../../values/cql/print';
import { propertyNodes } from '../../values/cql/tree';
import { Binder } from './bind';
import { joined, opposite, propertiesIn, type Condition } from './condition';

interface BoundRule {
  when?: Condition;
  /** Its check or its list. */
  demand: Condition;
  /** The two together. A row breaks the rule where this is false. */
  condition: Condition;
}

export interface RowRule extends BoundRule {
  rule: ResolvedRule;
  properties: ResolvedProperty[];
}

interface RuleFault {
  key: 'when' | 'check' | 'list';
  error: InputError;
}

/** For a spatial rule, `condition` is always true and only `when` says anything. */
export function bindRule(
  rule: FeatureRule,
  properties: readonly ResolvedProperty[],
): BoundRule | RuleFault {
  const binder = new Binder(properties);
  let key: RuleFault['key'] = 'when';
  try {
    const when = rule.when?.trim() ? binder.condition(parseFilter(rule.when)) : undefined;
    key = rule.list ? 'list' : 'check';
    const demand = rule.list
      ? binder.list(rule.list)
      : binder.condition(parseFilter(rule.check ?? ''));
    const condition = when && !rule.spatial ? joined('or', [opposite(when), demand]) : demand;
    return { when, demand, condition };
  } catch (error) {
    if (error instanceof InputError) return { key, error };
    throw error;
  }
}

/** Without those that cannot be used, which the design checks report. */
export const rowRulesOf = memoize((type: ResolvedType): RowRule[] =>
  (type.rules ?? []).flatMap((rule) => {
    const bound = bindRule(rule, type.properties);
    if ('error' in bound || rule.spatial || !(rule.list ?? rule.check?.trim())) return [];
    const properties = propertiesIn(bound.condition);
    return properties.length > 0 ? { ...bound, rule, properties } : [];
  }),
);

/** The rule about properties with other names. Nothing where one has none, or the CQL is bad. */
export function withNames(
  rule: FeatureRule,
  nameOf: (name: string) => string | undefined,
): FeatureRule | undefined {
  const renamed = (name: string): string => {
    const other = nameOf(name);
    if (other === undefined) throw new InputError(`There is no property "${name}".`);
    return other;
  };
  const inText = (text: string): string =>
    propertyNodes(parseFilter(text))
      .sort((a, b) => b.span![0] - a.span![0])
      .reduce((rest, { name, span }) => {
        const other = renamed(name);
        return other === name
          ? rest
          : rest.slice(0, span![0]) + quoteName(other) + rest.slice(span![1]);
      }, text);
  const { when, check, list } = rule;
  try {
    return {
      ...rule,
      ...(when && { when: inText(when) }),
      ...(check && { check: inText(check) }),
      ...(list && { list: { ...list, property: renamed(list.property), by: renamed(list.by) } }),
    };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
