// Turns circular arcs into straight segments.
import type { GeometryBuilder } from './builder';

export type Vertex = [x: number, y: number, z: number, m: number];

const TURN = 2 * Math.PI;
/** Steps fall on whole multiples of this angle, so arcs that are shared get the same points. */
const STEP = TURN / 120;

/** Adds the arc from `start` through `middle` to `end`, without its first point. */
export function addArc(builder: GeometryBuilder, start: Vertex, middle: Vertex, end: Vertex): void {
  const [bx, by] = [middle[0] - start[0], middle[1] - start[1]];
  const [cx, cy] = [end[0] - start[0], end[1] - start[1]];
  const [b, c] = [bx * bx + by * by, cx * cx + cy * cy];
  const cross = bx * cy - by * cx;
  const isCircle = c === 0 && b > 0;
  const isBent = isCircle || Math.abs(cross) > 1e-9 * Math.sqrt(b * c);
  const x = start[0] + (isCircle ? bx / 2 : (cy * b - by * c) / (2 * cross));
  const y = start[1] + (isCircle ? by / 2 : (bx * c - cx * b) / (2 * cross));
  const radius = Math.hypot(start[0] - x, start[1] - y);
  const direction = cross < 0 ? -1 : 1;

  function addStretch(from: Vertex, to: Vertex): void {
    const angleOf = (point: Vertex): number => direction * Math.atan2(point[1] - y, point[0] - x);
    const first = angleOf(from);
    const sweep = (angleOf(to) - first + TURN) % TURN;
    const last = (first + sweep) / STEP - 0.01;
    for (let step = Math.ceil(first / STEP + 0.01); step < last; step++) {
      const share = (step * STEP - first) / sweep;
      builder.addPoint(
        x + radius * Math.cos(step * STEP),
        y + radius * Math.sin(direction * step * STEP),
        from[2] + share * (to[2] - from[2]),
        from[3] + share * (to[3] - from[3]),
      );
    }
  }

  if (isBent) addStretch(start, middle);
  builder.addPoint(...middle);
  if (isBent) addStretch(middle, end);
  builder.addPoint(...end);
}
