// GDAL, and so QGIS, passes over the types of an XSD that inherit, nest or hold bytes. A .gfs file
// beside the document tells it every layer in its own terms.
import type { ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { NameScope } from '../../targets/name-scope';
import type { Feature } from '../xsd/collection';
import { claimNames } from '../xsd/elements';
import { printXml, type XmlElement } from '../../xml/print';

interface Field {
  property: ResolvedProperty;
  /** The elements that lead to the value. */
  steps: string[];
  isList: boolean;
}

const DOUBLE_DIGITS = 15;
const TYPES: Partial<Record<ValueType, [type: string, subtype?: string]>> = {
  boolean: ['String', 'Boolean'],
  int16: ['Integer', 'Short'],
  int32: ['Integer'],
  int64: ['Integer', 'Integer64'],
  float32: ['Real', 'Float'],
  float64: ['Real'],
  decimal: ['Real'],
  date: ['String', 'Date'],
  time: ['String', 'Time'],
  datetime: ['String', 'DateTime'],
};

function element(tag: string, content: XmlElement['content']): XmlElement {
  return { tag, attributes: {}, content };
}

function settings(values: Record<string, string | number | undefined>): XmlElement[] {
  return Object.entries(values).flatMap(([tag, value]) =>
    value === undefined ? [] : element(tag, String(value)),
  );
}

export function gfsOf(
  features: Feature[],
  srsNameOf: (crs: string | undefined) => string | undefined,
): string {
  const classes = features.map(({ type, name, members }) => {
    const fields = fieldsOf(type.properties, members, { steps: [], isList: false });
    // GDAL skips a field whose name differs from another only in letter case.
    const names = new NameScope([], Infinity, true).claimAll(
      fields.map(({ steps }) => ({ name: steps.join('|'), wanted: steps.join('_') })),
    );
    const shapes = type.properties.filter((one) => one.type === 'geometry');
    const systems = new Set(shapes.map(({ geometry }) => srsNameOf(geometry?.crs)));
    return element('GMLFeatureClass', [
      ...settings({
        Name: name,
        ElementPath: name,
        GeometryType: shapes.length === 0 ? 'None' : undefined,
        SRSName: systems.size === 1 ? [...systems][0] : undefined,
      }),
      ...fields.map((field, index) => definitionOf(field, names[index]!)),
    ]);
  });
  // GDAL refuses the file if it starts with an XML declaration.
  return printXml(element('GMLFeatureClassList', classes)).replace(/^.*\n/, '');
}

function fieldsOf(
  properties: ResolvedProperty[],
  names: string[],
  outer: Omit<Field, 'property'>,
): Field[] {
  return properties.flatMap((property, index) => {
    const place = { steps: [...outer.steps, names[index]!], isList: outer.isList || property.list };
    if (property.type === 'geometry' && outer.steps.length > 0) return [];
    const nested = property.properties ?? [];
    return property.type === 'object'
      ? fieldsOf(nested, claimNames(nested), place)
      : { property, ...place };
  });
}

function definitionOf({ property, steps, isList }: Field, name: string): XmlElement {
  const { geometry, precision = 0, length } = property;
  const place = { Name: name, ElementPath: steps.join('|') };
  if (property.type === 'geometry') {
    const shape = `${geometry?.type ?? 'Geometry'}${geometry?.z ? 'Z' : ''}`;
    return element('GeomPropertyDefn', settings({ ...place, Type: shape }));
  }
  const isTooLong = property.type === 'decimal' && precision > DOUBLE_DIGITS;
  const [type, subtype] = (isTooLong ? undefined : TYPES[property.type]) ?? ['String'];
  return element(
    'PropertyDefn',
    settings({
      ...place,
      Type: isList ? `${type}List` : type,
      Subtype: subtype,
      Width: property.type === 'text' && !isList ? length : undefined,
    }),
  );
}
