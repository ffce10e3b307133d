import type { Bounds } from '../../src-core/geometry/bounds';
import { firstPointOf, SHAPE, type GeometryColumn } from '../../src-core/geometry/column';
import { crossesAntimeridian } from '../crs/antimeridian';
import type { PointTransform } from '../crs/transform';

/** The cells along each side of the grid. The coarsest that is smooth in its middle is used. */
const GRID_SIZES = [16, 32, 64, 128, 256, 512];
/** A cell is worth its six conversions once this many points have fallen in it. */
const POINTS_BEFORE_GRID = 8;
const SMOOTH = 254;
const CURVED = 255;
/** About 5 cm. */
const TOLERANCE_DEGREES = 5e-7;

/**
 * Converts columns to degrees in place. Converting millions of points one by one takes too long,
 * so in crowded cells of a grid it interpolates, where a test shows that to be as good.
 */
export class Reprojector {
  /** How many points each cell has had, until it becomes SMOOTH or CURVED. */
  private states = new Uint8Array(0);
  private corners = new Float64Array(0);
  private size = 0;
  private cellWidth = 0;
  private cellHeight = 0;

  constructor(
    private readonly toDegrees: PointTransform,
    private readonly extent: Bounds,
    private readonly isGeographic = false,
  ) {
    for (const size of GRID_SIZES) {
      this.size = size;
      this.states = new Uint8Array(size * size);
      this.corners = new Float64Array(2 * (size + 1) ** 2);
      this.cellWidth = (extent[2] - extent[0]) / (size - 0.5) || 1;
      this.cellHeight = (extent[3] - extent[1]) / (size - 0.5) || 1;
      if (this.isSmooth(size / 2, size / 2, TOLERANCE_DEGREES / 2)) break;
    }
  }

  /** A point that cannot be converted takes the place of a neighbour in its ring, or is NaN. */
  convert(column: GeometryColumn): void {
    const { rowParts, partShapes, partRings, ringPoints, xy } = column;
    for (let part = 0; part < partShapes.length; part++) {
      let crossedAt: number | undefined;
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        const from = 2 * ringPoints[ring]!;
        const to = 2 * ringPoints[ring + 1]!;
        const hasCrossed = this.convertRing(xy, from, to);
        if (crossedAt !== undefined) {
          // A hole belongs on the same side of the antimeridian as its outer ring.
          const shift = 360 * Math.round((crossedAt - xy[from]!) / 360);
          for (let at = from; at < to; at += 2) xy[at]! += shift;
        } else if (hasCrossed && partShapes[part] === SHAPE.Polygon) {
          crossedAt = xy[from];
        }
      }
    }
    for (let row = 0; row < column.nulls.length; row++) {
      if (rowParts[row + 1]! - rowParts[row]! > 1) joinParts(column, row);
    }
  }

  /** Longitudes run on past 180 instead of jumping. True when they did. */
  private convertRing(xy: Float64Array, from: number, to: number): boolean {
    let last = -1;
    let lastX = 0;
    let lastY = 0;
    let shift = 0;
    let hasCrossed = false;
    for (let at = from; at < to; at += 2) {
      const x = xy[at]!;
      const y = xy[at + 1]!;
      this.convertPoint(x, y, xy, at);
      if (Number.isNaN(xy[at])) {
        if (last >= 0) xy.copyWithin(at, last, last + 2);
        continue;
      }
      if (last < 0) for (let gap = from; gap < at; gap += 2) xy.copyWithin(gap, at, at + 2);
      const before = last < 0 ? xy[at]! : xy[last]! - shift;
      if (Math.abs(xy[at]! - before) > 180) {
        const middle = this.isGeographic
          ? undefined
          : this.toDegrees((x + lastX) / 2, (y + lastY) / 2)[0];
        if (crossesAntimeridian(before, xy[at]!, middle)) {
          shift += xy[at]! < before ? 360 : -360;
          hasCrossed = true;
        }
      }
      xy[at]! += shift;
      last = at;
      lastX = x;
      lastY = y;
    }
    return hasCrossed;
  }

  private convertPoint(x: number, y: number, into: Float64Array, at: number): void {
    const across = (x - this.extent[0]) / this.cellWidth;
    const up = (y - this.extent[1]) / this.cellHeight;
    const column = across | 0;
    const row = up | 0;
    const cell = row * this.size + column;
    const { states } = this;
    if (states[cell]! < SMOOTH && ++states[cell]! > POINTS_BEFORE_GRID) {
      states[cell] = this.isSmooth(column, row, TOLERANCE_DEGREES) ? SMOOTH : CURVED;
    }
    if (states[cell] === SMOOTH) {
      into[at] = this.interpolate(column, row, across - column, up - row, 0);
      into[at + 1] = this.interpolate(column, row, across - column, up - row, 1);
    } else {
      [into[at], into[at + 1]] = this.toDegrees(x, y);
    }
  }

  private isSmooth(column: number, row: number, tolerance: number): boolean {
    const exact = (across: number, up: number): [number, number] =>
      this.toDegrees(
        this.extent[0] + across * this.cellWidth,
        this.extent[1] + up * this.cellHeight,
      );
    for (const up of [row, row + 1]) {
      for (const across of [column, column + 1]) {
        this.corners.set(exact(across, up), 2 * (up * (this.size + 1) + across));
      }
    }
    // Not the centre: there the errors across and up cancel in a conformal projection.
    return (
      [
        [0.5, 0],
        [0, 0.5],
      ] as const
    ).every(([across, up]) =>
      exact(column + across, row + up).every(
        (degrees, axis) =>
          Math.abs(degrees - this.interpolate(column, row, across, up, axis)) < tolerance,
      ),
    );
  }

  private interpolate(
    column: number,
    row: number,
    across: number,
    up: number,
    axis: number,
  ): number {
    const { corners } = this;
    const lower = 2 * (row * (this.size + 1) + column) + axis;
    const upper = lower + 2 * (this.size + 1);
    const below = corners[lower]! + across * (corners[lower + 2]! - corners[lower]!);
    const above = corners[upper]! + across * (corners[upper + 2]! - corners[upper]!);
    return below + up * (above - below);
  }
}

/** A shape with parts on both sides of the antimeridian is drawn in one piece, running past 180. */
function joinParts(column: GeometryColumn, row: number): void {
  const { xy } = column;
  const [start, end] = [2 * firstPointOf(column, row), 2 * firstPointOf(column, row + 1)];
  let [west, east] = [Infinity, -Infinity];
  for (let at = start; at < end; at += 2) {
    if (xy[at]! >= 0) west = Math.min(west, xy[at]!);
    else east = Math.max(east, xy[at]! + 360);
  }
  if (!(Number.isFinite(east - west) && east - west < 180)) return;
  // A single ring that runs from one side to the other goes the long way round, and stays so.
  const { rowParts, partRings, ringPoints } = column;
  for (let ring = partRings[rowParts[row]!]!; ring < partRings[rowParts[row + 1]!]!; ring++) {
    for (let at = 2 * ringPoints[ring]! + 2; at < 2 * ringPoints[ring + 1]!; at += 2) {
      if (xy[at]! < 0 !== xy[at - 2]! < 0) return;
    }
  }
  for (let at = start; at < end; at += 2) if (xy[at]! < 0) xy[at]! += 360;
}
