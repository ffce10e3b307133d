// The aspects of a column that a check or a type can state, and which of them an edit changes.
import { crsOf } from '../../compare/value-type';
import type { Constraints } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import type { CheckPart } from './migration';

/** Each with its value, and the rule by which a plan checks it. */
const ASPECTS = {
  type: { rule: 'type', of: ({ type }) => type },
  required: { rule: undefined, of: ({ required }) => required || undefined },
  length: { rule: 'length', of: ({ length }) => length },
  precision: { rule: 'digits', of: ({ precision }) => precision },
  scale: { rule: 'digits', of: ({ scale }) => scale },
  min: { rule: 'range', of: ({ min }) => min },
  max: { rule: 'range', of: ({ max }) => max },
  pattern: { rule: 'pattern', of: ({ pattern }) => pattern },
  values: {
    rule: 'values',
    of: ({ values }) => values && JSON.stringify(values.map(({ value }) => String(value)).sort()),
  },
  minOccurs: { rule: 'count', of: ({ minOccurs }) => minOccurs || undefined },
  maxOccurs: { rule: 'count', of: ({ maxOccurs }) => maxOccurs },
  kind: { rule: undefined, of: ({ geometry }) => geometry?.type },
  crs: { rule: 'srid', of: ({ geometry }) => geometry && crsOf(geometry) },
  axes: { rule: undefined, of: ({ geometry }) => `${!!geometry?.z} ${!!geometry?.m}` },
  valid: { rule: 'valid', of: ({ geometry }) => geometry?.valid || undefined },
} satisfies Record<
  string,
  { rule: string | undefined; of(property: Constraints): string | number | boolean | undefined }
>;

export type Aspect = keyof typeof ASPECTS;

export function differingAspects(older: Constraints, newer: Constraints): Aspect[] {
  return (Object.keys(ASPECTS) as Aspect[]).filter(
    (aspect) => ASPECTS[aspect].of(older)?.toString() !== ASPECTS[aspect].of(newer)?.toString(),
  );
}

export function rulesOfAspects(aspects: Iterable<Aspect>): string[] {
  return [...aspects].flatMap((aspect) => ASPECTS[aspect].rule ?? []);
}

/** Whether a part of a check has to go, as it says the old value of something that changes. */
export function isOutdated(part: CheckPart, column: string, changed: ReadonlySet<Aspect>): boolean {
  const rules = part.isExact ? rulesOfAspects(changed) : [];
  return part.states.some(
    (one) =>
      one.column === column &&
      (changed.has(one.aspect) || rules.includes(ASPECTS[one.aspect].rule ?? '')),
  );
}

/** What an edit changes, and whatever else an outdated part said, which has to be said anew. */
export function aspectsToRestate(
  column: string,
  older: Constraints,
  newer: Constraints,
  parts: CheckPart[],
): Set<Aspect> {
  const changed = new Set(differingAspects(older, newer));
  const areNumbers = [older, newer].every(({ type = 'text' }) => isNumeric(type));
  const isOtherKind = changed.has('type') && !areNumbers;
  for (const part of parts) {
    if (!isOtherKind && !isOutdated(part, column, changed)) continue;
    for (const one of part.states) if (one.column === column) changed.add(one.aspect);
  }
  return changed;
}
