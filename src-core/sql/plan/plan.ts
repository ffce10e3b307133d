// What a design becomes in one SQL dialect, as plain data: DDL is printed from it, and loading
// and migrating read it. Names are final but unquoted; types and conditions are the dialect's SQL.
import type { Diagnostic } from '../../model/diagnostic';
import type { Project, ReferentialActions } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { Rules } from '../../constraints/effective';
import type { RowRule } from '../../constraints/rules';
import type { MappedName } from '../../targets/target';

export interface SqlPlan {
  project: Project;
  /** The code lists that have a table. They are created first. */
  lookups: LookupTable[];
  /** In an order in which they can be created. */
  tables: SqlTable[];
  /** The read-only types, which get no table, and what their views are called. */
  readOnly?: { type: ResolvedType; name: string }[];
  names: MappedName[];
  diagnostics: Diagnostic[];
}

export interface SqlTable {
  name: string;
  type: ResolvedType;
  comment?: string;
  columns: SqlColumn[];
  primaryKey?: Key;
  uniqueKeys: Key[];
  checks: Check[];
  /** The checks that enforce row rules. */
  ruleChecks?: RuleCheck[];
  foreignKeys: ForeignKey[];
  indexes: TableIndex[];
}

/** Its columns are the code, its label and its description. */
export interface LookupTable extends SqlTable {
  /** SQL literals. */
  rows: string[][];
}

export interface SqlColumn {
  name: string;
  property: ResolvedProperty;
  /** The objects that the property is nested in, outermost first. */
  parents: ResolvedProperty[];
  /** One value, an array of values, or the whole property as JSON. */
  storage: 'value' | 'array' | 'json';
  rules: Rules;
  sqlType: string;
  /** The sizes that the SQL type states, which need not be those of the rules. */
  length?: number;
  precision?: number;
  scale?: number;
  /** The lookup table that holds its codes. */
  lookup?: string;
  notNull: boolean;
  /** An SQL expression. */
  default?: string;
  /** The database numbers new rows; from this sequence, where it has them. */
  sequence?: string;
  /** Absent where the CRS is unknown or has no number. */
  srid?: number;
  comment?: string;
}

export interface Key {
  name: string;
  columns: SqlColumn[];
}

export interface Check {
  name: string;
  column: SqlColumn;
  /** The constraint that it enforces, such as "range" or "pattern". */
  rule: string;
  condition: string;
}

export interface RuleCheck {
  name: string;
  source: RowRule;
  columns: SqlColumn[];
  condition: string;
}

/** It has only the actions that the dialect can carry out. */
export interface ForeignKey extends ReferentialActions {
  name: string;
  column: SqlColumn;
  /** The table and column pointed to. */
  target: { table: string; column: string };
  /** In a composite key: the columns after the first, each with the one that it points to. */
  further?: ColumnPair[];
  /** Closes a cycle: it is added once all tables exist, and checked at commit where possible. */
  late: boolean;
}

export interface ColumnPair {
  column: SqlColumn;
  target: string;
}

export function columnPairsOf({ column, target, further = [] }: ForeignKey): ColumnPair[] {
  return [{ column, target: target.column }, ...further];
}

export interface TableIndex extends Key {
  spatial: boolean;
}

export function emptyTable(name: string, type: ResolvedType): SqlTable {
  return { name, type, columns: [], uniqueKeys: [], checks: [], foreignKeys: [], indexes: [] };
}
