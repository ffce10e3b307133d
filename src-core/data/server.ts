// What a store can leave to its server, so that the rows stay there.
import type { Condition } from '../constraints/rules/condition';
import type { SpatialFindings } from '../geometry/topology/findings';
import type { ResolvedProperty } from '../model/resolve';
import type { SpatialRelation } from '../model/rules';
import type { RowReader } from './mapping/reader';
import type { ProfileOptions } from './profile';
import type { LayerReport, RowSelection } from './profile/report';

/** Selects rows in the server's own language. Only the store that made it can read by it. */
export interface RowCondition {
  sql: string;
}

/** A rule to look for offenders of. */
export interface CandidateRowQuery {
  reader: RowReader;
  properties: string[];
  /** Absent for all that a value can break by itself. */
  rule?: string;
  /** For a row rule, what a fitting row meets. */
  condition?: Condition;
  /** For a relation, where its keys are. */
  target?: { property: ResolvedProperty; readers: RowReader[] };
}

/** A spatial rule, about the default geometries of `reader` and of `other`. */
export interface SpatialRuleQuery {
  relation: SpatialRelation;
  tolerance: number;
  when?: Condition;
  reader: RowReader;
  other?: RowReader;
}

export interface SpatialOutcome {
  findings: SpatialFindings;
  /** The rows whose shapes cannot be compared: of the rule's own type, and of the other. */
  leftOut: number[];
  othersLeftOut: number[];
}

/** Selected rows in order, of which only what is asked for is fetched. */
export interface SelectedRows {
  total(): Promise<number>;
  stretch(offset: number, limit: number): Promise<number[]>;
  /** -1 for a row that is not selected. */
  positionOf(row: number): Promise<number>;
}

export interface ServerSide {
  /** Changes whenever rows may have. */
  version(): Promise<string>;
  /** `poll` is called while the server works. What it throws cancels the statement. */
  watch(poll: () => void): void;
  profile(
    typeName: string,
    options: ProfileOptions,
  ): Promise<Omit<LayerReport, 'source' | 'format'>>;
  /**
   * Narrows a rule down to the rows that may break it: every offender, and few others. The usual
   * test then judges those. Nothing where the server cannot tell.
   */
  candidateRows(query: CandidateRowQuery): Promise<RowCondition | 'none' | undefined>;
  /** Nothing where the server cannot tell. */
  spatialOutcome(query: SpatialRuleQuery): Promise<SpatialOutcome | undefined>;
  /** Nothing where the server cannot filter or sort like this. */
  select(reader: RowReader, selection: RowSelection): Promise<SelectedRows | undefined>;
}
