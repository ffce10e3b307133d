// The types of XML Schema, GML and ISO 19139, so that their files need not be fetched.
import type { Constraints, GeometryType } from '../../model/project';
import { resolveName, type XmlNode } from '../../xml/read';
import { IDENTIFIED } from './binding';
import { XS_URI } from './namespace';
import type { Member } from './read-members';

/** What an element holds, and how XML spells it. */
export interface Holding extends Pick<
  Member,
  'spelling' | 'shapeElement' | 'nilReason' | 'members'
> {
  value: Constraints;
  /** The path from the element to the value. */
  steps?: string[];
  /** What qualifies the value. The properties are named after the attributes. */
  attributes?: Member[];
}

const GML = /^https?:\/\/www\.opengis\.net\/gml(?:\/3\.\d(?:\/\w+)?)?$/;
const ISO = /^https?:\/\/www\.isotc211\.org\/2005\//;
const OTHERS =
  /^https?:\/\/www\.(?:w3\.org\/|opengis\.net\/(?:gmlsf|wfs|ogc|fes|ows)\b|interactive-instruments\.de\/ShapeChange)/;

const ZONE = '(Z|[+-][0-9]{2}:[0-9]{2})?';
const ISO_CODES = 'http://www.isotc211.org/2005/resources/Codelist/gmxCodelists.xml';

function table<T>(rows: [names: string, value: T][]): Map<string, T> {
  return new Map(rows.flatMap(([names, value]) => names.split(' ').map((name) => [name, value])));
}

const BUILT_INS = table<Constraints>([
  ['string normalizedString token Name NCName NMTOKEN ID IDREF ENTITY', { type: 'text' }],
  ['anyURI QName NOTATION anySimpleType anyAtomicType', { type: 'text' }],
  ['language', { type: 'text', pattern: '[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*' }],
  ['duration', { type: 'text', pattern: '-?P([0-9]+[YMD])*(T([0-9.]+[HMS])+)?' }],
  ['gYear', { type: 'text', pattern: `-?[0-9]{4}${ZONE}` }],
  ['gYearMonth', { type: 'text', pattern: `-?[0-9]{4}-(0[1-9]|1[0-2])${ZONE}` }],
  ['gMonth gMonthDay gDay dayTimeDuration yearMonthDuration', { type: 'text' }],
  ['NMTOKENS IDREFS ENTITIES', { type: 'text' }],
  ['boolean', { type: 'boolean' }],
  ['byte', { type: 'int16', min: -128, max: 127 }],
  ['unsignedByte', { type: 'int16', min: 0, max: 255 }],
  ['short', { type: 'int16' }],
  ['unsignedShort', { type: 'int32', min: 0, max: 65_535 }],
  ['int', { type: 'int32' }],
  ['unsignedInt', { type: 'int64', min: 0, max: 4_294_967_295 }],
  ['long integer', { type: 'int64' }],
  ['nonNegativeInteger', { type: 'int64', min: 0 }],
  ['positiveInteger', { type: 'int64', min: 1 }],
  ['nonPositiveInteger', { type: 'int64', max: 0 }],
  ['negativeInteger', { type: 'int64', max: -1 }],
  ['unsignedLong', { type: 'decimal', precision: 20, scale: 0, min: 0 }],
  ['float', { type: 'float32' }],
  ['double', { type: 'float64' }],
  ['decimal', { type: 'decimal' }],
  ['date', { type: 'date' }],
  ['time', { type: 'time' }],
  ['dateTime dateTimeStamp', { type: 'datetime' }],
  ['base64Binary hexBinary', { type: 'binary' }],
]);

/** By the name of a GML element or type, in lower case and without "Abstract", "Property", "Type". */
const SHAPES = table<GeometryType>([
  ['point location position centerof pointrep pointmember pos directposition', 'Point'],
  ['linestring curve linearring compositecurve orientablecurve centerlineof edgeof', 'LineString'],
  ['polygon surface orientablesurface extentof envelope box boundingshape', 'Polygon'],
  ['multipoint multilocation multicenterof multiposition pointarray', 'MultiPoint'],
  ['multilinestring multicurve multicenterlineof multiedgeof curvearray', 'MultiLineString'],
  ['multipolygon multisurface multicoverage multiextentof surfacearray', 'MultiPolygon'],
  ['compositesurface polyhedralsurface triangulatedsurface tin', 'MultiPolygon'],
  ['multigeometry geometrycollection geometryarray', 'GeometryCollection'],
  ['geometry geometricprimitive geometricaggregate geometriccomplex', 'Geometry'],
  ['solid multisolid compositesolid', 'Geometry'],
]);

/** The shapes that cannot be written with the usual element. */
const SHAPE_ELEMENTS = table<string>([
  ['multipolygon', 'MultiPolygon'],
  ['multilinestring', 'MultiLineString'],
  ['linearring', 'LinearRing'],
  ['envelope boundingshape', 'Envelope'],
  ['pos directposition', 'pos'],
  ['solid multisolid compositesolid', 'Solid'],
]);

export function qualifier(name: string, minOccurs = 0, fallback?: string): Member {
  return { path: `@${name}`, minOccurs, fallback, property: { name, type: 'text' } };
}

export const LINK: Holding = { value: { type: 'text' }, steps: ['@xlink:href'], spelling: 'uri' };
export const MARKUP: Holding = { value: { type: 'json' }, spelling: 'markup' };
const TEXT: Constraints = { type: 'text' };
const MEASURE: Holding = { value: { type: 'float64' }, attributes: [qualifier('uom', 1)] };

const GML_VALUES = table<Holding>([
  ['measure length area volume angle speed scale time gridlength', MEASURE],
  ['quantity', { ...MEASURE, steps: ['gml:Quantity'] }],
  ['code name', { value: TEXT, attributes: [qualifier('codeSpace')] }],
  ['codewithauthority identifier', { value: TEXT, attributes: [qualifier('codeSpace', 1)] }],
  ['stringorref description nilreason null uomidentifier', { value: TEXT }],
  ['sign', { value: { type: 'text', values: [{ value: '-' }, { value: '+' }] } }],
  ['reference feature featuremember descriptionreference associationrole association', LINK],
  ['timeposition', { value: { type: 'datetime' } }],
  [
    'timeinstant',
    { value: { type: 'datetime' }, steps: [`gml:TimeInstant${IDENTIFIED}`, 'gml:timePosition'] },
  ],
  ['category', { value: TEXT, steps: ['gml:Category'] }],
  ['boolean', { value: { type: 'boolean' }, steps: ['gml:Boolean'] }],
  ['count', { value: { type: 'int64' }, steps: ['gml:Count'] }],
]);

function isoCode(name: string, list: string): Holding {
  const attributes = [{ path: '@codeList', minOccurs: 1, fallback: list }];
  return { value: TEXT, steps: [`gmd:${name}`, '@codeListValue'], attributes };
}

const ISO_VALUES = table<Holding>([
  ['characterstring pt_freetext', { value: TEXT, steps: ['gco:CharacterString'] }],
  [
    'localisedcharacterstring',
    { value: TEXT, steps: ['gmd:LocalisedCharacterString'], attributes: [qualifier('locale')] },
  ],
  ['url', { value: TEXT, steps: ['gmd:URL'], spelling: 'uri' }],
  ['country', isoCode('Country', `${ISO_CODES}#Country`)],
  ['languagecode', isoCode('LanguageCode', 'http://www.loc.gov/standards/iso639-2/')],
  ['date', { value: { type: 'date' }, steps: ['gco:Date'] }],
  ['datetime', { value: { type: 'datetime' }, steps: ['gco:DateTime'] }],
  ['boolean', { value: { type: 'boolean' }, steps: ['gco:Boolean'] }],
  ['integer', { value: { type: 'int64' }, steps: ['gco:Integer'] }],
  ['decimal', { value: { type: 'decimal' }, steps: ['gco:Decimal'] }],
  ['real', { value: { type: 'float64' }, steps: ['gco:Real'] }],
  ...['Measure', 'Length', 'Distance', 'Angle', 'Scale'].map((name): [string, Holding] => [
    name.toLowerCase(),
    { ...MEASURE, steps: [`gco:${name}`] },
  ]),
]);

export function isKnownNamespace(uri: string): boolean {
  return GML.test(uri) || ISO.test(uri) || OTHERS.test(uri);
}

/** The local part of a name in one of GML's namespaces. */
export function gmlName(node: XmlNode, qualified: string | undefined): string | undefined {
  const { uri, name } = resolveName(node, qualified ?? '');
  return qualified && GML.test(uri) ? name : undefined;
}

/** What a type or element of XML Schema, GML or ISO 19139 holds. */
export function knownHolding(node: XmlNode, qualified: string): Holding | undefined {
  const { uri, name } = resolveName(node, qualified);
  if (qualified.startsWith('xml:')) return { value: BUILT_INS.get('language')! };
  if (uri === XS_URI) {
    const value = BUILT_INS.get(name);
    const spelling = name === 'hexBinary' ? 'hex' : name === 'anyURI' ? 'uri' : undefined;
    return value && { value, spelling };
  }
  const stem = name
    .replace(/^(?:_|Abstract)|_?(?:Property|(?<=.)Association)?_?(?:Type)?$/g, '')
    .toLowerCase();
  const isGml = GML.test(uri);
  if (!isGml && !ISO.test(uri)) return undefined;
  // A property holds an object. The object's own element and type start with a capital.
  const isProperty = /^[a-z]|Property|Association|^Reference|^BoundingShape/.test(name);
  const shape = isGml ? SHAPES.get(stem) : undefined;
  const holding = shape
    ? shapeHolding(shape, stem, isProperty && stem !== 'pos' ? undefined : name)
    : isGml && stem === 'timeperiod'
      ? timePeriod()
      : (isGml ? GML_VALUES : ISO_VALUES).get(stem);
  if (!holding) return undefined;
  if (!isProperty) return { ...holding, steps: holding.steps?.slice(1) };
  const nilReason = isGml ? (uri.includes('/3.') ? 'nilReason' : undefined) : 'gco:nilReason';
  return shape || holding.steps ? { ...holding, nilReason } : holding;
}

/** `ownName` is given where the element is itself the shape. */
function shapeHolding(type: GeometryType, stem: string, ownName: string | undefined): Holding {
  return {
    value: { type: 'geometry', geometry: { type } },
    shapeElement: SHAPE_ELEMENTS.get(stem) ?? ownName?.replace(/Type$/, ''),
    spelling: ownName === undefined ? undefined : 'inline',
  };
}

function timePeriod(): Holding {
  const members = ['beginPosition', 'endPosition'].map((name): Member => ({
    path: `gml:${name}`,
    minOccurs: 1,
    fallback: '',
    property: { name, type: 'datetime' },
  }));
  const properties = members.map(({ property }) => property!);
  return { value: { type: 'object', properties }, members, steps: [`gml:TimePeriod${IDENTIFIED}`] };
}
