import { applyChanges } from '../../model/change';
import { groupBy } from '../../util/group';
import { InputError } from '../../util/input-error';
import { entryPointer, propertiesByPath } from '../../model/mapped-paths';
import { child, parentOf, segmentsOf, valueAt, type Pointer } from '../../model/pointer';
import type {
  FeatureType,
  GeometrySpec,
  Named,
  Project,
  Property,
  PropertyType,
} from '../../model/project';
import { mentionsIn } from '../references';
import { resolveTypes, sourceFieldOf } from '../../model/resolve';
import { keyObstacle } from '../checks/structure';
import { insertItems, itemAt, replaceAt, without, type Added } from '../lookup';
import { removals } from '../mentions';

export type { Added };
export { setType } from './retype';

/** With null for `geometry` it is a plain table. */
export function addFeatureType(
  project: Project,
  name = 'feature_type',
  geometry: GeometrySpec | null = { type: 'Point', ...usualCrsOf(project) },
): Added {
  const type: FeatureType = {
    name,
    primaryKey: ['id'],
    properties: [
      { name: 'id', type: 'int32', required: true },
      ...(geometry ? [{ name: 'geom', type: 'geometry' as const, geometry }] : []),
    ],
  };
  return insertItems(project, '/featureTypes', [type]);
}

/** The CRS that most of the project's types have. */
export function usualCrsOf(project: Project): Pick<GeometrySpec, 'crs' | 'wkt'> {
  const specs = resolveTypes(project).flatMap((type) => type.geometry?.geometry ?? []);
  const known = specs.filter(({ crs, wkt }) => crs ?? wkt);
  const [commonest] = [...groupBy(known, ({ crs, wkt }) => crs ?? wkt).values()].sort(
    (a, b) => b.length - a.length,
  );
  const { crs, wkt } = commonest?.[0] ?? {};
  return without({ crs, wkt }, []);
}

export function addPropertyType(project: Project, kind: 'plain' | 'codeList'): Added {
  const type: PropertyType =
    kind === 'plain'
      ? { name: 'PropertyType', type: 'text' }
      : { name: 'CodeList', type: 'text', values: [] };
  return insertItems(project, '/propertyTypes', [type]);
}

/** Inserts into a list such as /featureTypes/0/properties. The path is that of the first. */
export function addProperties(
  project: Project,
  listPath: Pointer,
  properties: Property[],
  index?: number,
): Added {
  const owner = itemAt<Property>(project, parentOf(listPath));
  // Its own list would hide the nested properties that it has from its shared type.
  if (owner.propertyType !== undefined && !owner.properties) {
    throw new InputError(
      `"${owner.name}" is defined by the property type "${owner.propertyType}". Add the property there, or inline the type first.`,
    );
  }
  return insertItems(project, listPath, properties, index);
}

/** Puts a copy right after the item. */
export function duplicateItem(project: Project, path: Pointer): Added {
  const item = itemAt<FeatureType & Property>(project, path);
  const copy = without(item, ['id', 'diagram', 'targetNames']);
  if (path.includes('/properties/') && item.expression === undefined)
    copy.from = sourceFieldOf(item);
  // A database wants index names to be unique across its tables.
  if (item.indexes) copy.indexes = item.indexes.map((index) => without(index, ['name']));
  return insertItems(project, parentOf(path), [copy], indexOf(path) + 1);
}

/** Moves an item within its list; `toIndex` is where it ends up. */
export function moveItem(project: Project, path: Pointer, toIndex: number): Added {
  const item = itemAt(project, path);
  const listPath = parentOf(path);
  const list = (valueAt(project, listPath) as Named[]).filter(
    (_, index) => index !== indexOf(path),
  );
  const at = Math.max(0, Math.min(toIndex, list.length));
  if (at === indexOf(path)) return { project, path };
  list.splice(at, 0, item);
  return { project: replaceAt(project, listPath, list), path: child(listPath, at) };
}

/** Also takes the items out of keys, indexes, mappings and the like. Relations and expressions stay. */
export function removeItems(project: Project, paths: readonly Pointer[]): Project {
  paths.forEach((path) => itemAt(project, path));
  const removed = new Set(paths);
  const isRemoved = (path: Pointer = ''): boolean =>
    path !== '' && (removed.has(path) || isRemoved(parentOf(path)));
  const stale = mentionsIn(project).filter(
    ({ followsRemoval, definition, items, name }) =>
      followsRemoval &&
      isRemoved(definition) &&
      !items.some((twin) => twin.name === name && !isRemoved(twin.path)),
  );
  const dependants = stale.map(({ path, dependant }) => dependant ?? path);
  const entries = resolveTypes(project).flatMap((type) =>
    Object.keys(type.source?.mapping ?? {})
      .filter((path) => isRemoved(propertiesByPath(type).get(path)?.path))
      .map((path) => entryPointer(type, path)),
  );
  return applyChanges(project, removals(project, [...paths, ...dependants, ...entries]));
}

/** Adds a property, which may be inherited, to the primary key of a type, or takes it out. */
export function setKey(
  project: Project,
  propertyPath: Pointer,
  on: boolean,
  typePath: Pointer,
): Project {
  const type = resolveTypes(project).find((one) => one.path === typePath);
  const property = type?.properties.find((one) => one.path === propertyPath);
  if (!type || !property)
    throw new InputError('Only a top-level property of a feature type can be part of its key.');
  if (type.primaryKey.includes(property.name) === on) return project;
  const obstacle = on ? keyObstacle(property) : undefined;
  if (obstacle) throw new InputError(obstacle);

  const key = on
    ? [...type.primaryKey, property.name]
    : type.primaryKey.filter((name) => name !== property.name);
  if (key.length === 0 && !type.declared.primaryKey?.length) {
    throw new InputError(
      `"${type.name}" inherits its key from "${type.extends}". Change it there, or choose another key here first.`,
    );
  }
  return replaceAt(project, child(typePath, 'primaryKey'), key.length > 0 ? key : undefined);
}

function indexOf(path: Pointer): number {
  return Number(segmentsOf(path).at(-1));
}
