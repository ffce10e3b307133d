// The description of a layer or table of a map or feature service, and the head of a feature set.
// https://developers.arcgis.com/rest/services-reference/enterprise/layer-feature-service/
import { stemOf } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { NotADesign, type Design, type ReadContext } from '../../importing/reader';
import type { GeometrySpec } from '../../model/project';
import { freeName } from '../../util/text';
import { JsonFault, readJson, type Json } from '../geojson/read/json';
import { entriesIn, listIn, memberOf, numberIn, objectsIn, scalarOf, textIn } from './members';
import { styleOf } from './read-renderer';
import { designOf } from './translate';
import {
  crsOf,
  named,
  SHAPE_TYPES,
  type EsriDomain,
  type EsriField,
  type EsriRelationship,
  type EsriSubtype,
  type EsriTable,
  type EsriWorkspace,
} from './workspace';

/** One layer, or all those that a service's "layers" resource gives. */
export function readLayerDescription(text: string, { fileName }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const bytes = new TextEncoder().encode(text);
  let root: Json;
  try {
    root = readJson(bytes);
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    const line = bytes.subarray(0, error.at).filter((byte) => byte === 10).length + 1;
    throw notes.refuse({ line }, `${error.message}. Correct it, or save the description again.`);
  }
  if (memberOf(root, 'features')) throw new NotADesign(`${fileName} holds features.`);
  const listed = [...objectsIn(root, 'layers'), ...objectsIn(root, 'tables')];
  const layers = (memberOf(root, 'fields') ? [root] : listed).flatMap((item) => {
    // A feature collection, as in a web map, wraps each description.
    const layer = memberOf(item, 'layerDefinition') ?? item;
    const [name, type] = [textIn(layer, 'name') ?? 'a layer', textIn(layer, 'type')];
    if (listIn(item, 'featureSet', 'features').length > 0)
      notes.lost(undefined, `${name} comes without its features. Save them as Esri JSON.`);
    if (listIn(layer, 'fields').length > 0) return [layer];
    if (type !== 'Group Layer') notes.lost(undefined, `${name} has no fields, and is left out.`);
    return [];
  });
  return designOf(workspaceOfLayers(layers, stemOf(fileName), notes), notes);
}

/** With `styled`, only so many of the first layers get their style, and notes about it. */
export function workspaceOfLayers(
  layers: Json[],
  unnamed: string,
  notes: ImportNotes,
  styled = layers.length,
): EsriWorkspace {
  const tables: EsriTable[] = [];
  for (const [index, layer] of layers.entries()) {
    const name = freeName(textIn(layer, 'name') ?? unnamed, (one) => Boolean(named(tables, one)));
    const table = tableOf(layer, name);
    tables.push(index < styled ? { ...table, style: styleOf(layer, table, notes) } : table);
  }
  const relationships = layers.flatMap((layer, index) =>
    objectsIn(layer, 'relationships').flatMap((one) => linksOf(one, index, layers, tables)),
  );
  return { tables, domains: [], relationships };
}

/** A feature set states its own spatial reference, which goes before that of the layer's extent. */
export function geometryOf(layer: Json): GeometrySpec {
  const reference =
    memberOf(layer, 'spatialReference') ?? memberOf(layer, 'extent', 'spatialReference');
  return {
    type: SHAPE_TYPES.get(textIn(layer, 'geometryType')) ?? 'Geometry',
    ...crsOf((key) => scalarOf(memberOf(reference, key))?.toString()),
    ...(memberOf(layer, 'hasZ') === true && { z: true }),
    ...(memberOf(layer, 'hasM') === true && { m: true }),
  };
}

function tableOf(layer: Json, name: string): EsriTable {
  const fields = objectsIn(layer, 'fields').map(fieldOf);
  if (textIn(layer, 'geometryType') && !fields.some(isShape)) {
    const wanted = textIn(layer, 'geometryField', 'name') ?? 'geom';
    const free = freeName(wanted, (one) => Boolean(named(fields, one)));
    fields.push({ name: free, type: 'esriFieldTypeGeometry', isRequired: false });
  }
  for (const field of fields.filter(isShape)) field.geometry = geometryOf(layer);

  const subtypes = objectsIn(layer, 'subtypes');
  const subtypeField = textIn(layer, 'subtypeField') ?? textIn(layer, 'subtypeFieldName');
  const hasSubtypes = subtypes.length > 0 && subtypeField !== undefined;
  // Before ArcGIS 10.5, subtypes are listed as types. Those may also go by an expression.
  const typeField = named(fields, textIn(layer, 'typeIdField'))?.name;
  const types = typeField ? objectsIn(layer, 'types') : [];
  const unread = [
    memberOf(layer, 'hasAttachments') === true && 'its attachments',
    memberOf(layer, 'hasContingentValuesDefinition') === true && 'its contingent values',
    memberOf(layer, 'editFieldsInfo') && 'the filling of its editor tracking fields',
    memberOf(layer, 'timeInfo') && 'its time settings',
    !typeField && !hasSubtypes && listIn(layer, 'types').length > 0 && 'its feature types',
  ];
  return {
    name,
    description: textIn(layer, 'description'),
    fields,
    indexes: objectsIn(layer, 'indexes').map((index) => ({
      fields: textIn(index, 'fields')?.split(/\s*,\s*/) ?? [],
      isUnique: index.get('isUnique') === true,
    })),
    subtypeField: hasSubtypes ? subtypeField : typeField,
    defaultSubtype: scalarOf(memberOf(layer, 'defaultSubtypeCode')),
    subtypes: (hasSubtypes ? subtypes : types).flatMap(subtypeOf),
    mayBeTemplates: !hasSubtypes,
    unread: unread.filter((words) => typeof words === 'string'),
  };
}

function isShape({ type }: EsriField): boolean {
  return type === 'esriFieldTypeGeometry';
}

function fieldOf(field: Json): EsriField {
  const type = textIn(field, 'type') ?? 'unknown';
  // A hosted layer gives the SQL that makes a global id as its default.
  const initial = type === 'esriFieldTypeGlobalID' ? undefined : memberOf(field, 'defaultValue');
  return {
    name: textIn(field, 'name') ?? '',
    type,
    alias: textIn(field, 'alias'),
    length: numberIn(field, 'length'),
    isRequired: memberOf(field, 'nullable') === false || type === 'esriFieldTypeOID',
    default: initial === '' ? undefined : scalarOf(initial),
    domain: domainOf(memberOf(field, 'domain')),
  };
}

/** Nothing for the domain of a subtype that is "inherited". */
function domainOf(domain: Json | undefined): EsriDomain | undefined {
  const common = {
    name: textIn(domain, 'name') ?? 'domain',
    description: textIn(domain, 'description'),
  };
  const [min, max] = listIn(domain, 'range').map(scalarOf);
  if (min !== undefined) return { ...common, min, max };
  if (!memberOf(domain, 'codedValues')) return undefined;
  const codes = objectsIn(domain, 'codedValues').flatMap((code) => {
    const value = scalarOf(code.get('code'));
    return value === undefined ? [] : { value, label: textIn(code, 'name') };
  });
  return { ...common, codes };
}

function subtypeOf(subtype: Json): EsriSubtype[] {
  const code = scalarOf(memberOf(subtype, 'code') ?? memberOf(subtype, 'id'));
  const fields: EsriSubtype['fields'] = new Map();
  for (const [name, domain] of entriesIn(subtype, 'domains'))
    fields.set(name.toLowerCase(), { domain: domainOf(domain) });
  for (const [name, value] of entriesIn(subtype, 'defaultValues'))
    fields.set(name.toLowerCase(), { ...fields.get(name.toLowerCase()), default: scalarOf(value) });
  return code === undefined ? [] : [{ code, name: textIn(subtype, 'name'), fields }];
}

/** Each end of a relationship names only its own key, so it takes both descriptions. */
function linksOf(end: Json, own: number, layers: Json[], tables: EsriTable[]): EsriRelationship[] {
  const tableAt = (key: string): { table: string; layer?: Json } => {
    const id = numberIn(end, key);
    const index = layers.findIndex((layer) => numberIn(layer, 'id') === id);
    return { table: tables[index]?.name ?? `layer ${id} of the service`, layer: layers[index] };
  };
  const name = textIn(end, 'name') ?? `${numberIn(end, 'id')}`;
  const here = { table: tables[own]!.name, field: textIn(end, 'keyField') };
  const between = textIn(end, 'keyFieldInRelationshipTable');
  if (between) {
    const { table } = tableAt('relationshipTableId');
    return [{ name, from: { table, field: between }, to: here }];
  }
  const { table, layer } = tableAt('relatedTableId');
  const otherEnd = objectsIn(layer, 'relationships').find(
    (one) => one !== end && numberIn(one, 'id') === numberIn(end, 'id'),
  );
  const there = { table, field: textIn(otherEnd, 'keyField') };
  if (textIn(end, 'role') === 'esriRelRoleOrigin')
    return otherEnd ? [] : [{ name, from: there, to: here }];
  const cardinality = textIn(end, 'cardinality') ?? '';
  // Without the table in between, neither key points to the other.
  if (cardinality.endsWith('ManyToMany'))
    return [{ name, from: { table: 'the table in between' }, to: here }];
  const isComposite = memberOf(end, 'composite') === true;
  const isOneToOne = cardinality.endsWith('OneToOne');
  return [{ name, from: here, to: there, isComposite, isOneToOne }];
}
