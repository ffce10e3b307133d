import { emptyBounds, extendBounds } from '../../geometry/bounds';
import type { GeometrySpec, GeometryType } from '../../model/project';
import { shapeName, type GeometryColumn } from '../../geometry/column';
import type { GeometryProfile } from './report';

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
