// The one description of the project file. build/generate-schema.mjs turns these types and their
// doc comments into the JSON Schema behind validation, completion, hover help, the order of keys
// in a saved file and docs/project-file.md. The keys of the last base interface come first.
import type { MappedSource } from './mapping';
import type { Legend, PropertyPresentation, TypePresentation } from './presentation';
import type { FeatureRule } from './rules';
import type { XmlBinding } from './xml-binding';

export const FORMAT_VERSION = 1;

/** A single value. Write 64-bit integers and exact decimals as strings, and dates as ISO 8601. */
export type Scalar = string | number | boolean;

/** How a value is stored. */
export type ValueType =
  | 'text'
  | 'boolean'
  | 'int16'
  | 'int32'
  | 'int64'
  | 'float32'
  | 'float64'
  | 'decimal'
  | 'date'
  | 'time'
  | 'datetime'
  | 'uuid'
  | 'json'
  | 'binary'
  | 'geometry'
  | 'object';

/** The kind of shape. A Multi type also takes its single form; Geometry takes every kind. */
export type GeometryType =
  | 'Point'
  | 'LineString'
  | 'Polygon'
  | 'MultiPoint'
  | 'MultiLineString'
  | 'MultiPolygon'
  | 'GeometryCollection'
  | 'Geometry';

/** A FeatureType Studio project. */
export interface Project {
  /** Where an editor finds the JSON Schema of this file. */
  $schema?: string;
  /**
   * The version of the project file format.
   * @asType integer
   * @minimum 1
   */
  formatVersion: number;
  /**
   * The project's name, used for exported files.
   * @minLength 1
   */
  name: string;
  /** The name shown to people. */
  title?: string;
  /** What the project is for. */
  description?: string;
  /** The XML namespace of the feature types. */
  namespace?: Namespace;
  /** The languages that texts are translated into, such as "nl" or "de-CH". */
  locales?: string[];
  /** Shared definitions and code lists, which properties name in propertyType. */
  propertyTypes?: PropertyType[];
  /** The kinds of feature that the project describes. */
  featureTypes: FeatureType[];
  /** Shared legends by name, which properties name in legendType. */
  legends?: Record<string, Legend>;
  /** The servers and files that the project reads from or publishes to. */
  connections?: Connection[];
  /** The formats that the project is meant for, such as "postgis". Their losses show while editing. */
  targets?: string[];
  /** Export settings by format, such as "postgis". */
  exports?: Record<string, ExportSettings>;
  /** Keys of a csWeb file that have no other place, kept for the csWeb export. */
  csweb?: Record<string, unknown>;
}

/** A database, a GeoPackage or a GeoServer. It never holds a password. */
export interface Connection {
  /**
   * The name that sources use.
   * @minLength 1
   */
  name: string;
  /** The address of a server: postgresql://user@host/database, mysql://…, or https://… for GeoServer. */
  url?: string;
  /** A GeoPackage file, relative to the project file. */
  path?: string;
  /** The GeoServer workspace to publish in. Defaults to the project's namespace prefix or name. */
  workspace?: string;
}

/** An XML namespace. */
export interface Namespace {
  /** The short form used in XML, such as "cad". */
  prefix: string;
  /** The address that identifies the namespace. */
  uri: string;
}

/** Settings for one export format. */
export interface ExportSettings {
  /**
   * Keep the letter case of names instead of writing them in lower case.
   * @default false
   */
  keepNames?: boolean;
  /** Whether SQL holds a code list as a check or as a lookup table. Defaults to checks. */
  codeLists?: 'checks' | 'tables';
  /** The version of GML. Defaults to 3.2. */
  gml?: '2' | '3.1' | '3.2';
  /** The version of SLD; 1.1 is Symbology Encoding. Defaults to 1.0. */
  sld?: '1.0' | '1.1';
  /** The format whose property names a style uses, such as "postgis", or "design" for the project's own. */
  namesOf?: string;
  /** Whether a QGIS project edits a GeoPackage written beside it, or the published PostGIS tables. Defaults to gpkg. */
  layersFrom?: 'gpkg' | 'postgis';
  /** The PostGIS database of a QGIS project: the name of a connection, or a URL without its password. Defaults to the project's only one. */
  connection?: string;
}

/** What identifies a feature type, a property or a property type. */
export interface Named {
  /** Stays the same through renames, so that a rename is not taken for a drop. Defaults to name. */
  id?: string;
  /**
   * The name used in exports and references.
   * @minLength 1
   */
  name: string;
  /** The name shown to people. */
  title?: string;
  /** What it means; becomes a comment or annotation in exports. */
  description?: string;
}

/** The structure of a feature type. */
export interface TypeStructure {
  /** The XML namespace of this type, where it differs from the project's. */
  namespace?: Namespace;
  /**
   * The type exists only to be extended and has no features of its own.
   * @default false
   */
  abstract?: boolean;
  /**
   * The type stands for a view. It is read, and never created, migrated, loaded or dropped.
   * @default false
   */
  readOnly?: boolean;
  /**
   * The definition is somebody else's: fixes and suggestions change only how the source is mapped.
   * @default false
   */
  locked?: boolean;
  /** The name of the feature type whose properties this one inherits. */
  extends?: string;
  /** The names of the properties that together identify a feature. */
  primaryKey?: string[];
  /** The name of the geometry that the map draws. Defaults to the first. */
  defaultGeometry?: string;
  /** Where the data of this type comes from. */
  source?: MappedSource;
  /** The properties, in order. */
  properties: Property[];
  /** Indexes over one or more properties. */
  indexes?: Index[];
  /** Relations over several properties. One over a single property is its `references`. */
  foreignKeys?: CompositeReference[];
  /** Conditions over several properties or several shapes. Subtypes inherit them. */
  rules?: FeatureRule[];
  /** What the imported table has that a design cannot say. An SQL export lists each as a loss. */
  notKept?: string[];
  /** What the type is called in a format, such as { "postgis": "parcels" }. */
  targetNames?: Record<string, string>;
  /** How the XSD that the type was imported from lays it out. Remove it to export GML with an XSD of your own. */
  xml?: XmlBinding;
}

/** A kind of feature, such as a parcel or a road. */
export interface FeatureType extends TypePresentation, TypeStructure, Named {}

/** An index over one or more properties. */
export interface Index {
  /** The name in the database. Made from the type and its properties when left out. */
  name?: string;
  /**
   * The names of the indexed properties, in order.
   * @minItems 1
   */
  properties: string[];
  /**
   * No two features have the same combination of values.
   * @default false
   */
  unique?: boolean;
}

/** Where data comes from and how to read it. The source is never changed. */
export interface Source {
  /** The file or folder, relative to the project file. */
  path?: string;
  /** The address of a WFS, an OGC API Features service or a file on the web. */
  url?: string;
  /** The name of a connection, or the URL of a database without its password. */
  connection?: string;
  /** The layer to read, where the source has several. */
  layer?: string;
  /** Overrides the text encoding, such as "UTF-8" or "windows-1252". */
  encoding?: string;
  /** Overrides the CRS that the source's coordinates are in, such as "EPSG:28992". */
  crs?: string;
  /** What separates the cells of a text table: one character, "tab", "space" or "none". */
  separator?: string;
  /** How cells are quoted: "double", "single", "backslash" (double, escaped so) or "none". */
  quote?: string;
  /** The line of a table that holds the column names, counted from 1, or "none". */
  headerRow?: string;
  /** How many rows at the end of a table are totals or notes, such as "0" or "2". */
  footerRows?: string;
  /** Settles numbers such as 1.234 in a table: the decimal mark is "point" or "comma". */
  decimalMark?: string;
  /** Settles dates such as 01/02/2024 in a table: "day-first" or "month-first". */
  dateOrder?: string;
  /** The texts that mean no value in every column of a table, such as "NA,-9999", or "none". */
  noValue?: string;
  /** The columns of a table that stay text as it is written, such as "section,grid", or "none". */
  textColumns?: string;
  /** The column of a table that holds x or longitude, or "none". */
  xColumn?: string;
  /** The column of a table that holds y or latitude, or "none". */
  yColumn?: string;
  /** The column of a table that holds shapes as WKT or hexadecimal WKB, or "none". */
  wktColumn?: string;
  /** The most features to read from a layer of a web service, such as "50000", or "all". */
  maxFeatures?: string;
  /** "yes" downloads the files that a schema names by address, where no copy is found on disk. */
  fetchImports?: string;
}

/** One entry of a code list. */
export interface Code {
  /** The stored value. */
  value: Scalar;
  /** The text shown for the value. */
  label?: string;
  /** When to use the value. */
  description?: string;
}

/** The shape and coordinate system of a geometry property. */
export interface GeometrySpec {
  /** The kind of shape. */
  type: GeometryType;
  /** The coordinate reference system, such as "EPSG:4326". Left out when unknown. */
  crs?: string;
  /** The definition of a coordinate reference system that has no code. */
  wkt?: string;
  /**
   * Coordinates have a height.
   * @default false
   */
  z?: boolean;
  /**
   * Coordinates have a measure.
   * @default false
   */
  m?: boolean;
  /**
   * Shapes must be valid: no rings that cross themselves or each other.
   * @default false
   */
  valid?: boolean;
}

/** What a value may be. */
export interface Constraints {
  /** How a value is stored. Defaults to the type of propertyType, else text. */
  type?: ValueType;
  /**
   * Every feature has a value.
   * @default false
   */
  required?: boolean;
  /**
   * No two features have the same value.
   * @default false
   */
  unique?: boolean;
  /**
   * Databases index the property.
   * @default false
   */
  indexed?: boolean;
  /**
   * The most characters in a text, or bytes in a binary value.
   * @asType integer
   * @minimum 1
   */
  length?: number;
  /**
   * The most digits in a decimal, on both sides of the point together.
   * @asType integer
   * @minimum 1
   */
  precision?: number;
  /**
   * The most digits after the point in a decimal.
   * @asType integer
   * @minimum 0
   */
  scale?: number;
  /** The lowest allowed number, date or time. */
  min?: number | string;
  /** The highest allowed number, date or time. */
  max?: number | string;
  /** A regular expression that the whole text must match. No look-arounds or back-references. */
  pattern?: string;
  /** The code list: the only values allowed. */
  values?: Code[];
  /** The value that a new feature starts with. */
  default?: Scalar;
  /** A new feature starts with the moment or the day of its making, in place of `default`. */
  defaultTo?: 'now' | 'today';
  /**
   * For a datetime: true for a moment, which has a time zone, and false for a clock reading, which
   * has none. Left out, it takes both, and a database reads one without a zone as UTC.
   */
  timeZone?: boolean;
  /**
   * The fewest values. Defaults to 1 when required, else 0. Where nillable is set, nil counts as a value.
   * @asType integer
   * @minimum 0
   */
  minOccurs?: number;
  /** The most values; above 1 the property is a list. Defaults to 1. */
  maxOccurs?: PositiveInteger | 'unbounded';
  /**
   * In XML, the element may be present and marked as nil.
   * @default false
   */
  nillable?: boolean;
  /** The unit of measure, such as "m2". */
  unit?: string;
  /** The shape and coordinate system, for type geometry. */
  geometry?: GeometrySpec;
  /** The nested properties, for type object. */
  properties?: Property[];
}

/**
 * @asType integer
 * @minimum 1
 */
type PositiveInteger = number;

/** A definition or code list shared by several properties. */
export interface PropertyType extends PropertyPresentation, Constraints, Named {}

/** What becomes of the features that point to one that is deleted or gets another key. */
export type ReferentialAction = 'cascade' | 'set-null' | 'set-default' | 'restrict';

/** Without an action, a change that would leave a feature pointing to nothing is refused. */
export interface ReferentialActions {
  /** What a database does when the feature pointed to is deleted. */
  onDelete?: ReferentialAction;
  /** What a database does when the key pointed to changes. */
  onUpdate?: ReferentialAction;
}

/** A relation over several properties. A feature that lacks one of the values points nowhere. */
export interface CompositeReference extends ReferentialActions {
  /** The name in the database. Made from the type and its properties when left out. */
  name?: string;
  /**
   * The names of the properties that point, in order.
   * @minItems 2
   */
  properties: string[];
  /** The name of the feature type pointed to. */
  featureType: string;
  /**
   * The names of the properties of its key or of a unique index, in the same order.
   * @minItems 2
   */
  references: string[];
}

/** The property of another feature type that a value points to. */
export interface Reference extends ReferentialActions {
  /** The name of the feature type pointed to. */
  featureType: string;
  /** The name of its key or unique property. */
  property: string;
}

/** Replaces one value of the source. */
export interface Replacement {
  /** The value in the source. */
  from: Scalar;
  /** The value to read instead. */
  to: Scalar;
}

/** How a property shares a definition. */
export interface Reuse {
  /** The name of a shared property type, which this property may narrow. */
  propertyType?: string;
}

/** Where a property gets its values. */
export interface Provenance {
  /** Makes the property a relation to another feature type. */
  references?: Reference;
  /**
   * The database numbers new features itself.
   * @default false
   */
  generated?: boolean;
  /** The field of the source to read, or "" to read none. Defaults to id, then name. */
  from?: string;
  /** How the source spells a date, such as "dd-MM-yyyy", or a number: "#,###.#" or "#.###,#". */
  sourceFormat?: string;
  /** Values of the source that stand for no value, such as -9999. */
  nullValues?: Scalar[];
  /** Values of the source to read as other values. */
  valueMap?: Replacement[];
  /** Computes the value, as in "properties.price / properties.area". */
  expression?: string;
  /** What the property is called in a format, such as { "shapefile": "LAND_USE" }. */
  targetNames?: Record<string, string>;
}

/** One attribute or geometry of a feature type. */
export interface Property extends PropertyPresentation, Provenance, Constraints, Reuse, Named {}
