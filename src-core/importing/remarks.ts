// The exports put in words what their format has no construct for. This reads those words back.
import type { Property } from '../model/project';

export function takeRemarks(property: Property): void {
  const take = (sentence: string): RegExpExecArray | undefined => {
    const { description = '' } = property;
    const found = new RegExp(`(?:^|(?<=[.!?:。]) )${sentence}(?:\\.(?= |$)|$)`).exec(description);
    if (!found) return undefined;
    const rest =
      description.slice(0, found.index) + description.slice(found.index + found[0].length);
    property.description = rest.trim() || undefined;
    return found;
  };
  const { geometry, references, type } = property;
  if (geometry) {
    const code = '([A-Z][A-Z\\d_]*:\\w+)';
    const [, z, m, crs] = take(`${geometry.type}(?: (Z)?(M)?)?(?: in ${code})?`) ?? [];
    property.geometry = {
      ...geometry,
      crs: geometry.crs ?? crs ?? take(`CRS: ${code}`)?.[1],
      z: geometry.z ?? (z ? true : undefined),
      m: geometry.m ?? (m ? true : undefined),
    };
  }
  if (/^(?:int|float|decimal)/.test(type ?? '')) property.unit ??= take('Unit: ([^\\s.]+)')?.[1];
  if (references) {
    const sentence = `Refers to ${references.property} of ${references.featureType}`;
    take(sentence.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  }
}
