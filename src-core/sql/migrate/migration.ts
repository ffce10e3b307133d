// What it takes to get from one SQL plan to another, as plain data.
import type { Check, SqlColumn, ForeignKey, Key, RuleCheck, SqlPlan, SqlTable } from '../plan/plan';
import type { ReferentialActions } from '../../model/project';
import type { Diagnostic } from '../../model/diagnostic';
import type { PublishStep } from '../../api/publishing';
import type { Aspect } from './aspects';
import type { Condition } from '../../constraints/rules/condition';

export interface Step extends Omit<PublishStep, 'offendingRows'> {
  /** Without the closing semicolons. Empty where a later step rebuilds the table. */
  sql: string[];
  /** Counts the rows that would break the step. It runs before the first step. */
  offenders?: string;
  /** Quicker, or only possible, once the rows are loaded. */
  afterLoad?: boolean;
  /** The new table that it creates or completes. */
  creates?: string;
  /** The table, or the column of `table`, that has another name afterwards. */
  renames?: { table?: string; from: string; to: string };
  /** What it does to a column or table that other things may depend on. */
  touches?: Touch;
  /** The key, index or check that it drops, by the older names, or the condition that it leaves. */
  drops?: { table: string; name: string; remains?: string };
  /** The columns of the unique or primary key that it adds. */
  makesUnique?: string[];
  /** Puts back what the step took away, should a later one fail where steps cannot be undone. */
  undo?: string[];
}

/** Names are the older ones. Drops, conversions and fills all come before any rename. */
export interface Touch {
  kind: 'add' | 'rename' | 'drop' | 'retype' | 'fill';
  table: string;
  /** Absent where the table itself is renamed. */
  column?: string;
  /** The new name, or the new SQL type. */
  to?: string;
  /** The new type works in every expression that the old one does. */
  isCompatible?: boolean;
}

/** With an error in `diagnostics`, none of the steps may run. */
export interface Migration {
  steps: Step[];
  diagnostics: Diagnostic[];
}

/**
 * The older side. A plain plan will do. For a live database it is the plan of the design that an
 * import would give, so that steps come only from what the analyst changed; the rest says how the
 * database differs from that plan.
 */
export interface ExistingPlan extends SqlPlan {
  /** The keys, indexes and sequences that someone else made. They keep name and definition. */
  adopted?: ReadonlySet<Key | ForeignKey | SqlColumn>;
  /** In the plan but not in the database, such as the check that stands for an enum. */
  implied?: ReadonlySet<Key | ForeignKey | Check>;
  /** The names of its keys, indexes and checks, in lower case. */
  takenNames?: ReadonlySet<string>;
  /** How a real type that is not the planned one follows an edit. */
  editType?(edit: ColumnEdit): TypeEdit;
}

export interface ColumnEdit {
  older: ExistingColumn;
  newer: SqlColumn;
  changed: ReadonlySet<Aspect>;
}

/** Empty where the planned type takes the place of the real one. */
export interface TypeEdit {
  /** The real type afterwards. */
  type?: string;
  /** The column has to be converted even if `type` has the name that it had. */
  isRemade?: boolean;
  /** The rules, as checks name them, that the type sees to. */
  enforces?: string[];
  /** The type has no length, so a check has to see to that. */
  lacksLength?: boolean;
  /** Conditions on the values, as in a Conversion. */
  fits?: string[];
  /** What goes with the real type, as a plural. */
  loses?: string;
  /** A step before the conversion, or in its place. */
  first?: { message: string; sql: string[] };
  /** Statements after the conversion. */
  afterwards?: string[];
}

/** A unique key that is an index, though the dialect would have made it a constraint. */
export interface IndexKey extends Key {
  isIndex: true;
}

export interface ExistingRelation extends ForeignKey {
  /** As the server has them, also where the design does not state them. */
  actions?: ReferentialActions;
  /** What follows its actions, such as " DEFERRABLE NOT VALID". */
  options?: string;
}

/** A live column as the server has it, in the server's own SQL. */
export interface ExistingColumn extends SqlColumn {
  real?: {
    /** Given where it is not the planned one. */
    type?: string;
    collation?: string;
    /** Its formula, ON UPDATE and the like. */
    clauses: string[];
    /** The conditions that are written with the column, and go when it is restated. */
    checks: string[];
    /** The sequence that its default draws from, quoted. */
    serial?: string;
    /** These may be worded otherwise than planned, or say what a design cannot. */
    settings?: Pick<SqlColumn, 'notNull' | 'default' | 'comment'>;
  };
}

export interface ExistingTable extends SqlTable {
  /** The checks that someone else wrote. */
  otherChecks?: OtherCheck[];
  /** The rules that it enforces, whoever wrote their checks. */
  statedRules?: RuleCheck[];
}

export interface OtherCheck {
  name: string;
  /** Joined by AND, they are its condition. */
  parts: CheckPart[];
  /** What follows the condition, such as " NOT VALID". */
  options?: string;
  /** The column in whose definition it is written. */
  writtenWith?: SqlColumn;
}

export interface CheckPart {
  sql: string;
  /** What it says of which columns, as far as a design can tell. */
  states: { column: string; aspect: Aspect }[];
  /** It says no more than that. */
  isExact: boolean;
  /** What it says as a rule. With `mayGo`, a design that lacks the rule has removed it. */
  rule?: { condition: Condition; mayGo: boolean };
}

export interface MigrationOptions {
  /** The folder of the project, for the icons of a style that is stored with a table. */
  baseDir?: string;
  /** The older tables, by name, that have no rows by the time the steps run. */
  empty?: ReadonlySet<string>;
  /** The newer tables, by name, that get rows before the steps marked `afterLoad`. */
  loaded?: ReadonlySet<string>;
}
