import { shown, type Constraint } from './constraint';

/** The value that a new feature starts with: a fixed one, or one that the database generates. */
export const defaultValue = {
  appliesTo: (type) => !['json', 'binary', 'geometry', 'object'].includes(type),
  compare(from, to, note) {
    if (Boolean(from.generated) !== Boolean(to.generated)) {
      note('generated-changed', `is ${to.generated ? 'now' : 'no longer'} made by the database`);
    }
    const initial = to.rules.default;
    if (from.rules.default?.toString() === initial?.toString()) return;
    const says = initial === undefined ? 'loses its default' : `defaults to ${shown(initial)}`;
    note('default-changed', says);
  },
} satisfies Constraint;
