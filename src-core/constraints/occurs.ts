import type { ResolvedProperty } from '../model/resolve';
import { formatCount } from '../util/text';
import { checkIf, isAbove, type Constraint } from './constraint';
import { moveLimit } from './range';

const mostOf = ({ maxOccurs }: ResolvedProperty): number | undefined =>
  maxOccurs === 'unbounded' ? Infinity : maxOccurs;

export const occurs = {
  widens: (own, shared, key) =>
    key === 'minOccurs' ? isAbove(shared[key], own[key]) : isAbove(mostOf(own), mostOf(shared)),
  compare(from, to, note) {
    const needsMore = to.fewest > Math.max(from.fewest, 1);
    if (from.most === to.most && !needsMore && from.fewest <= Math.max(to.fewest, 1)) return;
    const most = to.most === Infinity ? 'any number of' : formatCount(to.most);
    const says = to.list ? `holds ${to.fewest} to ${most} values` : 'holds a single value';
    note('occurrences-changed', says, checkIf(needsMore || to.most < from.most));
  },
  violation: (property, verb, key) =>
    `${verb('has', 'have')} ${key === 'minOccurs' ? 'fewer' : 'more'} than ${property[key]} values in`,
  measure: (count) => count,
  loosen: (bound, _, key) => moveLimit(key, bound),
} satisfies Constraint<'minOccurs' | 'maxOccurs'>;
