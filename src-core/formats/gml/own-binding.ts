import type { ResolvedProperty } from '../../model/resolve';
import type { XmlBinding, XmlPart } from '../../model/xml-binding';
import { occurrencesOf } from '../../constraints/effective';
import { COLLECTION, memberTagOf, type Feature } from '../xsd/collection';
import { claimNames } from '../xsd/elements';
import type { Schema } from '../xsd/schema';

/** How the XSD that the export writes lays out a type. */
export function ownBinding({ type, name, members }: Feature, schema: Schema): XmlBinding {
  const { prefix } = schema.namespace;
  const partsOf = (properties: ResolvedProperty[], names: string[]): XmlPart[] =>
    properties.map((property, index) => {
      const { nillable, list, geometry, properties: nested = [] } = property;
      const { fewest, most } = occurrencesOf(property);
      const isShape = property.type === 'geometry' && properties === type.properties;
      return {
        property: property.id ?? property.name,
        path: `${prefix}:${names[index]}`,
        type: property.type,
        // Where nil is allowed, it is how a missing value is written.
        minOccurs: nillable && !list ? 1 : fewest,
        maxOccurs: most,
        nillable,
        shape: isShape ? (geometry?.type ?? 'Geometry') : undefined,
        parts: property.type === 'object' ? partsOf(nested, claimNames(nested)) : undefined,
      };
    });
  const parts = partsOf(type.properties, members);
  return { ...ownCollection(schema), element: `${prefix}:${name}`, parts };
}

/** What all its types have in common. */
export function ownCollection({ version, namespace: { prefix, uri } }: Schema): XmlBinding {
  const element = `${prefix}:${COLLECTION}`;
  const collection = `${element}/${memberTagOf(version, prefix)}`;
  return {
    element,
    schema: '',
    gml: version.id,
    collection,
    namespaces: { [prefix]: uri },
    parts: [],
  };
}
