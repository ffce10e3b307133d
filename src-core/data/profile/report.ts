// What scans of the data report back. All plain JSON, so it crosses any process boundary.
import type { Diagnostic, Fix } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { GeometrySpec, Project, Scalar, Source, ValueType } from '../../model/project';
import type { Row, Value } from '../../values/value';
import type { Bounds } from '../../geometry/bounds';
import type { LayerSchema } from '../store';

export interface ValueCount {
  value: Scalar;
  count: number;
}

export interface FieldProfile {
  name: string;
  /** The declared type, or the wider one that the rows need. */
  type: ValueType;
  nulls: number;
  distinct: number;
  distinctIsEstimate?: boolean;
  min?: Scalar;
  max?: Scalar;
  /** The characters in the longest text. */
  longest?: number;
  /** The least precision and scale that hold every decimal. */
  precision?: number;
  scale?: number;
  /** The commonest values, commonest first. Absent when there were too many to count. */
  top?: ValueCount[];
  /** Row counts in equal steps from min to max, for numbers and dates. */
  histogram?: number[];
}

export interface GeometryProfile {
  name: string;
  /** The narrowest kind of shape that every row fits, with the layer's CRS. */
  spec: GeometrySpec;
  nulls: number;
  extent?: Bounds;
}

export interface LayerReport {
  /** Reads this very layer again; its path is absolute. */
  source: Source;
  /** The format for people, such as "Shapefile". */
  format: string;
  schema: LayerSchema;
  count: number;
  fields: FieldProfile[];
  geometries: GeometryProfile[];
  sample: Row[];
  /** Those of the schema, and those found in the rows. */
  diagnostics: Diagnostic[];
}

/** A design read from something without rows, such as an XSD or a style. */
export interface DesignReport {
  /** Reads it again; its path is absolute. */
  source: Source;
  /** The format for people, such as "XML Schema". */
  format: string;
  /** Valid by itself. A geometry has no CRS where the format names none. */
  project: Project;
  /** The folder that the paths of a style's pictures start from, where they were found there. */
  picturesDir?: string;
  /** What could not be represented, each with its place in the source. */
  diagnostics: Diagnostic[];
}

/** The rows that break one rule of one property. */
export interface Violation {
  featureType: string;
  property: string;
  /** The constraint's key: type, required, unique, length, min, geometry, valid, and so on. */
  rule: string;
  /** For one of the type's rules, its name. `rule` is then check or spatial. */
  name?: string;
  count: number;
  /** For a spatial rule, how many overlaps, gaps or other places there are. */
  places?: number;
  /** The first offending rows, counted from 1. */
  rows: number[];
  /** A warning where the design allows the rows but they deserve a look. */
  severity: 'error' | 'warning';
  message: string;
  path: Pointer;
  /** The commonest offending values, as the source has them. */
  values: ValueCount[];
  fixes: Fix[];
}

export interface RowCheck {
  rowCount: number;
  violations: Violation[];
  diagnostics: Diagnostic[];
}

/** A tighter design that every row fits. Any set of one type's suggestions can be applied. */
export interface Suggestion extends Fix {
  kind: string;
  featureType: string;
  property: string;
  /** Such as "Never empty in 12,408 rows." */
  evidence: string;
}

export type FilterOperator = 'contains' | '=' | '!=' | '<' | '<=' | '>' | '>=' | 'empty' | 'filled';

/** Which rows of a type to list, and in what order. All conditions must hold. */
export interface RowSelection {
  sort?: { property: string; descending: boolean };
  /** Without a property, "contains" looks in every property. */
  filters?: { property?: string; operator: FilterOperator; text: string }[];
  violation?: Pick<Violation, 'property' | 'rule' | 'name'>;
}

/** A row as the design reads it: renamed, converted and computed. Geometry is a short summary. */
export interface DesignedRow {
  /** The number of the row in its layer, from 0. It is the feature's id in map tiles. */
  row: number;
  values: Row;
  /** What is wrong with a value by itself, by property name. Such a value is the source's. */
  problems: Record<string, string>;
}

/** Some columns of a layer, and what had to be repaired in them. */
export interface ColumnsProfile extends Pick<
  LayerReport,
  'count' | 'fields' | 'geometries' | 'diagnostics'
> {
  /** The first values of each field. */
  samples: [name: string, values: Value[]][];
}
