// Esri's data model, as both its JSON and its XML describe it.
// https://pro.arcgis.com/en/pro-app/latest/help/data/geodatabases/overview/table-basics.htm
import type { Place } from '../../importing/notes';
import type { GeometrySpec, GeometryType, Scalar, ValueType } from '../../model/project';
import type { Style } from '../../model/style';

export interface EsriWorkspace {
  tables: EsriTable[];
  /** Also those that no field uses. */
  domains: EsriDomain[];
  relationships: EsriRelationship[];
}

export interface EsriTable {
  name: string;
  alias?: string;
  description?: string;
  fields: EsriField[];
  indexes: { fields: string[]; isUnique: boolean }[];
  subtypeField?: string;
  defaultSubtype?: Scalar;
  subtypes: EsriSubtype[];
  /** A service also lists its templates for new features as types, and those may be only a few. */
  mayBeTemplates?: boolean;
  style?: Style;
  /** What it has that a design cannot say, each as a noun phrase. */
  unread: string[];
  place?: Place;
}

export interface EsriField {
  name: string;
  /** Such as "esriFieldTypeString". */
  type: string;
  alias?: string;
  length?: number;
  isRequired: boolean;
  default?: Scalar;
  domain?: EsriDomain;
  geometry?: GeometrySpec;
}

export interface EsriDomain {
  name: string;
  description?: string;
  fieldType?: string;
  codes?: { value: Scalar; label?: string }[];
  min?: Scalar;
  max?: Scalar;
}

export interface EsriSubtype {
  code: Scalar;
  name?: string;
  /** By the name of a field, in lower case. Without a domain here, the field's own applies. */
  fields: Map<string, Pick<EsriField, 'domain' | 'default'>>;
}

/** A foreign key. A many-to-many relationship is two of these, from the table in between. */
export interface EsriRelationship {
  name: string;
  from: { table: string; field?: string };
  to: { table: string; field?: string };
  /** Deleting a row deletes those that point to it. */
  isComposite?: boolean;
  isOneToOne?: boolean;
}

export const FIELD_TYPES = new Map<string, ValueType>([
  ['esriFieldTypeString', 'text'],
  ['esriFieldTypeXML', 'text'],
  ['esriFieldTypeSmallInteger', 'int16'],
  ['esriFieldTypeInteger', 'int32'],
  ['esriFieldTypeOID', 'int32'],
  ['esriFieldTypeBigInteger', 'int64'],
  ['esriFieldTypeSingle', 'float32'],
  ['esriFieldTypeDouble', 'float64'],
  ['esriFieldTypeDate', 'datetime'],
  ['esriFieldTypeTimestampOffset', 'datetime'],
  ['esriFieldTypeDateOnly', 'date'],
  ['esriFieldTypeTimeOnly', 'time'],
  ['esriFieldTypeGUID', 'uuid'],
  ['esriFieldTypeGlobalID', 'uuid'],
  ['esriFieldTypeBlob', 'binary'],
  ['esriFieldTypeGeometry', 'geometry'],
]);

/** Any line or polygon of ArcGIS may have several parts. */
export const SHAPE_TYPES = new Map<string | undefined, GeometryType>([
  ['esriGeometryPoint', 'Point'],
  ['esriGeometryMultipoint', 'MultiPoint'],
  ['esriGeometryPolyline', 'MultiLineString'],
  ['esriGeometryPolygon', 'MultiPolygon'],
  ['esriGeometryEnvelope', 'MultiPolygon'],
  ['esriGeometryMultiPatch', 'MultiPolygon'],
]);

const FIRST_ESRI_NUMBER = 32_768;
const OLD_WEB_MERCATOR = [102_100, 102_113];

/** `read` gives a member of a spatial reference by its name in JSON. */
export function crsOf(
  read: (key: string) => string | undefined,
): Pick<GeometrySpec, 'crs' | 'wkt'> {
  const numberOf = (...keys: string[]): number | undefined =>
    keys.map((key) => Number(read(key))).find((one) => Number.isInteger(one) && one > 0);
  const [wkid, vertical] = [numberOf('latestWkid', 'wkid'), numberOf('latestVcsWkid', 'vcsWkid')];
  if (wkid === undefined) {
    const wkt = read('wkt') ?? read('wkt2');
    return wkt ? { wkt } : {};
  }
  const number = OLD_WEB_MERCATOR.includes(wkid) ? 3857 : wkid;
  if (number >= FIRST_ESRI_NUMBER) return { crs: `ESRI:${number}` };
  const heights = vertical && vertical < FIRST_ESRI_NUMBER ? `+${vertical}` : '';
  return { crs: `EPSG:${number}${heights}` };
}

/** ArcGIS ignores letter case in names. */
export function named<Item extends { name: string }>(
  items: readonly Item[],
  name: string | undefined,
): Item | undefined {
  const lower = name?.toLowerCase();
  return (
    items.find((item) => item.name === name) ??
    items.find((item) => item.name.toLowerCase() === lower)
  );
}

/** A date in Esri's JSON counts milliseconds from 1970 in UTC. */
export function isoOfEpoch(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date.toISOString().replace('.000Z', 'Z') : undefined;
}
