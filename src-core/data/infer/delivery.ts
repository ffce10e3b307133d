// Compares a newer delivery of a source with the type that is linked to the earlier one.
import { NON_SIZE_KEYS, SIZE_KEYS } from '../../constraints/table';
import { basename } from '../../util/path';
import { applyChanges, type Change } from '../../model/change';
import { addProperties } from '../../editing/edits/items';
import { typeNamed } from '../../editing/lookup';
import { isEqual } from '../../editing/edits/merge';
import { emptyProject } from '../../editing/edits/project';
import { effectiveEntry, entryOf, mappingOf } from '../../model/mapped-paths';
import { child } from '../../model/pointer';
import type { Project, Property, Source } from '../../model/project';
import {
  resolveTypes,
  sourceFieldOf,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { sourceFrom } from '../../model/sources';
import { counted, formatCount } from '../../util/text';
import { addLayers } from './index';
import type { LayerReport } from '../profile/report';

export interface Delivery {
  typeName: string;
  after: LayerReport;
  /** The earlier delivery, where it is still known. Without it no property is changed. */
  before?: LayerReport;
}

export interface UnreadField {
  property: Property;
  /** False where the user left it out of the design, or where that cannot be told. */
  isNew: boolean;
}

export interface DeliveryComparison {
  /** What differs, and what happens to the design because of it. */
  differences: string[];
  unread: UnreadField[];
  changes: Change[];
}

/** What an import takes from a source about one field. */
const INFERRED_KEYS = ['type', ...SIZE_KEYS, 'geometry'] as const;
const SHARE_OF_FIELDS = 0.5;

/** The type that a layer seems to be a newer delivery of: a like name, and mostly the same fields. */
export function earlierDeliveryOf(project: Project, layer: LayerReport): string | undefined {
  const fields = new Set(layer.fields.map(({ name }) => name));
  const alike = resolveTypes(project).filter((type) => {
    const read = readers(type).filter((property) => property.type !== 'geometry');
    const found = read.filter((property) => fields.has(sourceFieldOf(property)));
    return (
      type.source &&
      stemOf(type.source) === stemOf(layer.source) &&
      found.length >= read.length * SHARE_OF_FIELDS
    );
  });
  // zone1 and zone2 are alike too, and each is a delivery of its namesake.
  return (alike.find(({ source }) => nameOf(source!) === nameOf(layer.source)) ?? alike[0])?.name;
}

export function compareDelivery(
  project: Project,
  { typeName, before, after }: Delivery,
): DeliveryComparison {
  const type = typeNamed(project, typeName);
  const [earlier, later] = [before && inferred(before), inferred(after)];
  const differences: string[] = [];
  const changes: Change[] = [];
  if (before && before.count !== after.count) {
    differences.push(`${counted(after.count, 'row')} instead of ${formatCount(before.count)}.`);
  }

  const read = new Set<Property>();
  for (const property of readers(type)) {
    const [was, is] = [earlier && fieldOf(property, type, earlier), fieldOf(property, type, later)];
    if (is) read.add(is);
    if (!is && (was || !before)) {
      differences.push(
        `${sourceFieldOf(property)} is not in this delivery. The property ${property.name} is kept.`,
      );
    }
    if (!was || !is || INFERRED_KEYS.every((key) => isEqual(was[key], is[key]))) continue;

    const isUnedited =
      !property.inheritedFrom &&
      !type.locked &&
      !entryOf(type, property.name) &&
      INFERRED_KEYS.every((key) => isEqual(property.declared[key], was[key])) &&
      (was.type === is.type || !hasValueRules(property));
    const outcome = isUnedited
      ? `${property.name} follows.`
      : `Your design of ${property.name} is kept.`;
    differences.push(`${is.name} is now ${describe(is)} instead of ${describe(was)}. ${outcome}`);
    if (isUnedited)
      changes.push(
        ...INFERRED_KEYS.map((key) => ({ path: child(property.path, key), value: is[key] })),
      );
  }

  const unread = later
    .filter((field) => !read.has(field))
    .map((property) => ({
      property,
      isNew: !type.locked && (earlier?.every(({ name }) => name !== property.name) ?? false),
    }));
  return { differences, unread, changes };
}

/** Links the type to the delivery, and adds the named fields. Everything the user edited stays. */
export function applyDelivery(
  project: Project,
  delivery: Delivery,
  addedFields: string[],
  baseDir?: string,
): Project {
  const { path, source: earlier } = typeNamed(project, delivery.typeName);
  const { changes, unread } = compareDelivery(project, delivery);
  const source = sourceFrom(delivery.after.source, baseDir, project.connections);
  const linked = applyChanges(project, [
    ...changes,
    { path: child(path, 'source'), value: { ...source, ...mappingOf(earlier) } },
  ]);
  const added = unread
    .map(({ property }) => property)
    .filter(({ name }) => addedFields.includes(name));
  return added.length > 0
    ? addProperties(linked, child(path, 'properties'), added).project
    : linked;
}

/** The fields as an import would make them, each standing by itself. */
function inferred(layer: LayerReport): Property[] {
  const [type] = resolveTypes(addLayers(emptyProject('delivery'), [layer], undefined).project);
  return (type?.properties ?? []).map(({ declared, type: valueType, length, values }) => {
    const { propertyType, references, ...own } = declared;
    return propertyType === undefined
      ? own
      : { ...own, type: valueType, ...(length && { length }), ...(values && { values }) };
  });
}

/** The properties that read a field, each with the field that its mapping gives it. */
function readers(type: ResolvedType): ResolvedProperty[] {
  return type.properties.flatMap((property) => {
    const { from, value, expression } = effectiveEntry(type, property.name);
    if (expression || value !== undefined || from === '') return [];
    return from === property.from ? property : { ...property, from };
  });
}

function fieldOf(
  property: ResolvedProperty,
  type: ResolvedType,
  fields: Property[],
): Property | undefined {
  const wanted = sourceFieldOf(property);
  const named =
    fields.find(({ name }) => name === wanted) ??
    fields.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  return (
    named ??
    (property.path === type.geometry?.path
      ? fields.find((field) => field.type === 'geometry')
      : undefined)
  );
}

function hasValueRules(property: ResolvedProperty): boolean {
  const keys = [...NON_SIZE_KEYS, 'references', 'default'] as const;
  return keys.some((key) => property[key] !== undefined);
}

function describe({ type, length, precision, scale, geometry }: Property): string {
  if (geometry) {
    return `${geometry.type}${geometry.z ? 'Z' : ''}${geometry.m ? 'M' : ''} in ${geometry.crs ?? 'an unknown CRS'}`;
  }
  const size = length ?? (precision && `${precision},${scale ?? 0}`);
  return size ? `${type}(${size})` : String(type);
}

/** A name without the dates and version numbers that deliveries differ in. */
function stemOf(source: Source): string {
  return nameOf(source)
    .toLowerCase()
    .replace(/v?\d+|[^\p{L}]/gu, '');
}

function nameOf({ path, url, layer }: Source): string {
  return layer ?? basename(path ?? url ?? '').replace(/\.[^.]*$/, '');
}
