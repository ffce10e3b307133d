// Finds what breaks a spatial rule. The terms are those of Simple Features, as in PostGIS:
// https://postgis.net/docs/using_postgis_query.html#eval_spatial_rel
import type { SpatialRelation } from '../../model/rules';
import { SHAPE } from '../column';
import { listedFindings, TOUCHING, type SpatialFinding, type SpatialFindings } from './findings';
import { findGaps } from './gaps';
import { fromGeoJson, isWiderThan } from './library';
import { CROSSING, findPairs, OVERLAP } from './pairs';
import { isAt } from './predicates';
import type { ShapeSet } from './shape-set';
import { findOutside } from './within';

export interface SpatialSearch {
  /** Those that the rule's `when` picks. */
  shapes: ShapeSet;
  /** Those of the rule's `of`. */
  others?: ShapeSet;
  /** For no-dangles: all shapes of the type, since a line may end on one that is not picked. */
  all?: ShapeSet;
  tolerance: number;
  /** A search for pairs may stop once it has this many. */
  limit?: number;
  /** Called very often, with how far the search is where that is known. What it throws ends it. */
  tick(fraction?: number): void;
}

export const SEARCHES: Record<SpatialRelation, (search: SpatialSearch) => SpatialFindings> = {
  'no-overlap': (search) => findPairs(OVERLAP, search),
  'no-crossing': (search) => findPairs(CROSSING, search),
  within: findOutside,
  'no-gaps': findWideGaps,
  'no-dangles': findLooseEnds,
};

function findWideGaps({ shapes, tolerance, tick }: SpatialSearch): SpatialFindings {
  const findings: SpatialFinding[] = [];
  const undecided: number[] = [];
  for (const place of findGaps(shapes, tick)) {
    const touching = new Set<number>();
    for (const [x, y] of place.coordinates.flat() as [number, number][]) {
      tick();
      for (const shape of shapes.near([x, y, x, y], TOUCHING)) {
        const isNew = shapes.kindOf(shape) === SHAPE.Polygon && !touching.has(shape);
        if (isNew && shapes.reaches(shape, x, y, TOUCHING)) touching.add(shape);
      }
    }
    const rows = Array.from(touching, (shape) => shapes.rows[shape]!).sort((a, b) => a - b);
    try {
      if (tolerance === 0 || isWiderThan(fromGeoJson(place), tolerance))
        findings.push({ rows, place });
    } catch {
      undecided.push(rows[0]!);
    }
  }
  findings.sort((a, b) => a.rows[0]! - b.rows[0]!);
  return listedFindings(findings, undecided);
}

function findLooseEnds({
  shapes,
  all = shapes,
  others,
  tolerance,
  tick,
}: SpatialSearch): SpatialFindings {
  const { xy, ringPoints } = all.column;
  const findings: SpatialFinding[] = [];
  const isHeld = (line: number, x: number, y: number): boolean =>
    all
      .near([x, y, x, y], tolerance)
      .some(
        (one) => all.kindOf(one) === SHAPE.LineString && all.reaches(one, x, y, tolerance, line),
      ) ||
    (others?.near([x, y, x, y], tolerance).some((one) => others.reaches(one, x, y, tolerance)) ??
      false);

  for (let shape = 0, picked = 0; shape < all.length; shape++) {
    tick(shape / all.length);
    const row = all.rows[shape]!;
    if (shapes.rows[picked] !== row) continue;
    picked++;
    if (all.kindOf(shape) !== SHAPE.LineString) continue;
    for (let line = all.firstRingOf(shape); line < all.firstRingOf(shape + 1); line++) {
      const [first, last] = [ringPoints[line]!, ringPoints[line + 1]! - 1];
      if (isAt(xy, first, xy[2 * last]!, xy[2 * last + 1]!)) continue;
      for (const end of [first, last]) {
        const [x, y] = [xy[2 * end]!, xy[2 * end + 1]!];
        if (!isHeld(line, x, y))
          findings.push({ rows: [row], place: { type: 'Point', coordinates: [x, y] } });
      }
    }
  }
  return listedFindings(findings);
}
