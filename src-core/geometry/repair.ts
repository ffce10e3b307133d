// The repairs that every reader makes, so that any database takes its shapes.
// Simple Features asks for two points in a line, and four in a ring, which must be closed:
// https://www.ogc.org/standards/sfa/
import type { GeometryBuilder } from './builder';
import { SHAPE } from './column';

export type Repair = 'closed' | 'padded';

/** What reading did to a shape. A damaged one becomes a row without a value. */
export type ShapeOutcome = 'exact' | 'linearised' | 'flattened' | 'damaged' | Repair;

export const SHAPE_WARNINGS = {
  closed: { code: 'ring-closed', text: 'a ring does not end where it starts, and is closed.' },
  padded: {
    code: 'too-few-points',
    text: 'a line or ring has too few points. Its last point is repeated so that it can be stored.',
  },
  linearised: {
    code: 'curves-linearised',
    text: 'arcs are read as short straight segments, one for every 3 degrees.',
  },
  flattened: {
    code: 'collection-flattened',
    text: 'a collection holds Multi shapes or collections, whose parts are read as its own.',
  },
  damaged: { code: 'shape-damaged', text: 'the shape is damaged, and is read as no shape.' },
} satisfies Record<Exclude<ShapeOutcome, 'exact'>, { code: string; text: string }>;

/** Ends the points from `first` on as a path of a part of this SHAPE. Returns its last repair. */
export function endPath(
  builder: GeometryBuilder,
  first: number,
  shape: number,
): Repair | undefined {
  const { xy } = builder;
  const last = builder.pointCount - 1;
  const isRing = shape === SHAPE.Polygon;
  const fewest = isRing ? 4 : shape === SHAPE.LineString ? 2 : 1;
  let repair: Repair | undefined;
  if (isRing && (xy[2 * first] !== xy[2 * last] || xy[2 * first + 1] !== xy[2 * last + 1])) {
    builder.repeatPoint(first);
    repair = 'closed';
  }
  while (builder.pointCount - first < fewest) {
    builder.repeatPoint(builder.pointCount - 1);
    repair = 'padded';
  }
  builder.endRing();
  return repair;
}
