import type { Session } from '../connection/database';
import {
  hasPlannedType,
  type Catalog,
  type CatalogSyntax,
  type LiveGeometry,
  type LiveTable,
} from '../schema/live-table';

const columnNames = (table: string, numbers: string): string => `
  ARRAY(SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS listed(number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`;

const constraints = (type: string, more = ''): string => `
  SELECT conname AS name, ${columnNames('conrelid', 'conkey')} AS columns ${more}
  FROM pg_constraint k WHERE conrelid = c.oid AND contype = '${type}' AND conparentid = 0
  ORDER BY conname`;

const OPTIONS = `concat(
  CASE WHEN confmatchtype = 'f' THEN ' MATCH FULL' END,
  CASE WHEN condeferrable THEN ' DEFERRABLE' END, CASE WHEN condeferred THEN ' INITIALLY DEFERRED' END,
  CASE WHEN contype = 'c' AND connoinherit THEN ' NO INHERIT' END,
  CASE WHEN NOT convalidated THEN ' NOT VALID' END)`;

const action = (column: string): string => `CASE ${column} WHEN 'c' THEN 'cascade'
  WHEN 'n' THEN 'set-null' WHEN 'd' THEN 'set-default' WHEN 'r' THEN 'restrict' END`;

const list = (select: string): string =>
  `(SELECT coalesce(json_agg(item), '[]') FROM (${select}) item)`;

const collationName = (oid: string): string =>
  `(SELECT format('%s.%I', collnamespace::regnamespace, collname) FROM pg_collation WHERE oid = ${oid})`;

/** A domain may rest on another, so the whole chain is followed. */
const USER_TYPE = `
  WITH RECURSIVE chain AS (
    SELECT own.oid, own.typtype, own.typbasetype, own.typtypmod, own.typnotnull, 0 AS depth
    UNION ALL
    SELECT base.oid, base.typtype, base.typbasetype, base.typtypmod, base.typnotnull, depth + 1
    FROM chain JOIN pg_type base ON base.oid = chain.typbasetype)
  SELECT json_build_object(
    'name', own.typname,
    'sqlName', format('%s.%I', own.typnamespace::regnamespace, own.typname),
    'owner', own.typowner::regrole::text,
    'collation', (SELECT ${collationName('own.typcollation')} FROM pg_type base
      WHERE base.oid = own.typbasetype AND base.typcollation <> own.typcollation),
    'uses', (SELECT count(*) FROM pg_depend d
      WHERE refclassid = 'pg_type'::regclass AND refobjid IN (own.oid, own.typarray) AND deptype = 'n'
        AND NOT EXISTS (SELECT FROM pg_class r JOIN pg_attribute a ON a.attrelid = r.oid
          WHERE d.classid = 'pg_class'::regclass AND r.oid = d.objid AND a.attnum = d.objsubid
            AND (r.relkind IN ('v', 'm') OR a.attinhcount > 0))
        AND NOT EXISTS (SELECT FROM pg_constraint k
          WHERE d.classid = 'pg_constraint'::regclass AND k.oid = d.objid AND k.contypid = own.oid)),
    'labels', (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum
      WHERE enumtypid IN (SELECT oid FROM chain)),
    'baseType', (SELECT format_type(typbasetype, typtypmod) FROM chain WHERE typtype = 'd'
      ORDER BY depth DESC LIMIT 1),
    'notNull', (SELECT bool_or(typnotnull) FROM chain),
    'default', pg_get_expr(own.typdefaultbin, 0),
    'checks', ${list(`SELECT conname AS name, pg_get_expr(conbin, 0) AS condition, ${OPTIONS} AS options
      FROM pg_constraint WHERE contype = 'c' AND contypid IN (SELECT oid FROM chain) ORDER BY conname`)},
    'comment', obj_description(own.oid, 'pg_type'))
  WHERE own.typtype IN ('d', 'e')`;

const COLUMNS = `
  SELECT attname AS name, format_type(atttypid, atttypmod) AS "sqlType", attnotnull AS "notNull",
    CASE WHEN attgenerated = '' THEN expression END AS "default",
    CASE WHEN attgenerated <> '' THEN expression END AS computed,
    CASE WHEN attidentity = 'a' THEN 'always' WHEN attidentity = 'd' THEN 'by default'
      WHEN expression LIKE 'nextval(%' THEN 'serial' END AS identity,
    (SELECT min(refobjid::regclass::text) FROM pg_depend JOIN pg_sequence ON seqrelid = refobjid
      WHERE classid = 'pg_attrdef'::regclass AND objid = pg_attrdef.oid
        AND refclassid = 'pg_class'::regclass) AS sequence,
    CASE WHEN attcollation <> stated.typcollation THEN ${collationName('attcollation')} END AS collation,
    nullif(attinhcount > 0, false) AS "isInherited",
    col_description(c.oid, attnum) AS comment, (${USER_TYPE}) AS "userType"
  FROM pg_attribute
  JOIN pg_type stated ON stated.oid = atttypid
  JOIN pg_type own ON own.oid = CASE WHEN stated.typcategory = 'A' AND stated.typelem <> 0
    THEN stated.typelem ELSE stated.oid END
  LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum,
  pg_get_expr(adbin, adrelid) expression
  WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

const INDEXES = `
  SELECT i.relname AS name,
    ${columnNames('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} AS columns,
    indisunique AS "unique", amname IN ('gist', 'spgist') AS spatial,
    EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid AND contype IN ('u', 'x'))
      AS "isConstraint",
    indexprs IS NOT NULL OR indpred IS NOT NULL OR indisexclusion AS "isSpecial",
    array_remove(ARRAY[
      CASE WHEN amname <> 'btree' AND NOT (amname = 'gist' AND EXISTS (SELECT FROM pg_opclass
        WHERE oid = indclass[0] AND opcname = 'gist_geometry_ops_2d')) THEN amname || ' method' END,
      CASE WHEN indnatts > indnkeyatts THEN 'included columns' END,
      CASE WHEN NOT indimmediate THEN 'deferred checking' END,
      CASE WHEN 0 <> ANY (indoption::int2[]) THEN 'sort order' END,
      CASE WHEN pg_get_indexdef(indexrelid) ~ ' NULLS NOT DISTINCT' THEN 'equal nulls' END,
      CASE WHEN EXISTS (SELECT FROM pg_opclass WHERE oid = ANY (indclass::oid[]) AND NOT opcdefault)
        THEN 'operator class' END], NULL) AS traits
  FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_am am ON am.oid = i.relam
  WHERE indrelid = c.oid AND NOT indisprimary ORDER BY i.relname`;

const CHECKS = constraints(
  'c',
  `, pg_get_expr(conbin, conrelid) AS condition, coninhcount > 0 AS "isInherited", ${OPTIONS} AS options`,
);

const FOREIGN_KEYS = constraints(
  'f',
  `, (SELECT relname FROM pg_class WHERE oid = confrelid) AS "table",
    (SELECT nullif(nspname, n.nspname) FROM pg_class r
      JOIN pg_namespace s ON s.oid = r.relnamespace WHERE r.oid = confrelid) AS schema,
    ${columnNames('confrelid', 'confkey')} AS "targetColumns",
    ${action('confdeltype')} AS "onDelete", ${action('confupdtype')} AS "onUpdate",
    ${OPTIONS} AS options`,
);

const EXTRAS = `
  SELECT 'the trigger ' || tgname FROM pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal
  UNION ALL SELECT 'the policy ' || polname FROM pg_policy WHERE polrelid = c.oid
  UNION ALL SELECT 'the rule ' || rulename FROM pg_rewrite WHERE ev_class = c.oid AND rulename <> '_RETURN'
  UNION ALL SELECT 'the row-level security' WHERE c.relrowsecurity
  UNION ALL SELECT 'the partitioning' WHERE c.relkind = 'p'
  UNION ALL SELECT 'the link to another server' WHERE c.relkind = 'f'
  UNION ALL SELECT 'the deferred checking of the key' FROM pg_constraint
    WHERE conrelid = c.oid AND contype = 'p' AND condeferrable
  UNION ALL SELECT 'the inheritance from ' || inhparent::regclass FROM pg_inherits
    WHERE inhrelid = c.oid AND NOT c.relispartition`;

const PARENT = `SELECT p.relname FROM pg_inherits JOIN pg_class p ON p.oid = inhparent
  WHERE inhrelid = c.oid AND inhseqno = 1 AND p.relkind = 'r' AND p.relnamespace = n.oid`;

const CHILDREN = `SELECT json_agg(kid.relname ORDER BY kid.relname) FROM pg_inherits
  JOIN pg_class kid ON kid.oid = inhrelid WHERE inhparent = c.oid AND c.relkind = 'r'`;

// Partitions, and what extensions put among the user's own tables, come only when named.
const IS_LISTED = `NOT c.relispartition AND NOT EXISTS (
  SELECT FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
  WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e'
    AND (extname IN ('postgis', 'postgis_raster') OR n.nspname = 'public'))`;

const IN_SCHEMA = `pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE n.nspname = $1 AND c.relkind IN ('r', 'p', 'f', 'v', 'm')`;

const NAMES = `SELECT c.relname AS name FROM ${IN_SCHEMA} AND ${IS_LISTED}
  AND has_table_privilege(c.oid, 'SELECT') ORDER BY c.relname`;

const TABLES = `
  SELECT json_strip_nulls(json_build_object(
    'name', c.relname,
    'dialect', 'postgis',
    'kind', CASE c.relkind WHEN 'r' THEN 'table' WHEN 'p' THEN 'partitioned table'
      WHEN 'f' THEN 'foreign table' WHEN 'v' THEN 'view' ELSE 'materialized view' END,
    'comment', obj_description(c.oid, 'pg_class'),
    'estimatedRows', CASE WHEN c.reltuples > 0 THEN c.reltuples::bigint END,
    'parent', (${PARENT}),
    'children', (${CHILDREN}),
    'extras', ARRAY(${EXTRAS} ORDER BY 1),
    'columns', ${list(COLUMNS)},
    'primaryKey', ${list(constraints('p'))} -> 0,
    'checks', ${list(CHECKS)},
    'indexes', ${list(INDEXES)},
    'foreignKeys', ${list(FOREIGN_KEYS)})) AS found
  FROM ${IN_SCHEMA}
    AND coalesce(c.relname = ANY ($2::text[]), $2 IS NULL AND ${IS_LISTED})
  ORDER BY c.relname`;

const SEQUENCES = `
  SELECT owner.relname AS table, attname AS column, sequence.relname AS name
  FROM pg_depend JOIN pg_class sequence ON sequence.oid = objid AND sequence.relkind = 'S'
  JOIN pg_class owner ON owner.oid = refobjid JOIN pg_namespace n ON n.oid = owner.relnamespace
  JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
  WHERE classid = 'pg_class'::regclass AND refclassid = classid AND nspname = $1`;

const RELATION_NAMES = `SELECT relname AS name FROM pg_class
  JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = $1`;

const SRID = `SELECT upper(auth_name) || ':' || auth_srid AS code, srtext AS wkt
  FROM spatial_ref_sys WHERE srid = $1`;

const PLAIN_TYPES = new RegExp(
  '^(?:text|boolean|smallint|integer|bigint|real|double precision|date|uuid|jsonb|bytea|' +
    String.raw`(?:character varying|numeric)(?:\([\d,]+\))?|time without time zone|timestamp with(?:out)? time zone|` +
    String.raw`(?:.*\.)?geometry(?:\((?:(?:Multi)?(?:Point|LineString|Polygon)|Geometry(?:Collection)?)Z?M?(?:,\d+)?\))?)(?:\[\])?$`,
);

const syntax: CatalogSyntax = {
  postgresType: ({ sqlType }) => sqlType,
  postgresExpression: (expression) => expression,
  generatesFromSequences: true,
  isPlainType: ({ userType, sqlType }) =>
    PLAIN_TYPES.test(userType ? (userType.baseType ?? 'text') : sqlType),
  extrasOf: (live, planned) => ({
    type: hasPlannedType(live, planned) ? undefined : live.sqlType,
    collation: live.collation,
    serial: live.sequence,
    clauses: [],
    checks: [],
  }),
  escapesWithBackslash: false,
  restrictsByDefault: false,
  makesImplicitIndexes: false,
  hasUniqueConstraints: true,
};

export function postgisCatalog(session: Session): Catalog {
  const { query, schema } = session;
  return {
    tableNames: async () =>
      (await query<{ name: string }>(NAMES, [schema])).map(({ name }) => name),
    tables: (names) => readTables(session, names),
    takenNames: () => query(RELATION_NAMES, [schema]),
    sequences: () => query(SEQUENCES, [schema]),
    findSrid: async (srid) => (await query<Record<'code' | 'wkt', string | null>>(SRID, [srid]))[0],
    createRecordTable: (name) =>
      `CREATE TABLE ${name} (table_name varchar(64) PRIMARY KEY, design text NOT NULL)`,
  };
}

async function readTables(session: Session, names?: readonly string[]): Promise<LiveTable[]> {
  const rows = await session.query<{ found: LiveTable }>(TABLES, [session.schema, names ?? null]);
  const tables = rows.map(({ found }) => ({ ...found, syntax }));
  for (const column of tables.flatMap(({ columns }) => columns)) {
    const geometry = geometryOf(column.userType?.baseType ?? column.sqlType);
    if (geometry) column.geometry = geometry;
  }
  return tables;
}

function geometryOf(sqlType: string): LiveGeometry | undefined {
  const [, base, type = 'geometry', z, m, srid] =
    /(?:^|\.)(geometry|geography)(?:\((\w+?)(Z)?(M)?(?:,(\d+))?\))?$/.exec(sqlType) ?? [];
  if (!base) return undefined;
  const isGeography = base === 'geography';
  const unstated = isGeography ? 4326 : 0;
  return { type: type.toUpperCase(), srid: Number(srid ?? unstated), z: !!z, m: !!m, isGeography };
}
