// How the rules of two versions of a type differ.
import { bindRule } from '../constraints/rules';
import { demandsOf } from '../constraints/rules/condition';
import { demandOf } from '../constraints/rules/wording';
import type { ResolvedProperty, ResolvedRule, ResolvedType } from '../model/resolve';
import type { Difference } from './comparison';
import type { Successors } from './keys';
import { alike, pairUp, unpaired } from './pairing';

export function compareRules(
  older: ResolvedType,
  newer: ResolvedType,
  successors: Successors,
): Difference[] {
  if (!older.rules && !newer.rules) return [];
  const typeNames = new Map(
    [...successors.types].map(([before, after]) => [before.name, after.name]),
  );
  const [before, after] = [older, newer].map((type) =>
    (type.rules ?? []).map((rule) => {
      const nameOf = (property: ResolvedProperty): string | undefined =>
        type === newer ? property.name : successors.properties.get(property)?.name;
      const of = type === newer ? rule.of : (typeNames.get(rule.of ?? '') ?? rule.of);
      return {
        rule,
        meaning: JSON.stringify([
          meaningOf(rule, type, nameOf),
          rule.spatial,
          of,
          rule.tolerance ?? 0,
        ]),
      };
    }),
  );
  type Entry = { rule: ResolvedRule; meaning: string };
  const pairs = pairUp<Entry>(
    before!,
    after!,
    alike(({ rule, meaning }) => meaning + rule.name),
    alike(({ meaning }) => meaning),
    alike(({ rule }) => rule.name),
  );

  const changes = after!.flatMap((entry): Difference[] => {
    const { rule, meaning } = entry;
    const was = pairs.get(entry);
    const isEnforced = rule.severity !== 'warning';
    const note = (kind: string, says: string, isTighter = false): Difference[] => [
      {
        kind,
        message: `The rule "${rule.name}" ${says}.`,
        risk: isTighter && isEnforced ? 'needs-check' : 'safe',
        path: rule.path,
      },
    ];
    if (!was) return note('rule-added', `is new: ${demandOf(rule)}`, true);
    if (was.meaning !== meaning)
      return note('rule-changed', `now demands that ${demandOf(rule)}`, true);
    if (isEnforced === (was.rule.severity === 'warning'))
      return note('rule-changed', `is now ${isEnforced ? 'an error' : 'a warning'}`, true);
    if (was.rule.name !== rule.name) return note('rule-renamed', `was called "${was.rule.name}"`);
    return was.rule.message === rule.message ? [] : note('described', 'has another message');
  });
  const dropped = unpaired(before!, pairs).map(({ rule }): Difference => {
    return {
      kind: 'rule-dropped',
      message: `The rule "${rule.name}" is dropped.`,
      risk: 'safe',
      path: newer.path,
    };
  });
  return [...changes, ...dropped];
}

function meaningOf(
  rule: ResolvedRule,
  { properties }: ResolvedType,
  nameOf: (property: ResolvedProperty) => string | undefined,
): unknown {
  const bound = bindRule(rule, properties);
  if ('error' in bound) return [rule.when, rule.check, rule.list];
  return demandsOf((rule.spatial && bound.when) || bound.condition, nameOf);
}
