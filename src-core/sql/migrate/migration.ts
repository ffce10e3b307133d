// What it takes to get from one SQL plan to another, as plain data.
import type { Check, SqlColumn, ForeignKey, Key, SqlPlan } from '../plan/plan';
import type { Diagnostic } from '../../model/diagnostic';
import type { PublishStep } from '../../api/publishing';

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
}

/** With an error in `diagnostics`, none of the steps may run. */
export interface Migration {
  steps: Step[];
  diagnostics: Diagnostic[];
}

/** The older side. A plain plan will do; the rest is known only of a live database. */
export interface ExistingPlan extends SqlPlan {
  /** The keys, indexes and sequences that someone else named. They keep their names. */
  adopted?: ReadonlySet<Key | ForeignKey | SqlColumn>;
  /** Columns whose real type or checks, such as an enum, only amount to the planned ones. */
  lookalikes?: ReadonlyMap<SqlColumn, Lookalike>;
}

/** A unique key that is an index, though the dialect would have made it a constraint. */
export interface IndexKey extends Key {
  isIndex: true;
}

/** A foreign key that does more on a delete or an update than refuse it. */
export interface ActingKey extends ForeignKey {
  hasActions: true;
}

/** A live column, with what the design cannot say of it. The clauses are the server's own SQL. */
export interface ExistingColumn extends SqlColumn {
  real?: {
    /** Given where it is not the planned one. */
    type?: string;
    collation?: string;
    /** Its formula, a default that is worked out, ON UPDATE and the like. */
    clauses: string[];
    /** The conditions that are written with the column, and go when it is restated. */
    checks: string[];
  };
}

export interface Lookalike {
  hasOtherType: boolean;
  /** The checks that are really there, in place of the planned ones. */
  checks: Check['name'][];
}

export interface MigrationOptions {
  /** The folder of the project, for the icons of a style that is stored with a table. */
  baseDir?: string;
  /** The older tables, by name, that have no rows by the time the steps run. */
  empty?: ReadonlySet<string>;
  /** The newer tables, by name, that get rows before the steps marked `afterLoad`. */
  loaded?: ReadonlySet<string>;
}
