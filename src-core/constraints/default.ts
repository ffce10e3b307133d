import type { Constraints } from '../model/project';
import { shown, type Constraint } from './constraint';

/** The value that a new feature starts with: a fixed one, or one that the database generates. */
export const defaultValue = {
  appliesTo: (type) => !['json', 'binary', 'geometry', 'object'].includes(type),
  compare(from, to, note) {
    if (Boolean(from.generated) !== Boolean(to.generated)) {
      note('generated-changed', `is ${to.generated ? 'now' : 'no longer'} made by the database`);
    }
    const initial = to.rules.defaultTo ?? to.rules.default;
    if ((from.rules.defaultTo ?? from.rules.default)?.toString() === initial?.toString()) return;
    const says =
      initial === undefined
        ? 'loses its default'
        : `defaults to ${to.rules.defaultTo ?? shown(initial)}`;
    note('default-changed', says);
  },
} satisfies Constraint;

/** The default of now or today. `defaultValue` compares it. */
export const clockDefault = {
  appliesTo: (type) => type === 'date' || type === 'datetime',
} satisfies Constraint;

/** The default of now or today in SQLite, as ISO 8601 text. */
export function sqliteClock(when: 'now' | 'today', { type, timeZone }: Constraints): string {
  if (type === 'date') return 'CURRENT_DATE';
  const time = when === 'now' ? '%H:%M:%f' : '00:00:00.000';
  return timeZone === false
    ? `(strftime('%Y-%m-%dT${time}', 'now', 'localtime'))`
    : `(strftime('%Y-%m-%dT${time}Z', 'now'))`;
}
