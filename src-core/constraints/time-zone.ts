import { checkIf, type Constraint } from './constraint';

/** Whether a date-time is a moment or a clock reading. */
export const timeZone = {
  appliesTo: (type) => type === 'datetime',
  widens: (own, shared) => shared.timeZone !== undefined && own.timeZone !== shared.timeZone,
  compare(from, to, note) {
    if (from.timeZone === to.timeZone || from.type !== 'datetime' || to.type !== 'datetime') return;
    const says = to.timeZone ? 'must have a time zone' : 'has no time zone';
    const isStated = to.timeZone !== undefined;
    note('time-zone-changed', isStated ? says : 'may have a time zone or none', checkIf(isStated));
  },
  violation: ({ timeZone }, verb) =>
    timeZone ? `${verb('lacks', 'lack')} a time zone in` : `${verb('has', 'have')} a time zone in`,
  removalName: () => 'time zone setting',
} satisfies Constraint;
