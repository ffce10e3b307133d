// Says "only the first rule that matches" and "else" in filters, for formats that cannot.
import { keyIn } from '../../values/cql/evaluate';
import { domainOf, type PropertyTypes } from '../../values/cql/functions';
import { joinFilters, negate, printFilter, type Filter } from '../../values/cql';
import { spelledOut } from '../../values/cql/tree';
import { isOnMap } from '../../style/layers';
import type { PlannedPass, PlannedRule } from './plan';

type Limits = Pick<PlannedRule, 'filter' | 'minScale' | 'maxScale'>;

/** What a filter demands of one property: one of some values, or a number in a range. */
interface Demand {
  property: string;
  values?: Set<string | undefined>;
  low?: [value: number, isIncluded: boolean];
  high?: [value: number, isIncluded: boolean];
}

/**
 * Rules that draw the same when every matching rule draws. A rule is split where its rivals change
 * with the scale. With `spellElse`, else rules get a filter too.
 */
export function exclusiveRules(
  { rules, ruleEvaluation }: PlannedPass,
  types: PropertyTypes,
  spellElse = false,
): PlannedRule[] {
  const demands = rules.map(({ filter }) => demandsOf(filter, types));
  return rules.flatMap((rule, index) => {
    if (!isOnMap(rule)) return rule;
    const rivals = rules.filter((other, at) => {
      if (!isOnMap(other)) return false;
      if (rule.else && !other.else) return spellElse;
      if (ruleEvaluation !== 'first' || at >= index || (other.else && !rule.else)) return false;
      return sharesScales(rule, other) && !areApart(demands[at]!, demands[index]!);
    });
    const own = spellElse ? { ...rule, else: false } : rule;
    return rivals.length > 0 ? withoutRivals(own, rivals) : own;
  });
}

/** Whether two rules that are not else rules might match one feature. */
export function mayOverlap({ rules }: PlannedPass, types: PropertyTypes): boolean {
  const plain = rules.filter((rule) => !rule.else);
  const demands = plain.map(({ filter }) => demandsOf(filter, types));
  return plain.some((rule, index) =>
    plain
      .slice(0, index)
      .some((other, at) => sharesScales(rule, other) && !areApart(demands[index]!, demands[at]!)),
  );
}

/** The rule without the features of its rivals, once for each set of them that the scale gives. */
export function withoutRivals<Rule extends Limits>(rule: Rule, rivals: Limits[]): Rule[] {
  const [low, high] = rangeOf(rule);
  const cuts = [...new Set([low, high, ...rivals.flatMap(rangeOf)])]
    .filter((scale) => scale >= low && scale <= high)
    .sort((a, b) => a - b);
  const stated = new Set(conjunctsOf(rule.filter).map(printFilter));
  return cuts.slice(1).flatMap((to, at) => {
    const from = cuts[at]!;
    const others = rivals
      .filter((rival) => rangeOf(rival)[0] <= from && rangeOf(rival)[1] >= to)
      .map((rival) => negate(rival.filter))
      .filter((other) => !stated.has(printFilter(other)));
    const filter = joinFilters('and', [rule.filter, ...others]);
    if (filter.kind === 'constant' && !filter.value) return [];
    return {
      ...rule,
      filter,
      minScale: from || undefined,
      maxScale: to < Infinity ? to : undefined,
    };
  });
}

function rangeOf({ minScale = 0, maxScale = Infinity }: Limits): [number, number] {
  return [minScale, maxScale];
}

function sharesScales(a: Limits, b: Limits): boolean {
  return (
    (a.minScale ?? 0) < (b.maxScale ?? Infinity) && (b.minScale ?? 0) < (a.maxScale ?? Infinity)
  );
}

function areApart(some: Demand[], others: Demand[]): boolean {
  return some.some((a) => others.some((b) => excludes(a, b)));
}

function conjunctsOf(filter: Filter): Filter[] {
  if (filter.kind === 'between') return conjunctsOf(spelledOut(filter));
  return filter.kind === 'and' ? filter.parts.flatMap(conjunctsOf) : [filter];
}

function demandsOf(filter: Filter, types: PropertyTypes): Demand[] {
  return conjunctsOf(filter).flatMap((part): Demand | [] => {
    if (part.kind !== 'in' && part.kind !== 'compare') return [];
    const [subject, operator, operands] =
      part.kind === 'in' ? [part.value, '=', part.list] : [part.left, part.operator, [part.right]];
    const domain = domainOf(subject, types);
    if (subject.kind !== 'property' || !domain || operator === '<>') return [];
    if (!operands.every((one) => one.kind === 'literal')) return [];
    const keys = operands.map(({ value }) => keyIn(domain, value));
    const property = subject.name;
    if (operator === '=') return { property, values: new Set(keys) };
    if (domain !== 'number' || String(Number(keys[0])) !== keys[0]) return [];
    const end = operator.startsWith('<') ? 'high' : 'low';
    return { property, [end]: [Number(keys[0]), operator.endsWith('=')] };
  });
}

function excludes(a: Demand, b: Demand): boolean {
  if (a.property !== b.property) return false;
  if (a.values && b.values) return ![...a.values].some((value) => b.values!.has(value));
  const [low, high] = [a.low ?? b.low, a.high ?? b.high];
  if (!low || !high) return false;
  return high[0] < low[0] || (high[0] === low[0] && !(low[1] && high[1]));
}
