import { applyChanges, type Change } from '../model/change';
import type { Project } from '../model/project';
import { resolveTypes } from '../model/resolve';
import type { Rule, Style } from '../model/style';
import { idOf } from '../editing/lookup';
import { defined, singleSymbolOf } from './effective';

/**
 * Deleting a property takes the rules that read it along. A type that has no rule left to draw its
 * shapes, or only the one for "Other", goes back to its single symbol.
 */
export function fallBackToSingleSymbol(before: Project, after: Project): Project {
  const styles = new Map(resolveTypes(before).map((type) => [idOf(type), type.declared.style]));
  const changes = resolveTypes(after).flatMap((type): Change[] => {
    const { style } = type.declared;
    const old = styles.get(idOf(type));
    if (!old || !style || style === old) return [];
    const isLost = shapeRulesOf(old).length > 0 && shapeRulesOf(style).length === 0;
    const passes = (style.passes ?? [])
      .map((pass) => ({ ...pass, rules: pass.rules.filter((rule) => isKept(rule, isLost)) }))
      .filter(({ rules }) => rules.length > 0);
    const own = (style.rules ?? []).filter((rule) => isKept(rule, isLost));
    // Beside other rules, such as labels, the single symbol has to be a rule too.
    if (isLost && own.length + passes.length > 0)
      own.unshift({ symbolizers: singleSymbolOf(type) });
    const value = defined({
      ...style,
      classification: isLost ? undefined : style.classification,
      rules: own.length > 0 ? own : undefined,
      passes: passes.length > 0 ? passes : undefined,
    });
    return [
      { path: `${type.path}/style`, value: Object.keys(value).length > 0 ? value : undefined },
    ];
  });
  return applyChanges(after, changes);
}

const drawsShapes = (rule: Rule): boolean => rule.symbolizers.some(({ kind }) => kind !== 'label');

function isKept(rule: Rule, isLost: boolean): boolean {
  return rule.symbolizers.length > 0 && !(isLost && drawsShapes(rule));
}

function shapeRulesOf({ rules = [], passes = [] }: Style): Rule[] {
  const all = [...rules, ...passes.flatMap((pass) => pass.rules)];
  return all.filter((rule) => !rule.else && drawsShapes(rule));
}
