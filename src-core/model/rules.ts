// Rules concern several properties or several shapes. Part of the project file: see project.ts.
import type { Scalar } from './project';

/** How the shapes of a feature type must lie. */
export type SpatialRelation = 'no-overlap' | 'no-gaps' | 'within' | 'no-dangles' | 'no-crossing';

/** A condition on the features of a type. It has one of `check`, `list` and `spatial`. */
export interface FeatureRule {
  /**
   * The name in reports, and of the constraint in a database.
   * @minLength 1
   */
  name: string;
  /** A CQL condition that picks the features that the rule applies to. Defaults to all. */
  when?: string;
  /** A CQL condition, such as "end_date >= start_date". A feature fails only when it is false, not when a missing value leaves it open. */
  check?: string;
  /** Narrows the code list of one property by the value of another. */
  list?: DependentList;
  /** How the shapes must lie, among themselves or towards those of `of`. */
  spatial?: SpatialRelation;
  /** The name of the other feature type of a spatial rule. */
  of?: string;
  /**
   * The distance that a spatial rule overlooks, in the units of the CRS.
   * @minimum 0
   */
  tolerance?: number;
  /** What to tell whoever breaks the rule. */
  message?: string;
  /**
   * A warning is reported, but rejects no feature and is not enforced by a database.
   * @default "error"
   */
  severity?: 'error' | 'warning';
}

/** A code list that depends on another property, as with subtypes and cascading lists. */
export interface DependentList {
  /** The name of the property whose values are narrowed. */
  property: string;
  /** The name of the property that decides. */
  by: string;
  /** The values allowed for each value of `by`. A value of `by` that is not listed allows all. */
  cases: DependentCase[];
}

/** The values that go with one value of the deciding property. */
export interface DependentCase {
  /** The value of the deciding property. */
  when: Scalar;
  /** The values allowed then. With none, the property stays empty. */
  values: Scalar[];
}
