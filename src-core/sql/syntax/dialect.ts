import type { GeometrySpec, ReferentialAction, Scalar, ValueType } from '../../model/project';
import type { ActionKey } from '../../constraints/actions';
import type { RuleSyntax } from '../../constraints/sql';
import type { RegexSyntax } from '../../values/pattern/print';
import type { SqlColumn, Key, SqlPlan, SqlTable, TableIndex } from '../plan/plan';

export type PlainType = Exclude<ValueType, 'geometry' | 'object'>;

/** SQL conditions by rule; absent where the rule does not apply. */
export type Conditions = Record<string, string | undefined>;

/**
 * What one database does its own way, over the defaults in standard.ts. A `why…` function returns
 * a sentence when the database cannot do something, and nothing when it can.
 */
export interface Dialect extends Naming, Values, Shapes, Checks, Keys, Statements {
  id: string;
  label: string;
  description: string;
  caveat?: string;
  /** A sentence that holds for every script, such as a setting that it depends on. */
  remark?: string;
  limits: Limits;
  /** Tables are in a schema within the database. */
  hasSchemas?: boolean;
  /** It has the functions that the queries of spatial rules use. */
  runsSpatialRules?: boolean;
  /** Otherwise a comment is removed by making it empty. */
  removesCommentWithNull?: boolean;
}

export interface Limits {
  nameBytes: number;
  columns: number;
  allowsNoColumns?: boolean;
  keyColumns: number;
  varcharLength: number;
  decimalDigits: number;
  decimalScale?: number;
  indexes?: number;
  /** The most values after IN, and rows in one INSERT. */
  listItems?: number;
  insertRows?: number;
  commentBytes?: number;
  /** Where a key cannot hold every value. Text without a length gets `textLength` to fit in one. */
  key?: { bytes: number; textLength: number; bytesOf(column: SqlColumn): number };
  /** Each is a sum over the columns that a table must stay within. */
  rows?: { bytes: number; bytesOf(column: SqlColumn): number }[];
}

interface Naming {
  /** The case that needs no quotes in a query. */
  letterCase: 'lower' | 'upper';
  /** Names that differ only in letter case are the same, even in quotes. */
  ignoresCase?: boolean;
  /** Matches, globally, what no name can hold besides control characters. */
  illegalInNames?: RegExp;
  /** Names that no column can have, even in quotes. */
  systemColumns: readonly string[];
  /** Names that no table, index or key can have. */
  systemObjects: readonly string[];
  /** Tables and indexes cannot start like this. */
  systemPrefix?: RegExp;
  identifier(name: string): string;
}

interface Values {
  /** May depend on the settings that `opening` makes. */
  literal(value: Scalar, type: ValueType): string;
  /** Without a length or precision. */
  types: Record<PlainType, string>;
  varchar(length: number): string;
  numeric(precision: number, scale: number): string;
  /** What the type of a column cannot hold, continuing the sentence after the database's name. */
  typeLoss?(column: SqlColumn): string | undefined;
  emptyTextIsNull?: boolean;
  /** The expression as DEFAULT takes it; absent where the column can have none. */
  defaultValue?(expression: string, column: SqlColumn): string | undefined;
  newUuid?: string;
  /** For a date-time that states `timeZone`, where `types.datetime` is not the type for it. */
  datetimeTypes?: { zoned?: string; local?: string };
  /** The default of now or today for a date or date-time column; absent where there is none. */
  clockDefault(when: 'now' | 'today', column: SqlColumn): string | undefined;
  /** How many columns of a table it can number: any, one, one that is indexed, or only the key. */
  identities: 'any' | 'one' | 'indexed' | 'key';
  /** The type that a numbered column must have. */
  identityType?: string;
  identity(column: SqlColumn, table: string): string;
  /** Without arrays, a list is stored as JSON. */
  arrays?: {
    type(itemType: string): string;
    literal(items: string[], arrayType: string): string;
    size(array: string): string;
    isSubset(array: string, other: string): string;
  };
}

interface Shapes {
  geometryType(spec: GeometrySpec, srid: number | undefined): string;
  /** Shapes have only x and y. */
  isFlat?: boolean;
  /** The database's number for a CRS code. `common` if every installation knows it. */
  sridOf(crs: string): { srid: number; common: boolean; lacksHeights?: boolean } | undefined;
  /** The shape for a column from an expression that gives WKT or ISO WKB, with x or longitude first. */
  geometryValue(value: string, encoding: 'wkt' | 'wkb', column: SqlColumn): string;
  whyNoSpatialIndex?(column: SqlColumn, table: SqlTable): string | undefined;
  /** The statements that make a geometry column known, before it is indexed. */
  register?(column: SqlColumn, table: SqlTable): string[];
  /** What the database names a column's triggers after, where two columns could share that. */
  registeredName?(column: SqlColumn, table: SqlTable): string;
}

/** Conditions take SQL expressions. */
interface Checks {
  whyNoChecks?(column: SqlColumn): string | undefined;
  /** What keeps a column to its value type, where its SQL type takes more. */
  typeChecks?(value: string, column: SqlColumn): Conditions;
  /** Varchar and numeric do not enforce their sizes. */
  ignoresSizes?: boolean;
  lengthOf(value: string, type: 'text' | 'binary'): string;
  /** Only where `types.decimal` takes any number of digits. */
  fitsDigits?(value: string, scale: number, precision?: number): string;
  /** The value in a form that sorts properly. */
  comparable?(value: string, type: ValueType): string;
  /** `matches` takes the bare expression, and gives nothing if it cannot be used. */
  regex?: { syntax: RegexSyntax; matches(value: string, regex: string): string | undefined };
  isValidGeometry?(value: string): string;
  cannotCompareLongText?: boolean;
  rules: RuleSyntax;
}

interface Keys {
  whyNoUniqueKey?(columns: SqlColumn[], table: SqlTable): string | undefined;
  /** The clause for a unique key, where the standard one will not do. */
  uniqueClause?(key: Key): string | undefined;
  /** Where UNIQUE cannot pass over absent values: what makes a unique index do so. */
  skipNulls?(columns: string[]): string;
  /** An index on long text covers this many characters of it. */
  indexPrefix?: number;
  /** A key that closes a cycle is added afterwards, and deferred if possible, or stated ahead. */
  foreignKeys: 'deferrable' | 'immediate' | 'ahead' | 'none';
  /** The actions that a foreign key can have. */
  actions: Record<ActionKey, readonly ReferentialAction[]>;
  /** Whether a foreign key can join two columns of one kind. */
  canRefer?(column: SqlColumn, target: SqlColumn): boolean;
}

interface Statements {
  tableKind?(table: SqlTable): string;
  tableOptions?: string;
  defaultBeforeNotNull?: boolean;
  /** For a database that takes indexes within CREATE TABLE: the words before the name. */
  inlineIndex?(index: TableIndex): string;
  /** Takes the quoted name of the index, and "table (column)". */
  spatialIndex?(names: { index: string; on: string }, column: SqlColumn, table: SqlTable): string;
  /** A comment is a clause of its table or column, or else a statement. */
  commentClause?(text: string): string;
  commentStatement?(text: string, table: SqlTable, column?: SqlColumn): string;
  /** The statements before the first table, and after the last. */
  opening(plan: SqlPlan): string[];
  closing: string[];
}
