// Turns profiled layers into feature types that every row fits.
import { idOf } from '../../editing/lookup';
import type { Diagnostic } from '../../model/diagnostic';
import type {
  FeatureType,
  Named,
  Project,
  Property,
  PropertyType,
  Source,
} from '../../model/project';
import { sourceFieldOf } from '../../model/resolve';
import { sourceFrom } from '../../model/sources';
import { SIZE_KEYS, takesConstraint } from '../../constraints/table';
import { freeName } from '../../util/text';
import { linkLayers } from './link-layers';
import { widerGeometryType } from '../profile/geometry';
import type { FieldProfile, LayerReport } from '../profile/report';
import { bindRule } from '../../constraints/rules';
import type { ResolvedProperty } from '../../model/resolve';
import type { FeatureRule } from '../../model/rules';

/** The most digits that PostgreSQL lets a numeric column declare. */
const MOST_PRECISION = 1000;

/**
 * Adds one feature type for each layer. Without `baseDir`, source paths stay absolute.
 * The diagnostics name the relations that could not be kept.
 */
export function addLayers(
  project: Project,
  layers: LayerReport[],
  baseDir: string | undefined,
): { project: Project; typeNames: string[]; diagnostics: Diagnostic[] } {
  const featureTypes = [...project.featureTypes];
  const propertyTypes = [...(project.propertyTypes ?? [])];
  let { namespace } = project;
  const typeNames = layers.map((layer) => {
    const sharedNames = new Map(
      layer.schema.propertyTypes?.map((shared) => [shared.name, share(shared, propertyTypes)]),
    );
    const type = featureTypeOf(
      layer,
      sharedNames,
      sourceFrom(layer.source, baseDir, project.connections),
    );
    // Tables of one database may differ only in letter case, and have to keep their names.
    const { connection } = type.source!;
    const rivals = featureTypes.filter(
      (one) =>
        !connection ||
        one.source?.connection !== connection ||
        idOf(one) === idOf(type) ||
        one.name === type.name,
    );
    const name = freeAmong(type.name, rivals);
    if (type.id !== undefined && freeAmong(type.id, featureTypes) !== type.id) delete type.id;
    const { xml, namespace: own } = layer.schema.design?.type ?? {};
    if (xml) {
      type.xml = { ...xml, schema: sourceFrom({ path: xml.schema }, baseDir).path! };
      if (featureTypes.length === 0) namespace ??= own;
      if (own && own.uri !== namespace?.uri) type.namespace = own;
    }
    featureTypes.push({ ...type, name });
    return name;
  });
  const added = { ...project, ...(propertyTypes.length > 0 && { propertyTypes }), featureTypes };
  if (namespace) added.namespace = namespace;
  const exports = layers.find(({ schema }) => schema.design?.exports)?.schema.design?.exports;
  if (exports && project.featureTypes.length === 0)
    added.exports = { ...exports, ...added.exports };
  const layerNames = layers.map(({ schema }) => schema.name);
  return { ...linkLayers(added, layerNames), typeNames };
}

/** Letter case does not set names apart, because most targets fold it. */
function freeAmong(wanted: string, items: readonly Named[]): string {
  const taken = new Set(
    items.flatMap(({ name, id = name }) => [name, id]).map((name) => name.toLowerCase()),
  );
  return freeName(wanted, (name) => taken.has(name.toLowerCase()));
}

/** Adds a property type unless an equal one is there, and returns its name in the project. */
function share(shared: PropertyType, propertyTypes: PropertyType[]): string {
  const contentOf = (type: PropertyType): string => {
    const entries = Object.entries(type).filter(([key]) => key !== 'name' && key !== 'id');
    return JSON.stringify(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  const equal = propertyTypes.find(
    (other) => other.name.startsWith(shared.name) && contentOf(other) === contentOf(shared),
  );
  if (equal) return equal.name;
  const name = freeAmong(shared.name, propertyTypes);
  propertyTypes.push({ ...shared, name });
  return name;
}

function featureTypeOf(
  layer: LayerReport,
  sharedNames: Map<string, string>,
  source: Source,
): FeatureType {
  const stated = layer.schema.design?.type;
  const { name, title, description, primaryKey, indexes, rules } = stated ?? layer.schema;
  const {
    isFixed,
    extends: parent,
    foreignKeys,
    readOnly,
    notKept,
  } = { ...layer.schema, ...stated };
  const fields = new Map(layer.fields.map((field) => [field.name, field]));
  const columns = new Set(layer.schema.properties.map((column) => column.name));
  const properties = (stated ?? layer.schema).properties.map((declared) => {
    const property = { ...declared };
    const column =
      stated && columns.has(sourceFieldOf(property)) ? sourceFieldOf(property) : property.name;
    const field = fields.get(column);
    const shapes = layer.geometries.find((geometry) => geometry.name === column);
    const shared = layer.schema.propertyTypes?.find((one) => one.name === property.propertyType);
    if (shared) property.propertyType = sharedNames.get(shared.name);
    if (field && !isFixed) fitField(property, shared, field);
    if (shapes) {
      const kind = property.geometry?.type ?? shapes.spec.type;
      const type = isFixed ? kind : widerGeometryType(kind, shapes.spec.type);
      const { valid, crs, wkt } = (stated && property.geometry) ?? {};
      const known = (shapes.spec.crs ?? shapes.spec.wkt) ? {} : crs ? { crs } : wkt && { wkt };
      property.geometry = { ...shapes.spec, ...known, type, ...(valid && { valid }) };
    }
    if ((field ?? shapes)?.nulls && !isFixed) delete property.required;
    return property;
  });
  // A column that was widened to fit its rows may no longer suit a rule about it.
  const unsuited = isFixed ? [] : unsuitedRules(rules, properties, layer.schema.propertyTypes);
  const kept = rules?.filter((rule) => !unsuited.includes(rule));
  const lost = unsuited.map(({ name }) => `the check ${name}`);
  return {
    ...(stated?.id && { id: stated.id }),
    name: name.trim() || 'layer',
    ...(title && { title }),
    ...(description && { description }),
    ...(readOnly && { readOnly }),
    ...(parent !== undefined && { extends: parent }),
    ...(primaryKey && { primaryKey }),
    source,
    properties,
    ...(indexes && { indexes }),
    ...(foreignKeys && { foreignKeys }),
    ...(kept?.length && { rules: kept }),
    ...((notKept ?? lost[0]) && { notKept: [...(notKept ?? []), ...lost] }),
    ...(layer.schema.style && { style: layer.schema.style }),
    ...(stated?.targetNames && { targetNames: stated.targetNames }),
  };
}

function unsuitedRules(
  rules: FeatureRule[] = [],
  properties: Property[],
  shared: PropertyType[] = [],
): FeatureRule[] {
  const typed = properties.map((one) => ({
    ...one,
    type: one.type ?? shared.find(({ name }) => name === one.propertyType)?.type ?? 'text',
  }));
  return rules.filter((rule) => 'error' in bindRule(rule, typed as ResolvedProperty[]));
}

function fitField(property: Property, shared: PropertyType | undefined, field: FieldProfile): void {
  const declared = { ...shared, ...property };
  // A list travels as JSON, so its profile says nothing of the items.
  if ((declared.maxOccurs ?? 1) !== 1 && field.type === 'json') return;
  const isWidened = (declared.type ?? 'text') !== field.type && declared.type !== 'object';
  const isTooLong = (field.longest ?? 0) > (declared.length ?? Infinity);
  // A property may only narrow its shared type.
  if (isWidened || (field.longest ?? 0) > (shared?.length ?? Infinity)) {
    delete property.propertyType;
    property.type = field.type;
  }
  for (const key of SIZE_KEYS) if (!takesConstraint(field.type, key)) delete property[key];
  if (isTooLong) property.length = field.longest;

  if (field.precision === undefined || field.scale === undefined) return;
  if (!isWidened && declared.precision === undefined) return;
  const scale = Math.max(field.scale, declared.scale ?? 0);
  const declaredWhole = (declared.precision ?? 0) - (declared.scale ?? 0);
  const precision = Math.max(field.precision - field.scale, declaredWhole) + scale;
  if (precision <= MOST_PRECISION) Object.assign(property, { precision, scale });
}
