// Finds the shapes that the polygons of another set do not cover between them.
import type { Geometry } from 'geojson';
import { Cache } from '../../util/cache';
import { SHAPE } from '../column';
import type { SpatialSearch } from '.';
import { isLineClearInside, isPolygonCovered, somePoint, type Member } from './contacts';
import type { SpatialFindings } from './findings';
import * as library from './library';
import { orWholeShape } from './pairs';
import { shapeSetOf, type ShapeSet } from './shape-set';

const MOST_KEPT_POINTS = 500_000;

export function findOutside({ shapes, others, tolerance, tick }: SpatialSearch): SpatialFindings {
  const area = new Area(others!, tolerance);
  const outside: number[] = [];
  const undecided: number[] = [];
  for (let shape = 0; shape < shapes.length; shape++) {
    tick(shape / shapes.length);
    try {
      if (!area.covers({ set: shapes, shape })) outside.push(shape);
    } catch {
      undecided.push(shapes.rows[shape]!);
    }
  }
  return {
    length: outside.length,
    rows: Uint32Array.from(outside, (shape) => shapes.rows[shape]!),
    undecided,
    at(index) {
      const own = { set: shapes, shape: outside[index]! };
      return {
        rows: [shapes.rows[own.shape]!],
        place: orWholeShape(own, () => area.outsideOf(own)),
      };
    },
  };
}

/** All polygons of a set as one, widened by the tolerance. */
class Area {
  /** The shapes along one border need the same polygons merged. */
  private readonly merged = new Cache<ShapeSet>(MOST_KEPT_POINTS, ({ xy }) => xy.length / 2);

  constructor(
    private readonly set: ShapeSet,
    private readonly tolerance: number,
  ) {}

  covers(own: Member): boolean {
    const near = this.near(own);
    const isPoint = own.set.kindOf(own.shape) === SHAPE.Point;
    if (!isPoint && near.some((shape) => isCovered(own, { set: this.set, shape }))) return true;
    if (somePoint(own, (x, y) => !this.reaches(near, x, y))) return false;
    if (isPoint) return true;
    const whole = this.merge(near);
    return isCovered(own, whole) ?? library.covers(library.shapeOf(whole), library.shapeOf(own));
  }

  outsideOf(own: Member): Geometry | undefined {
    const near = this.near(own);
    if (near.length === 0) return undefined;
    if (own.set.kindOf(own.shape) === SHAPE.Point) {
      const points = library.shapeOf(own).getCoordinates();
      const beyond = points.filter(({ x, y }) => !this.reaches(near, x, y));
      return { type: 'MultiPoint', coordinates: beyond.map(({ x, y }) => [x, y]) };
    }
    const rest = library.difference(library.shapeOf(own), library.shapeOf(this.merge(near)));
    return rest.isEmpty() ? undefined : library.toGeoJson(rest);
  }

  private near({ set, shape }: Member): number[] {
    const near = this.set.near(set.boxOf(shape), this.tolerance);
    return near.filter((one) => this.set.kindOf(one) === SHAPE.Polygon);
  }

  private reaches(near: number[], x: number, y: number): boolean {
    return near.some((shape) => this.set.reaches(shape, x, y, this.tolerance));
  }

  private merge(near: number[]): Member {
    const { set, tolerance } = this;
    if (near.length === 1 && tolerance === 0) return { set, shape: near[0]! };
    const key = near.join();
    let merged = this.merged.get(key);
    if (!merged) {
      const whole = library.union(near.map((shape) => library.shapeOf({ set, shape })));
      merged = shapeSetOf(
        library.toGeoJson(tolerance > 0 ? library.buffer(whole, tolerance) : whole),
      );
      this.merged.set(key, merged);
    }
    return { set: merged, shape: 0 };
  }
}

/** Nothing where that takes the library to tell. */
function isCovered(own: Member, polygon: Member): boolean | undefined {
  if (own.set.kindOf(own.shape) === SHAPE.Polygon) return isPolygonCovered(own, polygon);
  return isLineClearInside(own, polygon) || undefined;
}
