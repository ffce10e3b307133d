import { checkIf, type ValueConstraint } from './constraint';

export function hasTimeZone(iso: string): boolean {
  return iso.endsWith('Z') || (iso.at(-3) === ':' && '+-'.includes(iso.at(-6)!));
}

const sentenceFor = (isZoned: boolean): string => `${isZoned ? 'With' : 'Without'} a time zone.`;

/** Whether a date-time is a moment or a clock reading. */
export const timeZone = {
  appliesTo: (type) => type === 'datetime',
  check: 'zone',
  tests({ timeZone }) {
    if (timeZone === undefined) return [];
    const message = sentenceFor(timeZone);
    return [
      { rule: 'timeZone', message, allows: (value) => hasTimeZone(value as string) === timeZone },
    ];
  },
  // The type of the column says it.
  sql: () => undefined,
  sentence: ({ timeZone }) => (timeZone === undefined ? undefined : sentenceFor(timeZone)),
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
} satisfies ValueConstraint;
