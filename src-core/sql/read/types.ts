// What a PostgreSQL type means for a property.
import type { TypeName } from 'libpg-query';
import type { Constraints, GeometrySpec, ValueType } from '../../model/project';
import { GEOMETRY_TYPES } from '../../model/value-types';
import { as, constantOf, namesIn, parseExpression } from './tree';

export interface ColumnType extends Constraints {
  generated?: boolean;
}

export interface TypeReading {
  value: ColumnType;
  /** A sentence on what the property does not say. */
  loss?: string;
  /** The type as SQL spells it, where an export would write another. */
  notKept?: string;
}

const TYPES = new Map(
  Object.entries({
    text: 'text varchar bpchar char name citext',
    boolean: 'bool',
    int16: 'int2 smallserial serial2',
    int32: 'int4 serial serial4',
    int64: 'int8 bigserial serial8 oid',
    float32: 'float4',
    float64: 'float8',
    decimal: 'numeric money',
    date: 'date',
    time: 'time timetz',
    datetime: 'timestamp timestamptz',
    uuid: 'uuid',
    json: 'json jsonb hstore',
    binary: 'bytea',
  }).flatMap(([type, names]) => names.split(' ').map((name) => [name, type as ValueType])),
);

/** They behave otherwise than the type that an export gives their values. */
const OTHERWISE_EXPORTED = ['citext', 'money', 'timetz', 'hstore'];

const CURVED = new Map<string, GeometrySpec['type']>([
  ['circularstring', 'LineString'],
  ['compoundcurve', 'LineString'],
  ['curvepolygon', 'Polygon'],
  ['triangle', 'Polygon'],
  ['multicurve', 'MultiLineString'],
  ['multisurface', 'MultiPolygon'],
  ['polyhedralsurface', 'MultiPolygon'],
  ['tin', 'MultiPolygon'],
]);

/** For a name as format_type() gives it, such as "character varying(20)[]". */
export async function readTypeText(text: string): Promise<TypeReading> {
  return readType(as(await parseExpression(`NULL::${text}`), 'TypeCast')?.typeName ?? {});
}

/** A built-in or PostGIS type. Any other is read as text. */
export function readType({ names, typmods = [], arrayBounds }: TypeName): TypeReading {
  const modifiers = typmods.map(
    (node) => constantOf(node) ?? namesIn(as(node, 'ColumnRef')?.fields).join(''),
  );
  const reading = readItemType(namesIn(names).at(-1) ?? '', modifiers);
  if (arrayBounds) reading.value.maxOccurs = 'unbounded';
  return reading;
}

/** Such as "MULTIPOLYGONZ" and "28992". */
export function readShape(name = 'geometry', srid = '0'): TypeReading {
  const [, kind = '', z, m] = /^(?:st_)?(.*?) ?(z)?(m)?$/s.exec(name.toLowerCase()) ?? [];
  const straight = GEOMETRY_TYPES.find((type) => type.toLowerCase() === kind);
  const type = straight ?? CURVED.get(kind) ?? 'Geometry';
  const geometry = { type, crs: crsOfSrid(srid), z: z ? true : undefined, m: m ? true : undefined };
  const loss = straight
    ? undefined
    : `A design has no ${kind} shapes, so they are read as ${type}.`;
  return { value: { type: 'geometry', geometry }, loss, ...(loss && { notKept: name }) };
}

/** spatial_ref_sys files both EPSG and Esri codes under their own number. */
export function crsOfSrid(text: string): string | undefined {
  const srid = Number(text);
  if (!Number.isInteger(srid) || srid <= 0) return undefined;
  if (srid === 900_913) return 'EPSG:3857';
  const isEsri = /^(?:37|5[34]|10[2-4])\d{3}$/.test(String(srid));
  return `${isEsri ? 'ESRI' : 'EPSG'}:${srid}`;
}

function readItemType(name: string, [first, second]: string[]): TypeReading {
  if (name === 'geometry') return readShape(first, second);
  if (name === 'geography') {
    const loss = 'It is read as a geometry, which measures in degrees and not on the globe.';
    return { ...readShape(first, Number(second) > 0 ? second : '4326'), loss, notKept: name };
  }
  const type = TYPES.get(name);
  if (!type)
    return { value: { type: 'text' }, loss: `The type ${name} is read as text.`, notKept: name };

  const value: ColumnType = { type };
  if (name.includes('serial')) Object.assign(value, { generated: true, required: true });
  if (type === 'text' && first) value.length = Number(first);
  if (type === 'decimal' && first) {
    const scale = Number(second ?? 0);
    value.scale = Math.max(scale, 0);
    value.precision = Math.max(Number(first) - Math.min(scale, 0), scale);
  }
  if (name === 'timestamp') value.timeZone = false;
  const loss = name === 'timetz' ? 'A time of day has no time zone here.' : undefined;
  if (name === 'bpchar') return { value, notKept: `char(${first ?? 1})` };
  return { value, loss, ...(OTHERWISE_EXPORTED.includes(name) && { notKept: name }) };
}
