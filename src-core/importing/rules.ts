import type { FeatureType } from '../model/project';
import { freeName } from '../util/text';
import { joinFilters, printFilter, type Filter } from '../values/cql';

/** Adds the parts of a table's check that no single property can say, as one rule. */
export function addImportedRule(
  table: Pick<FeatureType, 'name' | 'rules' | 'notKept'>,
  name: string | undefined,
  parts: Filter[],
): void {
  if (parts.length === 0) return;
  const rules = (table.rules ??= []);
  const isTaken = (one: string): boolean => rules.some((rule) => rule.name === one);
  const check = printFilter(joinFilters('and', parts));
  rules.push({ name: freeName(name || `${table.name}_check`, isTaken), check });
  // Even an empty list tells a publish that a rule which is absent was removed on purpose.
  table.notKept ??= [];
}
