import type { Scalar } from '../model/project';
import { isNumeric, isOrdered, VALUE_TYPES } from '../model/value-types';
import { compareValues, textOf } from '../values/convert';
import { checkIf, designValue, type Loosening, type ValueConstraint } from './constraint';

const KEYS = ['min', 'max'] as const;
/** `inward` is the sign of a comparison of an allowed value with the bound. */
const SIDES = {
  min: { inward: 1, operator: '>', name: 'minimum', end: 'lowest', limit: 'At least' },
  max: { inward: -1, operator: '<', name: 'maximum', end: 'highest', limit: 'At most' },
};

export const range = {
  check: 'range',
  appliesTo: isOrdered,
  tests: ({ type, ...bounds }) =>
    KEYS.flatMap((rule) => {
      const bound = designValue(bounds[rule], type);
      if (bound === null) return [];
      const { limit, inward } = SIDES[rule];
      const message = `${limit} ${textOf(bound)}.`;
      return { rule, message, allows: (value) => compareValues(value, bound, type) * inward >= 0 };
    }),
  sql(rules, { sql, literal, usesBetween, excludesBound }) {
    const keys = KEYS.filter((key) => rules[key] !== undefined);
    const bounds = keys.map((key) => literal(rules[key]!));
    if (usesBetween && keys.length === 2) return `${sql} BETWEEN ${bounds.join(' AND ')}`;
    const comparisons = keys.map(
      (key, at) => `${sql} ${SIDES[key].operator}${excludesBound?.(key) ? '' : '='} ${bounds[at]}`,
    );
    return comparisons.join(' AND ') || undefined;
  },
  widens(own, { type, ...shared }, key) {
    const [a, b] = [designValue(own[key], type), designValue(shared[key], type)];
    return a !== null && b !== null && compareValues(a, b, type) * SIDES[key].inward < 0;
  },
  compare(from, to, note) {
    const areComparable = from.type === to.type || (isNumeric(from.type) && isNumeric(to.type));
    const type = isNumeric(to.type) ? 'decimal' : to.type;
    for (const key of KEYS) {
      const [before, after] = [from.rules[key], to.rules[key]];
      const { end, inward } = SIDES[key];
      if (after === undefined) {
        if (before !== undefined) note('range-changed', `has no ${end} value any more`);
        continue;
      }
      const tightening =
        before === undefined || !areComparable ? 1 : compareValues(after, before, type) * inward;
      if (tightening === 0) continue;
      note('range-changed', `has ${after} as its ${end} value`, checkIf(tightening > 0));
    }
  },
  sentence({ min, max }, type) {
    const isTime = VALUE_TYPES[type].family === 'temporal';
    if (min !== undefined && max !== undefined) return `From ${min} to ${max}.`;
    if (min !== undefined) return `${min} or ${isTime ? 'later' : 'more'}.`;
    return max === undefined ? undefined : `${max} or ${isTime ? 'earlier' : 'less'}.`;
  },
  summary({ min, max }) {
    if (min === undefined) return max === undefined ? undefined : `≤ ${max}`;
    return max === undefined ? `≥ ${min}` : `${min} to ${max}`;
  },
  violation: (property, verb, key) =>
    `${verb('is', 'are')} ${key === 'min' ? 'below' : 'above'} the ${SIDES[key].name} ${property[key]} in`,
  measure: (value) => value,
  loosen: (bound, _, key) => moveLimit(key, bound),
  removalName: (key) => SIDES[key].name,
} satisfies ValueConstraint<'min' | 'max'>;

export function moveLimit(key: `${'min' | 'max'}${'' | 'Occurs'}`, bound: Scalar): Loosening {
  const action = key.startsWith('min') ? 'Lower the minimum' : 'Raise the maximum';
  return { label: `${action} to ${bound}`, limits: { [key]: bound } };
}
