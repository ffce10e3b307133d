import { VALUE_CONSTRAINTS } from '../../../src-core/constraints/table';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import { counted } from '../../../src-core/util/text';

/** The rules of a property in a few words, for its line in the grid. */
export function summariseRules(property: ResolvedProperty): string {
  const { geometry, references } = property;
  const dimensions = `${geometry?.z ? 'Z' : ''}${geometry?.m ? 'M' : ''}`;
  return [
    property.expression && `= ${property.expression.replaceAll('properties.', '')}`,
    references && `→ ${references.featureType}`,
    geometry && `${geometry.type} ${dimensions}`.trim(),
    geometry && (geometry.crs ?? (geometry.wkt ? 'custom CRS' : 'CRS unknown')),
    property.list && 'list',
    property.unique && 'unique',
    property.values && counted(property.values.length, 'code'),
    ...VALUE_CONSTRAINTS.map((constraint) => constraint.summary?.(property)),
    property.default !== undefined && `default ${property.default}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Why a property cannot be made optional here. */
export function requiredBecause(
  property: ResolvedProperty,
  type: ResolvedType | undefined,
): string | undefined {
  if (type?.primaryKey.includes(property.name) && type.properties.includes(property))
    return 'Part of the key, so always required.';
  return (property.minOccurs ?? 0) > 0 && !property.nillable
    ? 'It needs at least one value.'
    : undefined;
}

/** A share as a whole percentage that never rounds to none or all. */
export function percentage(part: number, whole: number): string {
  const share = whole === 0 ? 0 : (100 * part) / whole;
  if (share > 0 && share < 1) return '<1%';
  return share > 99 && share < 100 ? '>99%' : `${Math.round(share)}%`;
}
