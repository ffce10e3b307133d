import { areSame, memoize } from '../util/memoize';
import { child, type Pointer } from './pointer';
import type { FeatureType, Index, Project, Property, PropertyType, ValueType } from './project';
import type { FeatureRule } from './rules';

/** A property with its shared property type filled in. */
export interface ResolvedProperty extends Omit<Property, 'properties'> {
  type: ValueType;
  /** Also true for a part of the primary key and for minOccurs above 0, unless it may be nil. */
  required: boolean;
  /** Holds a list of values: maxOccurs is above 1. */
  list: boolean;
  properties?: ResolvedProperty[];
  /** The property as it is written, and where. */
  declared: Property;
  path: Pointer;
  /** Where the shared property type is written. */
  sharedPath?: Pointer;
  /** The name of the supertype that declares the property. */
  inheritedFrom?: string;
}

/** A rule, with where it is written. */
export interface ResolvedRule extends FeatureRule {
  declared: FeatureRule;
  path: Pointer;
  /** The name of the supertype that declares the rule. */
  inheritedFrom?: string;
}

/** A feature type with inherited properties first, and its key, indexes and rules inherited too. */
export interface ResolvedType extends Omit<FeatureType, 'properties' | 'rules'> {
  properties: ResolvedProperty[];
  primaryKey: string[];
  indexes: Index[];
  rules?: ResolvedRule[];
  /** The default geometry. */
  geometry?: ResolvedProperty;
  declared: FeatureType;
  path: Pointer;
}

interface Located<T> {
  item: T;
  path: Pointer;
}

type SharedTypes = Map<string, Located<PropertyType>>;

const resolvedProjects = new WeakMap<Project, ResolvedType[]>();
/** A type that an edit leaves alone resolves to the same object, which other caches rely on. */
const resolvedTypes = new WeakMap<FeatureType, { inputs: unknown[]; type: ResolvedType }>();
const plainProperties = new WeakMap<Property, ResolvedProperty>();

/** Never throws: dangling names and cycles are cut short here and reported by the design checks. */
export function resolveTypes(project: Project): ResolvedType[] {
  let resolved = resolvedProjects.get(project);
  if (!resolved) {
    const shared = byName(locate(project.propertyTypes ?? [], '/propertyTypes'));
    const types = locate(project.featureTypes, '/featureTypes');
    const typesByName = byName(types);
    resolved = types.map((located) => {
      const lineage = lineageOf(located, typesByName);
      const inputs = [project.propertyTypes, ...lineage.flatMap(({ item, path }) => [item, path])];
      const known = resolvedTypes.get(located.item);
      if (known && areSame(known.inputs, inputs)) return known.type;
      const type = resolveType(lineage, located, shared);
      resolvedTypes.set(located.item, { inputs, type });
      return type;
    });
    resolvedProjects.set(project, resolved);
  }
  return resolved;
}

export function findType(project: Project, name: string): ResolvedType | undefined {
  return resolvedByName(project).get(name);
}

// Reversed, so that the first of two equal names wins.
const resolvedByName = memoize(
  (project: Project) =>
    new Map(
      resolveTypes(project)
        .map((type) => [type.name, type] as const)
        .reverse(),
    ),
);

/** The shared property types, each as a property that uses it unchanged would be. */
export function resolvePropertyTypes(project: Project): ResolvedProperty[] {
  const located = locate(project.propertyTypes ?? [], '/propertyTypes');
  const shared = byName(located);
  return located.map((entry) => resolveProperty(entry, shared, [entry.item.name]));
}

/** The field of the source that a property reads. */
export function sourceFieldOf(property: Pick<Property, 'from' | 'id' | 'name'>): string {
  return property.from ?? property.id ?? property.name;
}

/** Where a key of a property takes its value from: the property, or else its shared type. */
export function pathOfKey(property: ResolvedProperty, key: keyof Property): Pointer {
  const isShared = property.declared[key] === undefined && property[key] !== undefined;
  return child(isShared ? (property.sharedPath ?? property.path) : property.path, key);
}

function locate<T>(items: T[], listPath: Pointer): Located<T>[] {
  return items.map((item, index) => ({ item, path: `${listPath}/${index}` }));
}

function byName<T extends { name: string }>(entries: Located<T>[]): Map<string, Located<T>> {
  // Reversed, so that the first of two equal names wins.
  return new Map(entries.map((entry) => [entry.item.name, entry] as const).reverse());
}

/** The type and its supertypes, the most general first. */
function lineageOf(
  type: Located<FeatureType>,
  types: Map<string, Located<FeatureType>>,
): Located<FeatureType>[] {
  const lineage = new Set<Located<FeatureType>>();
  let current: Located<FeatureType> | undefined = type;
  while (current && !lineage.has(current)) {
    lineage.add(current);
    current = current.item.extends === undefined ? undefined : types.get(current.item.extends);
  }
  return [...lineage].reverse();
}

function resolveType(
  lineage: Located<FeatureType>[],
  type: Located<FeatureType>,
  shared: SharedTypes,
): ResolvedType {
  const nearestFirst = lineage.map(({ item }) => item).reverse();
  const primaryKey = nearestFirst.find((item) => item.primaryKey?.length)?.primaryKey ?? [];
  const defaultGeometry = nearestFirst.find((item) => item.defaultGeometry)?.defaultGeometry;

  const properties = lineage.flatMap((owner) =>
    locate(owner.item.properties, `${owner.path}/properties`).map((entry) => {
      const isKey = primaryKey.includes(entry.item.name);
      if (owner === type) return ownProperty(entry, shared, isKey);
      return { ...ownProperty(entry, shared, isKey), inheritedFrom: owner.item.name };
    }),
  );
  const geometries = properties.filter((property) => property.type === 'geometry');

  const rules = lineage.flatMap((owner) =>
    locate(owner.item.rules ?? [], `${owner.path}/rules`).map(({ item, path }): ResolvedRule => {
      const inheritedFrom = owner === type ? undefined : owner.item.name;
      return { ...item, declared: item, path, inheritedFrom };
    }),
  );

  return {
    ...(type.item as Omit<FeatureType, 'rules'>),
    ...(rules.length > 0 && { rules }),
    properties,
    primaryKey,
    indexes: lineage.flatMap(({ item }) => item.indexes ?? []),
    ...(lineage.some(({ item }) => item.foreignKeys) && {
      foreignKeys: lineage.flatMap(({ item }) => item.foreignKeys ?? []),
    }),
    geometry: geometries.find((property) => property.name === defaultGeometry) ?? geometries[0],
    declared: type.item,
    path: type.path,
  };
}

/** A property that an edit leaves alone stays the same object, so its line is not drawn again. */
function ownProperty(
  entry: Located<Property>,
  shared: SharedTypes,
  isKey: boolean,
): ResolvedProperty {
  const known = plainProperties.get(entry.item);
  if (known?.path === entry.path && !isKey) return known;
  const property = resolveProperty(entry, shared, []);
  if (isKey) return { ...property, required: true };
  const { propertyType, properties } = entry.item;
  if (propertyType === undefined && !properties) plainProperties.set(entry.item, property);
  return property;
}

/** `enclosing` names the shared types being expanded, so one that contains itself ends. */
function resolveProperty(
  { item, path }: Located<Property>,
  sharedTypes: SharedTypes,
  enclosing: string[],
): ResolvedProperty {
  const sharedName = item.propertyType;
  const shared =
    sharedName === undefined || enclosing.includes(sharedName)
      ? undefined
      : sharedTypes.get(sharedName);
  const { properties: nested, ...merged } = shared
    ? { ...shared.item, id: undefined, ...item }
    : item;

  const resolved: ResolvedProperty = {
    ...merged,
    type: merged.type ?? (merged.geometry ? 'geometry' : nested ? 'object' : 'text'),
    required: (merged.required ?? false) || ((merged.minOccurs ?? 0) > 0 && !merged.nillable),
    list: merged.maxOccurs === 'unbounded' || (merged.maxOccurs ?? 1) > 1,
    declared: item,
    path,
    sharedPath: shared?.path,
  };
  if (nested) {
    const fromShared = shared && !item.properties;
    const inside = fromShared ? [...enclosing, shared.item.name] : enclosing;
    resolved.properties = locate(nested, `${fromShared ? shared.path : path}/properties`).map(
      (entry) => resolveProperty(entry, sharedTypes, inside),
    );
  }
  return resolved;
}
