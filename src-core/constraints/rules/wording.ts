import type { FeatureRule, SpatialRelation } from '../../model/rules';

const SPATIAL: Record<SpatialRelation, (other?: string) => string> = {
  'no-overlap': (other) => `shapes do not overlap ${other ?? 'each other'}`,
  'no-gaps': () => 'shapes leave no gaps between them',
  within: (other) => `each shape lies within ${other ?? 'another type'}`,
  'no-dangles': (other) => `each line ends on another line${other ? ` or on ${other}` : ''}`,
  'no-crossing': (other) => `lines do not cross ${other ?? 'each other'}`,
};

/** What a rule demands, without a full stop, such as "depth IS NOT NULL where kind = 'well'". */
export function demandOf({ check, list, spatial, of, tolerance, when }: FeatureRule): string {
  const demand = spatial
    ? SPATIAL[spatial](of) + (tolerance ? `, with a tolerance of ${tolerance}` : '')
    : list
      ? `${list.property} is one of the codes for its ${list.by}`
      : (check ?? '');
  return when?.trim() ? `${demand} where ${when}` : demand;
}

/** The analyst's own message, or else the demand. Without a full stop. */
export function ruleInWords(rule: FeatureRule): string {
  return rule.message?.trim().replace(/\.$/, '') || demandOf(rule);
}
