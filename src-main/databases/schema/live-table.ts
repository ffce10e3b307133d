// A table as the server has it. Names are bare; types and expressions are in the server's own SQL.

/** An enum or a domain of PostgreSQL. */
export interface LiveType {
  name: string;
  /** The labels of an enum, or of the enum under a domain. */
  labels?: string[];
  /** The built-in type under a domain. */
  baseType?: string;
  notNull: boolean;
  default?: string;
  /** The conditions of a domain, about VALUE. */
  checks: string[];
  comment?: string;
}

export interface LiveGeometry {
  /** In capitals and without Z or M, such as MULTIPOLYGON, or GEOMETRY for any. */
  type: string;
  /** 0 when the column states none. */
  srid: number;
  z: boolean;
  m: boolean;
  isGeography: boolean;
}

export interface LiveColumn {
  name: string;
  /** Such as "character varying(20)", "geometry(Point,4326)" or "int(10) unsigned". */
  sqlType: string;
  notNull: boolean;
  /** An expression: a text has its quotes. */
  default?: string;
  /** How the server numbers new rows. AUTO_INCREMENT is "by default". */
  identity?: 'always' | 'by default' | 'serial';
  /** The expression of a generated column. */
  computed?: string;
  /** In MySQL, such as "STORED GENERATED" or "on update current_timestamp()". */
  extra?: string;
  comment?: string;
  collation?: string;
  geometry?: LiveGeometry;
  /** The type of the column, or of its items. */
  userType?: LiveType;
}

export interface LiveKey {
  name: string;
  columns: string[];
}

export interface LiveCheck extends LiveKey {
  /** Without the word CHECK. */
  condition: string;
  /** In MariaDB, written with its column: it goes when that is redefined, and not by its name. */
  isOnColumn?: boolean;
}

export interface LiveIndex extends LiveKey {
  unique: boolean;
  spatial: boolean;
  /** In PostgreSQL, a UNIQUE constraint: it is dropped as one. */
  isConstraint: boolean;
  /** On an expression, on some rows or for searching words, so `columns` does not say it all. */
  isSpecial: boolean;
}

export interface LiveForeignKey extends LiveKey {
  table: string;
  /** Given where the table is in another schema. */
  schema?: string;
  targetColumns: string[];
  /** A delete or an update does more than be refused. */
  hasActions: boolean;
}

export interface LiveTable {
  name: string;
  dialect: 'postgis' | 'mysql' | 'mariadb';
  kind: 'table' | 'partitioned table' | 'foreign table' | 'view' | 'materialized view';
  comment?: string;
  /** From the server's statistics. */
  estimatedRows?: number;
  /** In MySQL, the collation that its columns have unless they say otherwise. */
  collation?: string;
  columns: LiveColumn[];
  primaryKey?: LiveKey;
  checks: LiveCheck[];
  /** Without that of the primary key. */
  indexes: LiveIndex[];
  foreignKeys: LiveForeignKey[];
}
