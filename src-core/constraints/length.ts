import type { ValueType } from '../model/project';
import { counted } from '../util/text';
import { lengthOf } from '../values/convert';
import { isAbove, type ValueConstraint } from './constraint';

const atMost = (length: number, type: ValueType): string =>
  `At most ${counted(length, type === 'binary' ? 'byte' : 'character')}.`;

export const length = {
  check: 'length',
  isSize: true,
  appliesTo: (type) => type === 'text' || type === 'binary',
  tests({ type, length }) {
    if (length === undefined) return [];
    const message = atMost(length, type);
    return [{ rule: 'length', message, allows: (value) => lengthOf(value, type) <= length }];
  },
  sql: ({ length }, value) => (length === undefined ? undefined : `${value.length} <= ${length}`),
  widens: (own, shared) => isAbove(own.length, shared.length),
  sentence: ({ length }, type) => (length === undefined ? undefined : atMost(length, type)),
  summary: ({ length }) => (length ? `length ${length}` : undefined),
  violation: ({ length }, verb) => `${verb('exceeds', 'exceed')} length ${length} in`,
  measure: lengthOf,
  loosen: (length) => ({ label: `Widen to ${length}`, limits: { length } }),
  removalName: () => 'length',
} satisfies ValueConstraint;
