import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import type { Queries, ShapeSql } from '../store/queries';

const CASTS: Record<string, string> = { decimal: 'numeric', time: 'time', boolean: 'boolean::int' };
const STRAIGHT = "'^ST_(Multi)?(Point|LineString|Polygon)$'";

export const postgisQueries: Queries = {
  dialect: postgis,
  version: 'SELECT txid_current_snapshot()::text, pg_postmaster_start_time()',

  value(reference, type, { sqlType, userType }) {
    const stored = userType?.baseType ?? sqlType;
    const isJson = /^jsonb?$/.test(stored) && !sqlType.endsWith('[]');
    if (type === 'json' && !isJson) return `(to_jsonb(${reference})::text COLLATE "C")`;
    if (/^(?:text|json|uuid)$/.test(type)) return `(${reference}::text COLLATE "C")`;
    if (stored === 'oid') return `${reference}::bigint`;
    if (/^time\b.* with time zone$/.test(stored)) return `(${reference} AT TIME ZONE 'UTC')::time`;
    return CASTS[type] ? `${reference}::${CASTS[type]}` : reference;
  },
  datetime: (literal) => `${literal}::timestamptz`,
  text: (value) => `(${value})::text`,
  natural: (text) => `(${text} COLLATE "default")`,
  lowered: (text) => `lower(${text} COLLATE "default")`,

  misfit(value, type) {
    if (/^(?:float|decimal)/.test(type))
      return `${value}::text IN ('NaN', 'Infinity', '-Infinity')`;
    if (type === 'time') return `${value} = '24:00'`;
    if (type !== 'date' && type !== 'datetime') return undefined;
    return `(${value} < '0001-01-01' OR ${value} >= '10000-01-01')`;
  },
  digits: (value) => [
    `split_part(abs(${value})::text, '.', 1)`,
    `split_part(${value}::text, '.', 2)`,
  ],
  position(value, type) {
    if (type === 'date') return `(${value} - DATE '1970-01-01')::float8`;
    return type === 'float32' ? `${value}::text::float8` : `${value}::float8`;
  },

  shape(reference, { geometry }): ShapeSql {
    const shape = `${reference}::geometry`;
    return {
      wkb: `ST_AsBinary(${shape})`,
      kind: `ST_GeometryType(${shape})`,
      srid: `ST_SRID(${shape})`,
      isFilled: `(${reference} IS NOT NULL)`,
      hasZ: `ST_Zmflag(${shape}) >= 2`,
      hasM: `ST_Zmflag(${shape}) IN (1, 3)`,
      sides: ['XMin', 'YMin', 'XMax', 'YMax'].map((side) => `ST_${side}(${shape})`),
      // Some of the other kinds make ST_IsValid fail.
      mayBeInvalid: `CASE WHEN ST_GeometryType(${shape}) ~ ${STRAIGHT} THEN NOT ST_IsValid(${shape}, 0)
        ELSE ${reference} IS NOT NULL END`,
      meets(box, srid) {
        const envelope = `ST_MakeEnvelope(${box.join(', ')}, ${srid})`;
        // The index of a geography knows boxes on the globe, which go wrong when they are large.
        const isSmall = box[2] - box[0] < 10 && Math.max(-box[1], box[3]) < 89;
        return geometry!.isGeography && isSmall
          ? `${reference} && ST_Segmentize(${envelope}, 0.1)::geography`
          : `${shape} && ${envelope}`;
      },
    };
  },

  // The rows of a partitioned table are all in its partitions.
  ownRows: (name, { kind }) => (kind === 'table' ? `ONLY ${name}` : name),
  unseenRows: (name) => `SELECT row_security_active(oid) AS "isFiltered",
      (SELECT string_agg(inhrelid::regclass::text, ', ' ORDER BY inhrelid) FROM pg_inherits
       WHERE inhparent = c.oid AND c.relkind = 'r') AS children
    FROM pg_class c WHERE oid = ${postgis.literal(name, 'text')}::regclass`,

  physicalOrder: ({ kind }) =>
    kind === 'view' || kind === 'foreign table' ? undefined : 't.tableoid, t.ctid',
};
