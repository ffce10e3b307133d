import { designValue, shown } from '../../constraints/constraint';
import { bindRule } from '../../constraints/rules';
import { UnknownPropertyError } from '../../constraints/rules/bind';
import { propertiesIn } from '../../constraints/rules/condition';
import type { Diagnostic } from '../../model/diagnostic';
import type { Project, Scalar } from '../../model/project';
import { resolveTypes, type ResolvedRule, type ResolvedType } from '../../model/resolve';
import { memoize } from '../../util/memoize';
import { freeName } from '../../util/text';
import { FilterError } from '../../values/cql/tokens';
import { error, fix, warning } from './finding';

/** Names that dangle are reported with all other names. */
export function badRules(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(faultsOfRules);
}

const faultsOfRules = memoize((type: ResolvedType): Diagnostic[] => {
  const rules = type.rules ?? [];
  return rules.flatMap((rule, index) => {
    if (rule.inheritedFrom !== undefined) return [];
    const found = faultsOf(rule, type);
    if (rules.findIndex(({ name }) => name === rule.name) < index) {
      const path = `${rule.path}/name`;
      const free = freeName(rule.name, (one) => rules.some(({ name }) => name === one));
      const message = `${type.name} has another rule called "${rule.name}".`;
      found.push(error('duplicate-name', path, message, fix(`Rename it to ${free}`, path, free)));
    }
    return found;
  });
});

function faultsOf(rule: ResolvedRule, type: ResolvedType): Diagnostic[] {
  const { name, path } = rule;
  const subject = `The rule "${name}"`;
  const kinds = (['check', 'list', 'spatial'] as const).filter((key) => rule[key] !== undefined);
  if (kinds.length > 1)
    return [
      error(
        'bad-rule',
        path,
        `${subject} has both "${kinds[0]}" and "${kinds[1]}". Make it two rules.`,
      ),
    ];
  if (kinds.length === 0 || rule.check?.trim() === '') {
    const message = `${subject} demands nothing. Give it a check, a list or a spatial relation.`;
    return [warning('empty-rule', path, message, fix('Remove the rule', path))];
  }
  const unused = (['of', 'tolerance'] as const)
    .filter((key) => !rule.spatial && rule[key] !== undefined)
    .map((key) => {
      const message = `${subject} is not spatial, so its "${key}" does nothing.`;
      return warning('bad-rule', `${path}/${key}`, message, fix('Remove it', `${path}/${key}`));
    });

  const bound = bindRule(rule, type.properties);
  if ('error' in bound) {
    if (bound.error instanceof UnknownPropertyError) return unused;
    const verb = bound.error instanceof FilterError ? 'read' : 'used';
    return [
      error(
        'bad-rule',
        `${path}/${bound.key}`,
        `${subject} cannot be ${verb}. ${bound.error.message}`,
      ),
    ];
  }
  if (!rule.spatial && !rule.list && propertiesIn(bound.condition).length === 0) {
    const message = `${subject} names no property, so it is not checked. Only text goes in 'single' quotes.`;
    return [warning('empty-rule', `${path}/check`, message)];
  }
  return [...unused, ...listFaults(rule, type)];
}

function listFaults({ name, path, list }: ResolvedRule, type: ResolvedType): Diagnostic[] {
  if (!list) return [];
  if (list.property === list.by)
    return [
      error('bad-rule', `${path}/list/by`, `In the rule "${name}", ${list.by} depends on itself.`),
    ];
  const strangersIn = (
    owner: string,
  ): ((value: Scalar, at: string, item: string) => Diagnostic[]) => {
    const { values, type: valueType } = type.properties.find((one) => one.name === owner)!;
    const codes = new Set(values?.map(({ value }) => designValue(value, valueType)));
    return (value, at, item) => {
      if (codes.size === 0 || codes.has(designValue(value, valueType))) return [];
      const message = `The rule "${name}" lists ${shown(value)}, which is not a code of ${owner}.`;
      return [warning('unknown-code', at, message, fix('Remove it from the rule', item))];
    };
  };
  const [ofParent, ofChild] = [strangersIn(list.by), strangersIn(list.property)];
  const seen = new Set<string>();
  return list.cases.flatMap(({ when, values }, index) => {
    const at = `${path}/list/cases/${index}`;
    const isRepeated = seen.size === seen.add(String(when)).size;
    const message = `The rule "${name}" has two lists for ${shown(when)}. Join them.`;
    return [
      ...(isRepeated
        ? [error('bad-rule', `${at}/when`, message)]
        : ofParent(when, `${at}/when`, at)),
      ...values.flatMap((value, place) =>
        ofChild(value, `${at}/values/${place}`, `${at}/values/${place}`),
      ),
    ];
  });
}
