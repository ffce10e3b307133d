import { isNumeric } from '../model/value-types';
import { checkIf, type Constraint } from './constraint';

export const unit = {
  appliesTo: isNumeric,
  compare(from, to, note) {
    if (from.unit === to.unit) return;
    const says = to.unit ? `is in ${to.unit}; its values are not converted` : 'loses its unit';
    note('unit-changed', says, checkIf(Boolean(from.unit && to.unit)));
  },
} satisfies Constraint;
