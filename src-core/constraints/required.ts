import { checkIf, type Constraint } from './constraint';

export const required = {
  widens: (own, shared) => shared.required && !own.required,
  compare(from, to, note) {
    if (from.required === to.required) return;
    const isFilled = to.required && (to.rules.defaultTo ?? to.rules.default) !== undefined;
    const says = to.required ? 'becomes required' : 'becomes optional';
    const filling = isFilled ? '; where it is absent it gets its default' : '';
    note('required-changed', says + filling, checkIf(to.required && !isFilled));
  },
} satisfies Constraint;
