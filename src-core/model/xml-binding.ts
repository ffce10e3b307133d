// What a feature type keeps of the XSD that it was imported from. It stands apart from the
// properties and names them by id, so they can be renamed, moved and narrowed like any others.
import type { GeometryType, Scalar, ValueType } from './project';

/** How the original XSD lays out a feature type. GML is read and written by it. */
export interface XmlBinding {
  /** The element of a feature, such as "cp:CadastralParcel". */
  element: string;
  /** The XSD that documents point to: its address, or a file relative to the project file. */
  schema: string;
  /** The version of GML that the XSD builds on. */
  gml: '2' | '3.1' | '3.2';
  /** The XSD's own collection and the element around each feature, such as "a:Roads/a:member". Defaults to those of WFS. */
  collection?: string;
  /** The namespaces by prefix. Those of GML, XLink and ISO 19139 are known. */
  namespaces: Record<string, string>;
  /** The attributes and elements of a feature, in the XSD's order. */
  parts: XmlPart[];
}

/** An element, an attribute or a group of elements, with the rules that the XSD has for it. */
export interface XmlPart {
  /** The id of the property that holds the value. A shape is always in a property of the type itself. */
  property?: string;
  /** Where the value stands, such as "cp:inspireId/base:Identifier", "cp:zoning/@xlink:href" or "@lang". The first step is the one that repeats. */
  path?: string;
  /** For a group, which has no path: one of its parts is present, or all in their order. */
  group?: 'choice' | 'sequence';
  /** The type of the value. Defaults to text. */
  type?: ValueType;
  /**
   * The fewest times that it occurs.
   * @asType integer
   * @default 0
   */
  minOccurs?: number;
  /** The most times that it occurs. Defaults to 1. */
  maxOccurs?: number | 'unbounded';
  /**
   * It may be marked as nil.
   * @default false
   */
  nillable?: boolean;
  /** The attribute that says why there is no value. The reason is in the nested property nilReason. */
  nilReason?: string;
  /** How the value is spelled: bytes in hexadecimal, XML as it is (markup, or elements where text is not allowed), an address, the gml:id of a feature, or a shape without an element around it. */
  spelling?: 'hex' | 'markup' | 'elements' | 'uri' | 'link' | 'inline';
  /** What is written in a required attribute or element that has no value. */
  fallback?: string;
  /** The kind of shape. */
  shape?: GeometryType;
  /** The GML element of a shape, where the XSD demands another than the usual, such as "MultiPolygon" or "Envelope". */
  shapeElement?: string;
  /** The id of the property that holds the shapes after the first, as a list in GeoJSON. */
  moreShapes?: string;
  /** The XSD's limits on the value. An export says when the design allows more. */
  limits?: XmlLimits;
  /** The attributes that qualify the value, such as uom. Their properties stand beside its own. */
  attributes?: XmlPart[];
  /** What a nested object or a group holds. */
  parts?: XmlPart[];
}

/** The limits that an XSD sets on a value. */
export interface XmlLimits {
  /** The most characters or bytes. */
  length?: number;
  /** The most digits. */
  precision?: number;
  /** The most digits after the point. */
  scale?: number;
  /** The lowest value. */
  min?: number | string;
  /** The highest value. */
  max?: number | string;
  /** The pattern of a text. */
  pattern?: string;
  /** The only values allowed. */
  values?: Scalar[];
}
