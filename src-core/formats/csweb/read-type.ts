import { without } from '../../editing/lookup';
import type { FeatureType, Property } from '../../model/project';
import { freeName } from '../../util/text';
import { templateProperties } from '../../values/format/template';
import type { ImportNotes } from '../../importing/notes';
import {
  adopt,
  isPlain,
  keep,
  mapObjects,
  renameKey,
  TOTAL_KEYS,
  TYPE_KEYS,
  type Plain,
} from './keys';
import { NAME_LABEL, shapeOfMode } from './kinds';
import { readStyle } from './style';

/** A feature type, but for its properties. */
export function readType(name: string, raw: Plain, notes: ImportNotes): FeatureType {
  const { name: title, style, properties: initialValues, ...rest } = raw;
  if (typeof rest.propertyTypeKeys === 'string') delete rest.propertyTypeKeys;
  if (Array.isArray(rest.propertyTypeData) && rest.propertyTypeData.every(isPlain))
    delete rest.propertyTypeData;
  const written = {
    ...rest,
    languages: mapObjects(rest.languages, (texts) => renameKey(texts, 'name', 'title')),
    legendExpr: mapObjects(rest.legendExpr, (total) => adopt(total, TOTAL_KEYS, 'total')),
  };
  const type: FeatureType = { name, ...adopt(written, TYPE_KEYS, 'type'), properties: [] };
  for (const key of ['languages', 'legendExpr'] as const)
    if (!type[key]) keep(type, key, rest[key]);

  if (typeof title !== 'string') keep(type, 'name', title);
  else if (title !== name) type.title = title;
  if (isPlain(initialValues)) type.initialValues = initialValues;
  else keep(type, 'properties', initialValues);

  if (!isPlain(style)) return type;
  const { style: held, kept } = readStyle(style);
  if (Object.keys(held).length > 0) type.style = held;
  keep(type, 'style', kept);
  for (const [key, spelling] of Object.entries(kept ?? {})) {
    if (
      !key.endsWith('Color') ||
      typeof spelling !== 'string' ||
      /^(?:#|transparent$)/.test(spelling)
    )
      continue;
    notes.note(
      notes.placeOf(raw),
      `csWeb does not know the colour "${spelling}", and draws black or white.`,
    );
  }
  return type;
}

/** Adds a property under a name of its own, and returns it. */
export function addProperty(type: FeatureType, property: Property, names: Set<string>): Property {
  const name = freeName(property.name, (one) => names.has(one));
  if (name !== property.name) {
    keep(property, 'label', property.name);
    Object.assign(property, { from: property.name, name });
  }
  names.add(name);
  type.properties.push(property);
  return property;
}

export function geometryOf({ style }: FeatureType, names: Set<string>): Property {
  const geometry = { type: shapeOfMode(style?.drawingMode), crs: 'EPSG:4326' };
  return { name: freeName('geometry', (one) => names.has(one)), type: 'geometry', geometry };
}

/** The template that names features, which csWeb writes as the format of one property. */
export function nameTemplateOf({ name, stringFormat = '' }: Property): string | undefined {
  const isTemplate = templateProperties(stringFormat).some((one) => !/^0(?:$|[,:])/.test(one));
  return name === NAME_LABEL && isTemplate ? stringFormat : undefined;
}

/** What a feature type must say itself of a property; the rest can be shared. */
export function sharedPartOf(property: Property): Property {
  return without(property, ['expression', ...(nameTemplateOf(property) ? ['stringFormat'] : [])]);
}
