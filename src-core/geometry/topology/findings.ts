// What breaks a spatial rule, and where.
import type { Geometry } from 'geojson';

/** One overlap, gap, crossing, loose end or part outside. Rows are counted from 0. */
export interface SpatialFinding {
  /** The rows of the rule's own type that it concerns. */
  rows: number[];
  /** The row of the rule's other type. */
  otherRow?: number;
  /** In the CRS of the rule's own type. */
  place: Geometry;
}

export interface SpatialFindings {
  length: number;
  /** Works out the place, which can take longer than finding it did. */
  at(index: number): SpatialFinding;
  /** Every row that a finding concerns, in order. */
  rows: Uint32Array;
  /** There were too many pairs to keep. Every offending row is still in one of them. */
  isPartial?: boolean;
  /** The rows on which the geometry library failed. */
  undecided: number[];
}

export function listedFindings(
  findings: SpatialFinding[],
  undecided: number[] = [],
): SpatialFindings {
  return {
    length: findings.length,
    at: (index) => findings[index]!,
    rows: Uint32Array.from(new Set(findings.flatMap(({ rows }) => rows))).sort(),
    undecided,
  };
}

/** A row touches a gap within this distance, which allows for the rounding of its corners. */
export const TOUCHING = 1e-8;
