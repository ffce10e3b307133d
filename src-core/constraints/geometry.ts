import type { Constraint } from './constraint';

export const geometry = {
  appliesTo: (type) => type === 'geometry',
  widens({ geometry: own }, { geometry: shared }) {
    if (!own || !shared) return false;
    const fitsShape = ['Geometry', own.type, `Multi${own.type}`].includes(shared.type);
    return !fitsShape || (shared.crs !== undefined && own.crs !== shared.crs);
  },
} satisfies Constraint;
