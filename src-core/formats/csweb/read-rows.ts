// Makes the types that are embedded in GeoJSON fit the features beside them.
import { widerGeometryType } from '../../data/profile/geometry';
import type { FeatureType, GeometrySpec, Property, ValueType } from '../../model/project';
import { resolveTypes } from '../../model/resolve';
import { GEOMETRY_TYPES } from '../../model/value-types';
import { checkValue } from '../../constraints/check-value';
import { textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import {
  listOf,
  objectOf,
  plainOf,
  stringOf,
  type JsonObject,
  type JsonValue,
} from '../json/document';
import { Digits } from '../json/print';
import { crsOfName } from '../../importing/constraints';
import type { ImportNotes } from '../../importing/notes';
import { keep } from './keys';
import { defaultKindOf } from './kinds';
import { writeOptions } from './write-property';

export interface Rows {
  /** The values of each field, without the nulls. */
  fields: Map<string, JsonValue[]>;
  geometry?: GeometrySpec;
  /** The ids of the types that the features name. */
  typeIds: Set<string>;
}

export function surveyRows(root: JsonObject): Rows {
  const rows: Rows = { fields: new Map(), typeIds: new Set() };
  const crsName = stringOf(objectOf(objectOf(root.get('crs'))?.get('properties'))?.get('name'));
  const crs = crsName === undefined ? 'EPSG:4326' : crsOfName(crsName);
  for (const feature of listOf(root.get('features')).map(objectOf)) {
    const properties = objectOf(feature?.get('properties'));
    for (const [name, value] of properties ?? []) {
      // The GeoJSON reader gives a field without a name one of its own.
      if (name === '') continue;
      if (!rows.fields.has(name)) rows.fields.set(name, []);
      if (value !== null) rows.fields.get(name)!.push(value);
    }
    const id = properties?.get('FeatureTypeId') ?? properties?.get('featureTypeId');
    rows.typeIds.add(stringOf(id ?? root.get('defaultFeatureType')) ?? 'Default');

    const shape = objectOf(feature?.get('geometry'));
    const kind = GEOMETRY_TYPES.find((one) => one === shape?.get('type'));
    if (!kind) continue;
    let position = listOf(shape?.get('coordinates'));
    while (Array.isArray(position[0])) position = position[0];
    const z = rows.geometry?.z ?? (position.length > 2 || undefined);
    rows.geometry = { type: widerGeometryType(rows.geometry?.type ?? kind, kind), crs, z };
  }
  return rows;
}

/** The narrowest type that these values have as they are. */
export function typeOfValues(values: JsonValue[]): ValueType {
  if (values.length === 0) return 'text';
  if (values.some((value) => Array.isArray(value) || value instanceof Map)) return 'json';
  if (values.every((value) => typeof value === 'boolean')) return 'boolean';
  if (values.every(Number.isSafeInteger)) return 'int64';
  if (values.every((value) => typeof value === 'number')) return 'float64';
  return values.every((value) => typeof value === 'number' || value instanceof Digits)
    ? 'decimal'
    : 'text';
}

/** The property as it is, or loosened until it takes these values. csWeb shows it the same. */
export function fitToValues(property: Property, values: JsonValue[], notes: ImportNotes): Property {
  const type: FeatureType = { name: 'a', properties: [property] };
  const [resolved] = resolveTypes({ formatVersion: 1, name: 'a', featureTypes: [type] })[0]!
    .properties;
  // Plain values of several kinds reach the design as text, and "true" is no number.
  const arriveAsText = typeOfValues(values) === 'text';
  const fits = (value: JsonValue): boolean => {
    const plain = plainOf(value) as Value;
    return checkValue(resolved!, arriveAsText ? textOf(plain) : plain).length === 0;
  };
  if (property.expression || values.every(fits)) return property;
  const { values: codes, min, max, default: initial, maxOccurs, ...rest } = property;
  const loose: Property = { ...rest, type: typeOfValues(values) };
  const kind = property.display ?? defaultKindOf(property);
  loose.display = kind === defaultKindOf(loose) ? undefined : kind;
  const kept = { options: writeOptions(codes), min, max, defaultValue: initial };
  for (const [key, value] of Object.entries(kept)) keep(loose, key, value);
  const message = `Not every value of ${property.name} fits its csWeb type, so it is stored as ${loose.type}.`;
  notes.note(notes.placeOf(property), message);
  return notes.readAt(notes.placeOf(property), loose);
}
