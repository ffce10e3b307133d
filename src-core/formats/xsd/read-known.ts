// The types of XML Schema, GML and ISO 19139, so that their files need not be fetched.
import type { Constraints, GeometryType } from '../../model/project';
import { resolveName, type XmlNode } from '../../xml/read';
import { XS_URI } from './namespace';

const GML = /^https?:\/\/www\.opengis\.net\/gml(?:\/3\.\d(?:\/\w+)?)?$/;
const ISO = /^https?:\/\/www\.isotc211\.org\/2005\//;
const OTHERS = /^https?:\/\/www\.(?:w3\.org\/|opengis\.net\/(?:gmlsf|wfs|ogc|fes|ows)\b)/;

function table<T>(rows: [names: string, value: T][]): Map<string, T> {
  return new Map(rows.flatMap(([names, value]) => names.split(' ').map((name) => [name, value])));
}

const BUILT_INS = table<Constraints>([
  ['string normalizedString token language Name NCName NMTOKEN ID IDREF ENTITY', { type: 'text' }],
  ['anyURI QName NOTATION anySimpleType anyAtomicType duration', { type: 'text' }],
  ['gYear gYearMonth gMonth gMonthDay gDay dayTimeDuration yearMonthDuration', { type: 'text' }],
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

const VALUES = table<Constraints>([
  ['measure length area volume angle speed scale time distance real quantity', { type: 'float64' }],
  ['code codewithauthority stringorref name description identifier category', { type: 'text' }],
  ['nilreason null uomidentifier reference feature member inline', { type: 'text' }],
  ['characterstring localisedcharacterstring pt_freetext url country', { type: 'text' }],
  ['languagecode descriptionreference associationrole association', { type: 'text' }],
  ['timeposition timeinstant datetime', { type: 'datetime' }],
  ['date', { type: 'date' }],
  ['boolean', { type: 'boolean' }],
  ['integer count', { type: 'int64' }],
  ['decimal', { type: 'decimal' }],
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
export function knownValue(node: XmlNode, qualified: string): Constraints | undefined {
  const { uri, name } = resolveName(node, qualified);
  if (uri === XS_URI) return copyOf(BUILT_INS.get(name));
  if (!GML.test(uri) && !ISO.test(uri)) return undefined;
  const stem = name.replace(/^(?:_|Abstract)|_?(?:Property|(?<=.)Association)?_?(?:Type)?$/g, '');
  const shape = GML.test(uri) ? SHAPES.get(stem.toLowerCase()) : undefined;
  if (shape) return { type: 'geometry', geometry: { type: shape } };
  if (stem === 'TimePeriod') {
    const properties = ['beginPosition', 'endPosition'].map(
      (end) => ({ name: end, type: 'datetime' }) as const,
    );
    return { type: 'object', properties };
  }
  return copyOf(VALUES.get(stem.toLowerCase()));
}

function copyOf(value: Constraints | undefined): Constraints | undefined {
  return value && { ...value };
}
