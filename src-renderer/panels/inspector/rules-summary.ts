import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { counted } from '../../../src-core/util/text';

/** The rules of a property in a few words, for its line in the grid. */
export function summariseRules(property: ResolvedProperty): string {
  const { geometry, min, max, references } = property;
  const dimensions = `${geometry?.z ? 'Z' : ''}${geometry?.m ? 'M' : ''}`;
  return [
    property.expression && `= ${property.expression.replaceAll('properties.', '')}`,
    references && `→ ${references.featureType}`,
    geometry && `${geometry.type} ${dimensions}`.trim(),
    geometry && (geometry.crs ?? (geometry.wkt ? 'custom CRS' : 'CRS unknown')),
    property.list && 'list',
    property.unique && 'unique',
    property.values && counted(property.values.length, 'code'),
    property.length && `length ${property.length}`,
    property.precision && `${property.precision},${property.scale ?? 0} digits`,
    min !== undefined && max !== undefined && `${min} to ${max}`,
    min !== undefined && max === undefined && `≥ ${min}`,
    min === undefined && max !== undefined && `≤ ${max}`,
    property.pattern && 'pattern',
    property.default !== undefined && `default ${property.default}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** A share as a whole percentage that never rounds to none or all. */
export function percentage(part: number, whole: number): string {
  const share = whole === 0 ? 0 : (100 * part) / whole;
  if (share > 0 && share < 1) return '<1%';
  return share > 99 && share < 100 ? '>99%' : `${Math.round(share)}%`;
}
