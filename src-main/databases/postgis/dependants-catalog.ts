// What depends on a column or a view, with the statements that drop it and make it again.
// https://www.postgresql.org/docs/current/catalog-pg-depend.html
import type { Session } from '../connection/database';

export interface Dependant {
  kind:
    | 'view'
    | 'materialized view'
    | 'generated column'
    | 'trigger'
    | 'rule'
    | 'policy'
    | 'check'
    | 'foreign key'
    | 'constraint'
    | 'index'
    | 'statistics'
    | 'other';
  name: string;
  /** The table that it is on, or the view itself: bare, and as SQL. */
  table: string;
  relation: string;
  /** Whether the user may drop and make it. */
  isOwned: boolean;
  drop: string[];
  create: string[];
  /** The query of a view, or the expressions of the others as a list. */
  expression?: string;
  /** An index that works for some types only. */
  isTypeBound?: boolean;
}

const commented = (object: string, comment: string): string =>
  `CASE WHEN ${comment} IS NOT NULL THEN format('COMMENT ON %s IS %L', ${object}, ${comment}) END`;

const GRANTEE = `CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END`;
const GRANT_OPTION = `CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END`;

/** Of the columns "a" that meet the condition, in the relation "c". */
const columnDetails = (condition: string): string => `
  ARRAY(SELECT ${commented("format('COLUMN %s.%I', c.oid::regclass, attname)", 'col_description(c.oid, attnum)')}
    FROM pg_attribute a WHERE attrelid = c.oid AND ${condition} ORDER BY attnum)
  || ARRAY(SELECT format('GRANT %s (%I) ON %s TO %s%s', privilege_type, attname, c.oid::regclass, ${GRANTEE}, ${GRANT_OPTION})
    FROM pg_attribute a, aclexplode(attacl) WHERE attrelid = c.oid AND ${condition})`;

// Each gives: kind, name, relation, drop, create, expression, isTypeBound.
const VIEWS = `
  SELECT lower(word), c.relname::text, c.oid, ARRAY[format('DROP %s %s', word, c.oid::regclass)],
    ARRAY[
      format('CREATE %s %s.%I%s%s AS %s%s', word, c.relnamespace::regnamespace, c.relname,
        ' WITH (' || array_to_string(c.reloptions, ', ') || ')',
        (SELECT format(' TABLESPACE %I', spcname) FROM pg_tablespace WHERE oid = c.reltablespace),
        query, CASE WHEN NOT c.relispopulated THEN ' WITH NO DATA' END),
      CASE WHEN c.relowner::regrole::text <> quote_ident(current_user)
        THEN format('ALTER %s %s OWNER TO %s', word, c.oid::regclass, c.relowner::regrole) END,
      ${commented("word || ' ' || c.oid::regclass", "obj_description(c.oid, 'pg_class')")}]
    -- Default privileges would give the new view grants that the old one may not have had.
    || ARRAY(SELECT DISTINCT format('REVOKE ALL ON %s FROM %s', c.oid::regclass, ${GRANTEE})
      FROM pg_default_acl, aclexplode(defaclacl) WHERE defaclobjtype = 'r' AND grantee <> c.relowner)
    || ARRAY(SELECT format('REVOKE ALL ON %s FROM %s', c.oid::regclass, c.relowner::regrole) WHERE c.relacl IS NOT NULL)
    || ARRAY(SELECT format('GRANT %s ON %s TO %s%s', string_agg(privilege_type, ', '), c.oid::regclass, ${GRANTEE}, ${GRANT_OPTION})
      FROM aclexplode(c.relacl) WITH ORDINALITY GROUP BY grantee, is_grantable ORDER BY min(ordinality))
    || ${columnDetails('attnum > 0')}
    || ARRAY(SELECT format('ALTER VIEW %s ALTER COLUMN %I SET DEFAULT %s', c.oid::regclass, attname, pg_get_expr(adbin, adrelid))
      FROM pg_attrdef JOIN pg_attribute ON attrelid = adrelid AND attnum = adnum WHERE adrelid = c.oid),
    query, false
  FROM pg_rewrite r JOIN pg_class c ON c.oid = ev_class, rtrim(pg_get_viewdef(c.oid), ';') query,
    LATERAL (SELECT CASE c.relkind WHEN 'm' THEN 'MATERIALIZED VIEW' ELSE 'VIEW' END AS word) words
  WHERE classid = 'pg_rewrite'::regclass AND r.oid = objid AND rulename = '_RETURN'`;

const RULES = `
  SELECT 'rule', rulename, ev_class, ARRAY[format('DROP RULE %I ON %s', rulename, ev_class::regclass)],
    ARRAY[rtrim(pg_get_ruledef(r.oid), ';'),
      CASE WHEN ev_enabled = 'D' THEN format('ALTER TABLE %s DISABLE RULE %I', ev_class::regclass, rulename) END,
      ${commented("format('RULE %I ON %s', rulename, ev_class::regclass)", "obj_description(r.oid, 'pg_rewrite')")}],
    NULL, true
  FROM pg_rewrite r WHERE classid = 'pg_rewrite'::regclass AND r.oid = objid AND rulename <> '_RETURN'`;

/** A partition has copies of the triggers of its table. */
const IS_OWN_TRIGGER = `NOT tgisinternal AND coalesce(to_jsonb(t) ->> 'tgparentid', '0') = '0'`;
const TRIGGER_STATE = `format('ALTER TABLE %s %s TRIGGER %I', tgrelid::regclass, CASE tgenabled
  WHEN 'D' THEN 'DISABLE' WHEN 'R' THEN 'ENABLE REPLICA' WHEN 'A' THEN 'ENABLE ALWAYS' ELSE 'ENABLE' END, tgname)`;

const TRIGGERS = `
  SELECT 'trigger', tgname, tgrelid, ARRAY[format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass)],
    ARRAY[pg_get_triggerdef(t.oid), CASE WHEN tgenabled <> 'O' THEN ${TRIGGER_STATE} END,
      ${commented("format('TRIGGER %I ON %s', tgname, tgrelid::regclass)", "obj_description(t.oid, 'pg_trigger')")}],
    substring(pg_get_triggerdef(t.oid) FROM ' WHEN (\\(.*\\)) EXECUTE '), false
  FROM pg_trigger t WHERE classid = 'pg_trigger'::regclass AND t.oid = objid AND ${IS_OWN_TRIGGER}`;

const POLICIES = `
  SELECT 'policy', polname, polrelid, ARRAY[format('DROP POLICY %I ON %s', polname, polrelid::regclass)],
    ARRAY[format('CREATE POLICY %I ON %s AS %s FOR %s TO %s%s%s', polname, polrelid::regclass,
      CASE WHEN polpermissive THEN 'PERMISSIVE' ELSE 'RESTRICTIVE' END,
      CASE polcmd WHEN 'r' THEN 'SELECT' WHEN 'a' THEN 'INSERT' WHEN 'w' THEN 'UPDATE' WHEN 'd' THEN 'DELETE' ELSE 'ALL' END,
      (SELECT string_agg(${GRANTEE}, ', ') FROM unnest(polroles) grantee),
      ' USING (' || shown || ')', ' WITH CHECK (' || written || ')'),
      ${commented("format('POLICY %I ON %s', polname, polrelid::regclass)", "obj_description(p.oid, 'pg_policy')")}],
    concat_ws(', ', shown, written), false
  FROM pg_policy p, pg_get_expr(polqual, polrelid) shown, pg_get_expr(polwithcheck, polrelid) written
  WHERE classid = 'pg_policy'::regclass AND p.oid = objid`;

const CONSTRAINTS = `
  SELECT CASE contype WHEN 'c' THEN 'check' WHEN 'f' THEN 'foreign key' ELSE 'constraint' END, conname, conrelid,
    ARRAY[format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname)],
    ARRAY[format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(k.oid)),
      ${commented("format('CONSTRAINT %I ON %s', conname, conrelid::regclass)", "obj_description(k.oid, 'pg_constraint')")}],
    pg_get_expr(conbin, conrelid), contype IN ('f', 'x')
  FROM pg_constraint k
  WHERE classid = 'pg_constraint'::regclass AND k.oid = objid AND coninhcount = 0 AND conparentid = 0 AND contype <> 'n'`;

const INDEXES = `
  SELECT 'index', i.relname, indrelid, ARRAY[format('DROP INDEX %s', i.oid::regclass)],
    ARRAY[replace(pg_get_indexdef(i.oid), ' ON ONLY ', ' ON '),
      ${commented("'INDEX ' || i.oid::regclass", "obj_description(i.oid, 'pg_class')")}],
    nullif(concat_ws(', ', pg_get_expr(indexprs, indrelid), pg_get_expr(indpred, indrelid)), ''),
    i.relam <> (SELECT oid FROM pg_am WHERE amname = 'btree')
      OR EXISTS (SELECT FROM pg_opclass WHERE oid = ANY (indclass::oid[]) AND NOT opcdefault)
  FROM pg_index JOIN pg_class i ON i.oid = indexrelid
  WHERE classid = 'pg_class'::regclass AND i.oid = objid AND NOT i.relispartition
    AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = i.oid AND contype IN ('p', 'u', 'x'))`;

const STATISTICS = `
  SELECT 'statistics', stxname, stxrelid, ARRAY[format('DROP STATISTICS %s.%I', stxnamespace::regnamespace, stxname)],
    ARRAY[pg_get_statisticsobjdef(s.oid)], NULL, false
  FROM pg_statistic_ext s WHERE classid = 'pg_statistic_ext'::regclass AND s.oid = objid`;

// Until version 15 the column itself depended on those that it reads, and since then its formula.
const GENERATED = `
  SELECT 'generated column', attname, c.oid, ARRAY[format('ALTER TABLE %s DROP COLUMN %I', c.oid::regclass, attname)],
    ARRAY[format('ALTER TABLE %s ADD COLUMN %I %s GENERATED ALWAYS AS (%s) STORED%s', c.oid::regclass, attname,
      format_type(atttypid, atttypmod), formula, CASE WHEN attnotnull THEN ' NOT NULL' END)]
    || ${columnDetails('a.attnum = adnum')},
    formula, false
  FROM pg_attrdef d JOIN pg_attribute own ON attrelid = adrelid AND attnum = adnum JOIN pg_class c ON c.oid = adrelid,
    pg_get_expr(adbin, adrelid) formula
  WHERE attgenerated <> '' AND attinhcount = 0 AND attname IS DISTINCT FROM $2 AND (
    classid = 'pg_attrdef'::regclass AND d.oid = objid OR
    classid = 'pg_class'::regclass AND c.oid = objid AND adnum = objsubid)`;

const OTHERS = `
  SELECT 'other', pg_describe_object(classid, objid, objsubid), $1::regclass::oid, NULL, NULL, NULL, true
  WHERE classid::regclass::text NOT IN ('pg_rewrite', 'pg_trigger', 'pg_policy', 'pg_constraint', 'pg_statistic_ext', 'pg_attrdef')
    AND (classid <> 'pg_class'::regclass OR $2 IS NULL AND objsubid > 0)`;

/** The relation $1, its partitions and all that inherits from it. */
const FAMILY = `family (oid) AS (
  SELECT $1::regclass::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = family.oid)`;

const DEPENDANTS = `
  WITH RECURSIVE ${FAMILY},
  found AS (
    SELECT classid, objid, objsubid FROM pg_depend
    JOIN family ON refclassid = 'pg_class'::regclass AND refobjid = family.oid
    LEFT JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
    WHERE ($2::text IS NULL OR attname = $2) AND (deptype <> 'i' OR classid <> 'pg_type'::regclass)
    UNION
    SELECT classid, objid, objsubid FROM pg_depend JOIN pg_class ON refobjid = reltype
    WHERE $2 IS NULL AND refclassid = 'pg_type'::regclass AND oid = $1::regclass AND deptype = 'n')
  SELECT kind, name, relname AS table, owner::regclass::text AS relation, pg_has_role(relowner, 'USAGE') AS "isOwned",
    coalesce(drops, '{}') AS drop, coalesce(array_remove(creates, NULL), '{}') AS create, expression, bound AS "isTypeBound"
  FROM found, LATERAL (${[VIEWS, RULES, TRIGGERS, POLICIES, CONSTRAINTS, INDEXES, STATISTICS, GENERATED, OTHERS].join(' UNION ALL ')})
    AS one (kind, name, owner, drops, creates, expression, bound)
  JOIN pg_class ON oid = owner
  WHERE NOT (kind LIKE '%view' AND owner = $1::regclass) ORDER BY kind, name`;

/** Without a column: all that depends on the relation. */
export function dependantsOf(
  { query }: Session,
  relation: string,
  column?: string,
): Promise<Dependant[]> {
  return query<Dependant>(DEPENDANTS, [relation, column ?? null]);
}

const KEY_USERS = `
  SELECT DISTINCT pg_describe_object(classid, objid, 0) AS what, user_key.conname AS name, relname AS table
  FROM pg_depend LEFT JOIN pg_constraint user_key ON classid = 'pg_constraint'::regclass AND user_key.oid = objid
  LEFT JOIN pg_class ON pg_class.oid = user_key.conrelid
  WHERE deptype = 'n' AND coalesce(user_key.conparentid, 0) = 0 AND (refclassid, refobjid) IN (
    SELECT 'pg_constraint'::regclass::oid, oid FROM pg_constraint WHERE conrelid = $1::regclass AND conname = $2
    UNION SELECT 'pg_class'::regclass::oid, indexrelid FROM pg_index JOIN pg_class i ON i.oid = indexrelid
    WHERE indrelid = $1::regclass AND i.relname = $2)`;

/** The foreign keys that point to a key, and the views that group by it. */
export function usersOfKey(
  { query }: Session,
  relation: string,
  key: string,
): Promise<{ what: string; name: string | null; table: string | null }[]> {
  return query(KEY_USERS, [relation, key]);
}

/** A function, once for each trigger that calls it, or else once. */
export interface Routine {
  id: string;
  signature: string;
  body: string;
  /** CREATE OR REPLACE, with the body in it. */
  definition: string;
  isOwned: boolean;
  trigger?: string;
  table?: string;
  relation?: string;
  /** The trigger is on this table, a partition of it or a table that inherits from it. */
  isOnTable: boolean;
  firesOnUpdate?: boolean;
  /** CREATE TRIGGER, and the statement that enables it as it is now. */
  creation?: string;
  state?: string;
}

// The server does not know what the text of a function uses. Those of extensions know no user's table.
const ROUTINES = `
  WITH RECURSIVE ${FAMILY}
  SELECT p.oid::text AS id, p.oid::regprocedure::text AS signature, prosrc AS body,
    pg_get_functiondef(p.oid) AS definition, pg_has_role(proowner, 'USAGE') AS "isOwned",
    tgname AS trigger, (SELECT relname FROM pg_class WHERE oid = tgrelid) AS table, tgrelid::regclass::text AS relation,
    coalesce(tgrelid IN (SELECT oid FROM family), false) AS "isOnTable",
    tgtype & 16 > 0 AND tgenabled IN ('O', 'A') AS "firesOnUpdate",
    pg_get_triggerdef(t.oid) AS creation, CASE WHEN t.oid IS NOT NULL THEN ${TRIGGER_STATE} END AS state
  FROM pg_proc p LEFT JOIN pg_trigger t ON tgfoid = p.oid AND ${IS_OWN_TRIGGER}
  WHERE prokind IN ('f', 'p') AND (
    p.oid IN (SELECT tgfoid FROM pg_trigger WHERE tgrelid IN (SELECT oid FROM family) AND NOT tgisinternal)
    OR pronamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema')
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
      AND strpos(lower(prosrc), (SELECT lower(relname) FROM pg_class WHERE oid = $1::regclass)) > 0)
  ORDER BY 2, tgname`;

/** Those that the triggers of a table call, and those whose text has its name. */
export function routinesNear({ query }: Session, relation: string): Promise<Routine[]> {
  return query<Routine>(ROUTINES, [relation]);
}
