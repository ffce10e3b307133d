import { tryCompile } from '../../values/expression/order';
import { applyChanges } from '../../model/change';
import { InputError } from '../../util/input-error';
import { child, isWithin, parentOf } from '../../model/pointer';
import type { FeatureType, Project, Property } from '../../model/project';
import { mentionsIn } from '../references';
import { findType, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { insertItems, propertyNamed, typeNamed, without, type Added } from '../lookup';
import { removals } from '../mentions';
import { inlined } from './reuse';

export interface Derivation {
  name: string;
  /** The properties that a computed one reads come along. */
  properties: string[];
  crs?: string;
}

/** Adds a type with some of another's properties, inherited ones too, on the same source. */
export function deriveType(project: Project, typeName: string, derivation: Derivation): Added {
  const base = typeNamed(project, typeName);
  const name = derivation.name.trim();
  if (name === '') throw new InputError('Give the new feature type a name.');
  if (findType(project, name))
    throw new InputError(`The name "${name}" is already in use. Choose another.`);

  const kept = withInputs(base, derivation.properties);
  // A part of a key or of a unique index does not identify a feature.
  const isWhole = (names: string[]): boolean =>
    names.length > 0 && names.every((one) => kept.has(one));
  const indexes = base.indexes.filter((index) => isWhole(index.properties));
  const properties = base.properties.filter((property) => kept.has(property.name));
  const isFirstGeometry = base.geometry === properties.find((one) => one.type === 'geometry');
  const type: FeatureType = {
    ...base.declared,
    name,
    primaryKey: isWhole(base.primaryKey) ? base.primaryKey : undefined,
    defaultGeometry: isFirstGeometry ? undefined : base.geometry?.name,
    properties: properties.map((property) => inCrs(project, property, derivation.crs)),
    indexes: indexes.length > 0 ? indexes.map((index) => without(index, ['name'])) : undefined,
  };
  const added = insertItems(project, '/featureTypes', [
    without(type, ['id', 'title', 'languages', 'abstract', 'extends', 'diagram', 'targetNames']),
  ]);

  const stale = mentionsIn(added.project)
    .filter(
      ({ path, owner, definition }) => !definition && owner === name && isWithin(path, added.path),
    )
    .map(({ path, dependant = path }) =>
      isWithin(path, child(added.path, 'legendExpr')) ? parentOf(path) : dependant,
    );
  return { ...added, project: applyChanges(added.project, removals(added.project, stale)) };
}

function withInputs(type: ResolvedType, names: string[]): Set<string> {
  const kept = new Set(names.map((name) => propertyNamed(type, name)));
  for (const { expression, subject } of kept) {
    const inputs = [subject, ...((expression && tryCompile(expression)?.properties) || [])];
    type.properties.filter(({ name }) => inputs.includes(name)).forEach((input) => kept.add(input));
  }
  return new Set([...kept].map(({ name }) => name));
}

function inCrs(project: Project, property: ResolvedProperty, crs: string | undefined): Property {
  if (crs === undefined || !property.geometry || property.geometry.crs === crs)
    return property.declared;
  // Another CRS is no narrowing of a shared type, so the property gets its own definition.
  return {
    ...inlined(project, property),
    geometry: { ...without(property.geometry, ['wkt']), crs },
  };
}
