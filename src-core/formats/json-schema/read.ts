// Reads JSON Schemas of GeoJSON features, of plain records, and those of OGC API Features Part 5.
import type { FeatureType, Property } from '../../model/project';
import { freeName } from '../../util/text';
import { listOf, objectOf, stringOf, type JsonObject } from '../json/document';
import { NameScope } from '../../targets/name-scope';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign, stemOf } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { takeRemarks } from '../../importing/remarks';
import { plainName } from './definitions';
import { readSchemaFiles } from './read-files';
import { constantOf, PropertyReader } from './read-property';
import { decoded, membersOf, optionsOf, Resolver, typesOf, type Flat } from './read-resolve';

const FEATURE_SCHEMA = 'https://geojson.org/schema/Feature.json';
const TIMELINE_ROLES = new Map([
  ['primary-instant', 'startTimeProperty'],
  ['primary-interval-start', 'startTimeProperty'],
  ['primary-interval-end', 'endTimeProperty'],
]);

export async function readJsonSchema(text: string, context: ReadContext): Promise<Design> {
  const { fileName } = context;
  const notes = new ImportNotes(fileName);
  const { root, targets } = await readSchemaFiles(text, context, notes);
  const resolver = new Resolver(targets, notes);
  const reader = new PropertyReader(resolver);

  let records = recordsIn(resolver.flatten(root), resolver);
  if (records.length === 0) {
    const inOpenApi = objectOf(root.get('components'))?.get('schemas');
    const definitions = root.get('$defs') ?? root.get('definitions') ?? inOpenApi;
    records = [...(objectOf(definitions) ?? [])].flatMap(([name, schema]) =>
      recordsIn({ ...resolver.flatten(schema), definition: { name, schema: root } }, resolver),
    );
  }
  if (records.length === 0)
    throw notes.refuse(undefined, 'it describes no object with "properties".');

  const names = new NameScope();
  const featureTypes = records.map((record) => {
    const name = names.claim(nameOf(record, fileName));
    const [title, description] = ['title', 'description'].map((key) =>
      stringOf(record.keywords.get(key)),
    );
    const properties = propertiesOf(record, name, resolver, reader);
    return notes.readAt(record.place, {
      name,
      title: title === name ? undefined : title,
      description,
      properties,
    });
  });
  for (const type of featureTypes) applyRoles(type, reader, notes);
  relate(featureTypes, reader, notes);
  for (const property of reader.keywords.keys()) takeRemarks(property);

  const about = optionsOf(root).length > 0 && !root.has('properties') ? root : undefined;
  const [title, description] = ['title', 'description'].map((key) => stringOf(about?.get(key)));
  return finishDesign(
    { title, description, propertyTypes: reader.propertyTypes, featureTypes },
    notes,
  );
}

/** The schemas that each describe one kind of feature, looking through lists and choices. */
function recordsIn(flat: Flat, resolver: Resolver, depth = 0): Flat[] {
  const members = membersOf(flat.keywords);
  const items = resolver.flatten(resolver.flatten(members.get('features')).keywords.get('items'));
  const isCollection =
    members.has('features') &&
    (isGeoJson(flat, 'FeatureCollection', resolver) ||
      isGeoJson(items, 'Feature', resolver) ||
      membersOf(items.keywords).has('properties'));
  if (!isCollection && objectOf(flat.keywords.get('properties'))) return [flat];
  if (depth > 4) return [];
  const inner = isCollection ? members.get('features') : flat.keywords.get('items');
  const nested = (inner === undefined ? optionsOf(flat.keywords) : [inner]).flatMap((schema) =>
    recordsIn(resolver.flatten(schema), resolver, depth + 1),
  );
  for (const { keywords } of isCollection ? nested : []) {
    // What a collection holds are features, even where their own schema does not say so.
    if (!membersOf(keywords).has('type')) keywords.set('$ref', FEATURE_SCHEMA);
  }
  // A list that has a title lends it to its unnamed items.
  const title = flat.keywords.get('title');
  if (title && nested.length === 1 && !nested[0]!.keywords.has('title'))
    nested[0]!.keywords.set('title', title);
  return nested;
}

/** It says so in its member "type", or builds on GeoJSON's own schema. */
function isGeoJson({ keywords }: Flat, type: string, resolver: Resolver): boolean {
  return (
    constantOf(resolver.flatten(membersOf(keywords).get('type'))) === type ||
    (stringOf(keywords.get('$ref')) ?? '').includes(`geojson.org/schema/${type}.json`)
  );
}

function nameOf({ keywords, definition }: Flat, fileName: string): string {
  const collection = /\/collections\/([^/]+)\/\w+(?:\?.*)?$/.exec(
    stringOf(keywords.get('$id')) ?? '',
  )?.[1];
  if (collection) return decoded(collection);
  const title = stringOf(keywords.get('title'));
  // The key of a definition is often the title with its awkward characters replaced.
  const key = definition?.name ?? '';
  const isPlainTitle = [key, key.replace(/_\d+$/, '')].includes(plainName(title ?? ''));
  return (isPlainTitle ? title : key) || title || stemOf(fileName);
}

function propertiesOf(
  record: Flat,
  name: string,
  resolver: Resolver,
  reader: PropertyReader,
): Property[] {
  const members = new Map(membersOf(record.keywords));
  const isFeature =
    isGeoJson(record, 'Feature', resolver) ||
    (members.has('geometry') &&
      resolver.flatten(members.get('properties')).keywords.has('properties'));
  const holder = isFeature ? resolver.flatten(members.get('properties')) : record;
  const rest = new Map(holder.keywords);
  const properties = reader.members(rest);
  reader.report(name, rest, holder);
  if (!isFeature) return properties;

  // GeoJSON's own schema gives every feature a geometry, which may be null.
  if (record.keywords.has('$ref') && !members.has('geometry')) members.set('geometry', new Map());
  const required = listOf(record.keywords.get('required'));
  const add = (key: string): Property => {
    const free = freeName(key, (one) => properties.some((property) => property.name === one));
    return reader.property(free, members.get(key), required.includes(key));
  };
  for (const key of members.keys()) {
    const types = typesOf(resolver.flatten(members.get(key)).keywords).join();
    if (key === 'id' && /^(?:string|integer)$/.test(types))
      properties.unshift({ ...add(key), unique: true });
    else if (key === 'geometry' && types !== 'null') {
      const shape = add(key);
      shape.geometry ??= { type: 'Geometry' };
      // GeoJSON is in WGS 84, unless the description says how this shape is.
      if (!shape.description?.includes(shape.geometry.type)) shape.geometry.crs = 'EPSG:4326';
      // First, so that it is the default geometry.
      properties.unshift(
        Object.assign(shape, { type: 'geometry', propertyType: undefined, properties: undefined }),
      );
    } else if (!/^(?:id|type|geometry|properties|bbox)$/.test(key)) {
      resolver.notes.lost(
        record.place,
        `The member "${key}" of ${name} is not among its properties; it is left out.`,
      );
    }
  }
  return properties;
}

function applyRoles(type: FeatureType, reader: PropertyReader, notes: ImportNotes): void {
  for (const property of type.properties) {
    const { name } = property;
    const role = stringOf(reader.keywords.get(property)?.get('x-ogc-role'));
    const timelineKey = TIMELINE_ROLES.get(role ?? '');
    if (role === 'id') type.primaryKey = [name];
    else if (timelineKey) type.timelineConfig = { ...type.timelineConfig, [timelineKey]: name };
    else if (role === 'primary-geometry') {
      if (property !== type.properties.find((one) => one.geometry)) type.defaultGeometry = name;
    } else if (role !== undefined && role !== 'reference') {
      notes.lost(notes.placeOf(property), `The role "${role}" of ${name} is left out.`);
    }
  }
}

function relate(types: FeatureType[], reader: PropertyReader, notes: ImportNotes): void {
  const keys = new Map(types.map(({ name, primaryKey }) => [name, primaryKey?.[0]]));
  for (const [property, keywords] of reader.keywords) {
    const featureType = collectionOf(keywords);
    if (featureType === undefined) continue;
    const key = keys.get(featureType);
    if (key !== undefined) property.references = { featureType, property: key };
    else {
      const message = `${property.name} points to ${featureType}, which is not in this file. Add the relation once it is imported.`;
      notes.lost(notes.placeOf(property), message);
    }
  }
}

function collectionOf(keywords: JsonObject): string | undefined {
  const id = keywords.get('x-ogc-collectionId');
  return Array.isArray(id) ? id.map(stringOf).join(' or ') : stringOf(id);
}
