// A table as the server has it. Names are bare; types and expressions are in the server's own SQL.
import type { Property, ReferentialActions, ValueType } from '../../../src-core/model/project';
import type { ExistingColumn } from '../../../src-core/sql/migrate/migration';
import type { SqlColumn } from '../../../src-core/sql/plan/plan';

/** An enum or a domain of PostgreSQL. */
export interface LiveType {
  name: string;
  /** Quoted, with its schema. */
  sqlName: string;
  /** How many columns of tables, and other things, are declared with it. */
  uses: number;
  /** Quoted. */
  owner: string;
  collation?: string;
  /** The labels of an enum, or of the enum under a domain. */
  labels?: string[];
  /** The built-in type under a domain. */
  baseType?: string;
  notNull: boolean;
  default?: string;
  /** The conditions of a domain, about VALUE. */
  checks: Omit<LiveCheck, 'columns'>[];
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
  /** The sequence that its default draws from, quoted. */
  sequence?: string;
  /** It comes from a parent table, and changes only with that. */
  isInherited?: boolean;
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
  isInherited?: boolean;
  /** What follows the condition, such as " NOT VALID". */
  options?: string;
}

export interface LiveIndex extends LiveKey {
  unique: boolean;
  spatial: boolean;
  /** In PostgreSQL, a UNIQUE constraint: it is dropped as one. */
  isConstraint: boolean;
  /** On an expression, on some rows or for searching words, so `columns` does not say it all. */
  isSpecial: boolean;
  /** What else it has that a design cannot say, such as "gin method". */
  traits?: string[];
}

export interface LiveForeignKey extends LiveKey, ReferentialActions {
  table: string;
  /** Given where the table is in another schema. */
  schema?: string;
  targetColumns: string[];
  /** Its clauses besides the actions, such as " MATCH FULL DEFERRABLE". */
  options?: string;
}

export interface LiveTable {
  name: string;
  /** The id of the server's SQL dialect. */
  dialect: string;
  syntax: CatalogSyntax;
  kind: 'table' | 'partitioned table' | 'foreign table' | 'view' | 'materialized view';
  comment?: string;
  /** From the server's statistics. */
  estimatedRows?: number;
  /** In MySQL, the collation that its columns have unless they say otherwise. */
  collation?: string;
  /** The table of this schema that it inherits from, and those that inherit from it. No partitions. */
  parent?: string;
  children?: string[];
  /** What else it has that a design cannot say, such as "the trigger audit". */
  extras?: string[];
  columns: LiveColumn[];
  primaryKey?: LiveKey;
  checks: LiveCheck[];
  /** Without that of the primary key. */
  indexes: LiveIndex[];
  foreignKeys: LiveForeignKey[];
}

/** Reads what is in the connection's schema. */
export interface Catalog {
  /** The tables and views that the user may read. */
  tableNames(): Promise<string[]>;
  /** All tables and views, or those named. A name that is not there is left out. */
  tables(names?: readonly string[]): Promise<LiveTable[]>;
  /** Where numbered columns have sequences with names of their own. */
  sequences?(): Promise<Record<'table' | 'column' | 'name', string>[]>;
  /** The names in the schema that a new key or index cannot have, whatever table it is for. */
  takenNames(): Promise<{ name: string }[]>;
  /** Where a database can define SRIDs itself: the authority's code, and the WKT. */
  findSrid?(srid: number): Promise<Record<'code' | 'wkt', string | null> | undefined>;
  /** Creates the design record: `table_name varchar(64)`, the key, and `design`, a long text. */
  createRecordTable(quotedName: string): string;
}

/** How to understand a catalog. One parser, that of PostgreSQL, reads the SQL of them all. */
export interface CatalogSyntax {
  postgresType(column: LiveColumn): string;
  postgresExpression(expression: string): string;
  /** A default from a sequence is how this database generates a value. */
  generatesFromSequences?: boolean;
  /** Rules that are part of a type, such as those of enum('a') and int unsigned. */
  rulesOfType?(column: LiveColumn): Pick<Property, 'values' | 'min'>;
  /** For a check that only makes its column hold a type, such as json_valid: that type. */
  typeOfCheck?(condition: string, columnType: ValueType | undefined): ValueType | undefined;
  /** Whether an export would make a type that behaves as this one does. */
  isPlainType(column: LiveColumn): boolean;
  /** What a column has beyond its design, which a migration has to keep. */
  extrasOf(
    live: LiveColumn,
    planned: SqlColumn,
    table: LiveTable,
  ): NonNullable<ExistingColumn['real']>;
  escapesWithBackslash: boolean;
  /** The catalog does not tell RESTRICT from no action. */
  restrictsByDefault: boolean;
  /** The server indexes each foreign key, and names an unnamed index after its first column. */
  makesImplicitIndexes: boolean;
  /** A unique index and a UNIQUE constraint are dropped by different statements. */
  hasUniqueConstraints: boolean;
}

export function isView({ kind }: LiveTable): boolean {
  return kind === 'view' || kind === 'materialized view';
}

/** Catalogs report some types under other names than CREATE TABLE gave them. */
const ALIASES: [RegExp, string][] = [
  [/^(?:.*\.)(?=geometry)/, ''],
  [/^character varying/, 'varchar'],
  [/^timestamp with time zone/, 'timestamptz'],
  [/^timestamp without time zone/, 'timestamp'],
  [/^time without time zone/, 'time'],
  [/^geometry\(Geometry\)/, 'geometry'],
  [/^tinyint\(1\)$/, 'boolean'],
  [/^((?:small|big)?int)\(\d+\)$/, '$1'],
  [/ /g, ''],
];

export function hasPlannedType({ sqlType }: LiveColumn, planned: SqlColumn): boolean {
  const spelled = (type: string): string =>
    ALIASES.reduce((text, [pattern, usual]) => text.replace(pattern, usual), type);
  return spelled(sqlType) === spelled(planned.sqlType);
}
