import type { GeometrySpec, GeometryType } from '../../model/project';
import type { Bounds, GeometryColumn } from '../batch/batch';
import { shapeName } from '../batch/column';
import type { GeometryProfile } from './report';

export function emptyBounds(): Bounds {
  return [Infinity, Infinity, -Infinity, -Infinity];
}

/** Grows the bounds around the points from `from` up to `to`. NaN changes nothing. */
export function extendBounds(bounds: Bounds, xy: Float64Array, from: number, to: number): void {
  let west = bounds[0];
  let south = bounds[1];
  let east = bounds[2];
  let north = bounds[3];
  for (let at = 2 * from; at < 2 * to; at += 2) {
    const x = xy[at]!;
    const y = xy[at + 1]!;
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
  }
  bounds[0] = west;
  bounds[1] = south;
  bounds[2] = east;
  bounds[3] = north;
}

export class GeometryProfiler {
  private readonly extent = emptyBounds();
  /** A bit for each SHAPE that occurs. */
  private shapes = 0;
  private nulls = 0;
  private readonly spec: GeometrySpec;

  constructor(declared: GeometrySpec = { type: 'Geometry' }) {
    this.spec = { ...declared };
  }

  add({ nulls, shapes, xy, z, m, ringPoints }: GeometryColumn): void {
    for (let index = 0; index < nulls.length; index++) {
      if (nulls[index]) this.nulls++;
      else this.shapes |= 1 << shapes[index]!;
    }
    extendBounds(this.extent, xy, 0, ringPoints.at(-1) ?? 0);
    if (z) this.spec.z = true;
    if (m) this.spec.m = true;
  }

  finish(name: string): GeometryProfile {
    const { nulls, extent } = this;
    const seen = [1, 2, 3, 4, 5, 6, 7].filter((shape) => this.shapes & (1 << shape)).map(shapeName);
    const type = seen.length > 0 ? seen.reduce(widerGeometryType) : this.spec.type;
    return { name, spec: { ...this.spec, type }, nulls, ...(extent[0] <= extent[2] && { extent }) };
  }
}

/** The narrowest kind of shape that takes both. */
export function widerGeometryType(a: GeometryType, b: GeometryType): GeometryType {
  if (a === b || a === `Multi${b}`) return a;
  return b === `Multi${a}` ? b : 'Geometry';
}
