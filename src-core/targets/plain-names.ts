import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { MappedName } from './target';

/** For a format that takes any name. `shape` is the property that GeoJSON calls "geometry". */
export function plainNames(type: ResolvedType, shape?: ResolvedProperty): MappedName[] {
  const featureType = type.name;
  const names: MappedName[] = [{ path: type.path, featureType, targetName: featureType }];
  const visit = (property: ResolvedProperty, prefix: string): void => {
    const name = prefix + property.name;
    const targetName = property === shape ? 'geometry' : property.name;
    names.push({ path: property.path, featureType, property: name, targetName });
    for (const nested of property.properties ?? []) visit(nested, `${name}.`);
  };
  for (const property of type.properties) visit(property, '');
  return names;
}
