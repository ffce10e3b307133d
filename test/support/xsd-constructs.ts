// Small application schemas with the constructs that published ones use now and then.

/** A GML 3.2 schema with the feature type Tree. `content` is the inside of its extension. */
export function schemaOf(content: string, more = ''): string {
  return `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:gml="http://www.opengis.net/gml/3.2"
  xmlns:gco="http://www.isotc211.org/2005/gco" xmlns:gmd="http://www.isotc211.org/2005/gmd"
  xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:t="urn:trees" targetNamespace="urn:trees" elementFormDefault="qualified">
<import namespace="http://www.opengis.net/gml/3.2" schemaLocation="http://schemas.opengis.net/gml/3.2.1/gml.xsd"/>
<import namespace="http://www.isotc211.org/2005/gco"/><import namespace="http://www.isotc211.org/2005/gmd"/>
<import namespace="http://www.w3.org/1999/xlink"/><import namespace="http://www.w3.org/XML/1998/namespace"/>
<element name="Tree" substitutionGroup="gml:AbstractFeature"><complexType><complexContent>
<extension base="gml:AbstractFeatureType">${content}</extension></complexContent></complexType></element>
${more}</schema>`;
}

export const element = (name: string, type: string, more = '') =>
  `<element name="${name}" type="${type}" ${more}/>`;
export const nested = (name: string, content: string, more = '') =>
  `<element name="${name}" ${more}><complexType>${content}</complexType></element>`;
export const sequence = (...parts: string[]) => `<sequence>${parts.join('')}</sequence>`;
const withAttributes = (base: string, attributes: string) =>
  `<simpleContent><extension base="${base}">${attributes}</extension></simpleContent>`;
const each = (types: string, more = '') =>
  types.split(' ').map((type) => element(type.replace(/\W/, '_'), type, more));

export const MANY = 'maxOccurs="unbounded"';
const OPTIONAL = 'minOccurs="0"';
const NIL = 'nillable="true"';

export const CONSTRUCTS: Record<string, [content: string, more?: string]> = {
  'choices and groups': [
    sequence(
      `<choice>${sequence(element('street', 'string'), element('number', 'int'))}${element('box', 'int')}</choice>`,
      `<sequence ${OPTIONAL} ${MANY}>${element('day', 'date')}${element('girth', 'gml:LengthType')}</sequence>`,
      `<choice ${MANY}>${element('note', 'string')}${element('photo', 'anyURI')}</choice>`,
      `<choice>${element('spot', 'gml:PointPropertyType')}${element('crown', 'gml:SurfacePropertyType')}</choice>`,
      `<group ref="t:care" ${OPTIONAL}/>`,
      element('street', 'string', OPTIONAL),
    ) +
      '<attribute name="status" type="int" use="required"/><attribute name="box" type="string" form="qualified"/>',
    `<group name="care">${sequence(element('by', 'string'), element('cost', 'decimal'))}</group>`,
  ],
  'substitutes and objects with an id': [
    sequence(
      nested('owner', sequence('<element ref="t:Party"/>'), MANY),
      nested('check', sequence('<element ref="t:Check"/>')),
    ),
    `<element name="Party" abstract="true" type="t:PartyType"/>
    <complexType name="PartyType">${sequence(element('name', 'string'))}</complexType>
    <element name="Person" substitutionGroup="t:Party"/>
    <element name="Firm" substitutionGroup="t:Party"><complexType><complexContent><extension base="t:PartyType">
    ${sequence(element('vat', 'string'))}</extension></complexContent></complexType></element>
    <element name="Check"><complexType><complexContent><extension base="gml:AbstractGMLType">
    ${sequence(element('passed', 'boolean'))}</extension></complexContent></complexType></element>`,
  ],
  'the types of XML Schema, GML and ISO 19139': [
    sequence(
      ...each('hexBinary base64Binary gYear language time float unsignedLong anyType'),
      ...each('gml:TimeInstantPropertyType gml:TimePeriodPropertyType gml:CodeType gml:SignType'),
      ...each(
        'gco:CharacterString_PropertyType gco:Distance_PropertyType gco:Date_PropertyType',
        NIL,
      ),
      ...each('gmd:Country_PropertyType gmd:URL_PropertyType gmd:LanguageCode_PropertyType'),
      ...each('gml:AreaType gml:CodeWithAuthorityType gml:ReferenceType', `${NIL} ${MANY}`),
    ).replaceAll('type="anyType"', `type="anyType" ${NIL}`),
  ],
  attributes: [
    sequence(
      nested('name', withAttributes('string', '<attribute ref="xml:lang" use="required"/>'), MANY),
      nested(
        'depth',
        withAttributes('double', '<attribute name="uom" fixed="cm" use="required"/>'),
      ),
      nested('age', withAttributes('gml:MeasureType', '<attribute name="how" use="required"/>')),
      nested('site', '<attribute ref="xlink:href" use="required"/>'),
      nested('tag', '<attribute name="key" use="required"/><attribute name="size" type="short"/>'),
    ),
  ],
  shapes: [
    sequence(
      element('stems', 'gml:PointPropertyType', `minOccurs="2" ${MANY}`),
      ...each('gml:PointType gml:DirectPositionType gml:MultiCurvePropertyType'),
      nested('outline', sequence('<element ref="gml:AbstractSurface"/>')),
      nested(
        'limb',
        sequence(element('length', 'int'), element('axis', 'gml:CurvePropertyType', OPTIONAL)),
        MANY,
      ),
      nested(
        'roots',
        sequence(nested('root', sequence(element('tip', 'gml:PointPropertyType')), MANY)),
      ),
    ),
  ],
};
