// Types that are embedded in GeoJSON get their shapes and ids from the reader that checks them.
import { addLayers } from '../../src-core/data/infer';
import { profileLayer } from '../../src-core/data/profile';
import { emptyProject } from '../../src-core/editing/edits/project';
import type { FeatureType, Project, Property, Source } from '../../src-core/model/project';
import { sourceFieldOf } from '../../src-core/model/resolve';
import { freeName } from '../../src-core/util/text';
import { openLayer } from './open';

/** `given.layer` names a type, as the file has only one layer. */
export async function fitToFeatures(project: Project, given: Source): Promise<Project> {
  if (!project.featureTypes.some(({ source }) => source)) return project;
  const { path, encoding, crs } = given;
  const source = { path, ...(encoding && { encoding }), ...(crs && { crs }) };
  const { store, typeName } = await openLayer(source);
  const profile = await profileLayer(store, typeName, { sampleRows: 0 }).finally(() =>
    store.close(),
  );
  const layer = { source, format: '', ...profile };
  const { properties } = addLayers(emptyProject(typeName), [layer], undefined).project
    .featureTypes[0]!;
  const hasShapes = profile.geometries.some(({ nulls }) => nulls < profile.count);
  const featureTypes = project.featureTypes.map((type) =>
    type.source ? { ...withFields(type, properties, hasShapes), source } : type,
  );
  return { ...project, featureTypes };
}

function withFields(type: FeatureType, fields: Property[], hasShapes: boolean): FeatureType {
  const shapes = fields.find(({ geometry }) => geometry)?.geometry;
  const drawn = type.properties.filter(({ geometry }) => geometry);
  const listed = type.properties.filter(({ geometry }) => !geometry);
  const read = new Set(listed.map(sourceFieldOf));
  const names = new Set(type.properties.map(({ name }) => name));
  const added = fields
    .filter(({ name, geometry }) => !geometry && !read.has(name))
    .map((field): Property => {
      const name = freeName(field.name, (other) => names.has(other));
      return name === field.name ? field : { ...field, name, from: field.name };
    });
  // Without any shape to go by, the drawing mode says more than the features do.
  const fitted = drawn.map((one) => (hasShapes ? { ...one, geometry: shapes } : one));
  const present = new Set(fields.map(({ name }) => name.toLowerCase()));
  // The import has said that no feature has these, and they are not fields that have gone.
  const withoutAbsentField = (one: Property): Property =>
    one.expression || present.has(sourceFieldOf(one).toLowerCase()) ? one : { ...one, from: '' };
  const isOrderNeeded = added.length > 0 && listed.length > 0 && !type.propertyOrder;
  return {
    ...type,
    properties: [...listed.map(withoutAbsentField), ...added, ...fitted],
    ...(isOrderNeeded && { propertyOrder: listed.map(({ name }) => name) }),
  };
}
