// What a dialect needs, beyond CREATE, to change tables that have rows.
import type { Dialect } from '../syntax/dialect';
import type { SqlColumn, SqlPlan, SqlTable } from '../plan/plan';
import type { GeometryType, ValueType } from '../../model/project';

/** Thrown for a change that a dialect cannot make. The message continues after its name. */
export class Unsupported extends Error {}

export type ObjectKind = 'key' | 'unique' | 'index' | 'spatial' | 'check' | 'relation' | 'sequence';

export interface Syntax {
  dialect: Dialect;
  /** The statements before the first step, and after the last. */
  opening(plan: SqlPlan): string[];
  closing: string[];
  /** Statements that fail, with the message if possible, unless the query counts 0. */
  guard(query: string, message: string): string[];
  /** Without them, only changes of size are converted. */
  casts?: Casts;
  dropTable(table: SqlTable): string[];
  /** Without it, a table that changes is copied aside, dropped and made anew. */
  alter?: Alter;
  /** How a statement stands in a script, where it cannot stand as it is. */
  wrap?(statement: string): string;
}

/** Names are unquoted. Each gives statements, or throws Unsupported. */
export interface Alter {
  renameTable(from: string, to: string, table: SqlTable): string[];
  renameColumn(table: string, from: string, to: string, column: SqlColumn): string[];
  /** The kinds that `rename` takes. Others are dropped and made anew. */
  renamable: ObjectKind[];
  rename(kind: ObjectKind, table: string, from: string, to: string): string[];
  drop(kind: ObjectKind, table: string, name: string): string[];
  /** Rows get its default or a number. Required only if it is so filled. */
  addColumn(table: SqlTable, column: SqlColumn): string[];
  dropColumn(table: SqlTable, column: SqlColumn): string[];
  /** Makes the column differ as `to` does in being required, its default, numbering or comment. */
  change(table: SqlTable, from: SqlColumn, to: SqlColumn): string[];
  /** `to` has no default. `value` converts the column; absent where only its size changes. */
  retype(table: SqlTable, from: SqlColumn, to: SqlColumn, value: string | undefined): string[];
  /** Whether its keys, indexes and numbering outlast `retype`. */
  keepsKeys(from: SqlColumn, to: SqlColumn, value: string | undefined): boolean;
  /** A column cannot become required or optional while it is indexed. */
  indexesFixPresence?: boolean;
  /** A column cannot start being numbered while it is in a key. */
  keysFixNumbering?: boolean;
  commentOnTable(table: SqlTable, hadComment: boolean): string[];
  /** Throws where a table that exists cannot get a key or a unique key. */
  beforeAddingKey?(): void;
  /** A relation or a numbered column leans on an index, and a relation makes one if there is none. */
  leansOnIndexes?: { drop(table: string, name: string): string[] };
}

/** Each takes and gives SQL expressions; nothing where the dialect cannot do it. */
export interface Casts {
  /** Never fails for a value that is within range and, for text, spelled as `spells` asks. */
  cast(value: string, from: Stored, to: Stored): string | undefined;
  /** A boolean column may hold other numbers than 0 and 1. */
  holdsTruthAsNumber?: boolean;
  /** Whether the text is a value of the type. */
  spells(value: string, type: ValueType): string | undefined;
  /** The value of a column whose real type only amounts to the planned one. */
  asPlanned?(value: string, column: SqlColumn): string;
  /** A list with just this value, for a dialect that holds lists as JSON. */
  jsonList?(value: string): string;
  shapes: {
    /** The kind in capitals, without Z or M. */
    kindOf(shape: string): string;
    srid(shape: string): string;
    withSrid(shape: string, srid: number | undefined): string;
    transform?(shape: string, from: number, to: number): string;
    /** Leaves a shape that is multi as it is. */
    toMulti(shape: string, kind: GeometryType): string;
    parts?: { count(shape: string): string; first(shape: string): string };
    withAxes?(shape: string, axes: string): string;
  };
}

export interface Stored extends Pick<SqlColumn, 'sqlType' | 'length' | 'precision' | 'scale'> {
  type: ValueType;
}
