import type { Position } from '../model/presentation';
import { anchorOf, BOX, type Link } from './layout';

const BEND = 40;

type Label = Position & { text: string };

interface LinkShape {
  /** An SVG path. */
  d: string;
  /** The cardinalities, each with the middle of its baseline. */
  labels: Label[];
}

/** A link runs from side to side, or from top to bottom edge up to a supertype above. */
export function shapeOfLink(link: Link): LinkShape {
  const [start, first, second, end] = pointsOf(link);
  const d = `M${start.x} ${start.y} C${[first, second, end].map(({ x, y }) => `${x} ${y}`).join(' ')}`;
  if (!link.cardinality) return { d, labels: [] };
  const beside = (at: Position, towards: Position, text: string, distance: number): Label => ({
    x: at.x + Math.sign(towards.x - at.x) * (distance + 2.5 * text.length),
    y: at.y - 4,
    text,
  });
  // On the side of the line that the curve bends away from.
  const last = beside(end, second, link.cardinality[1], 10);
  if (start.y < end.y) last.y += 16;
  return { d, labels: [beside(start, first, link.cardinality[0], 2), last] };
}

function pointsOf({
  kind,
  from,
  to,
  fromProperty,
  toProperty,
}: Link): [Position, Position, Position, Position] {
  const apart = Math.abs(to.x - from.x) > BOX.width;
  const bottom = to.y + to.height;
  if (kind === 'extends' && !apart && bottom < from.y) {
    const [startX, endX] = [from.x + BOX.width / 2, to.x + BOX.width / 2];
    return [
      { x: startX, y: from.y },
      { x: startX, y: from.y - BEND },
      { x: endX, y: bottom + BEND },
      { x: endX, y: bottom },
    ];
  }
  const leavesRight = to.x >= from.x;
  const side = (x: number, y: number, right: boolean): [Position, Position] => [
    { x: right ? x + BOX.width : x, y },
    { x: right ? x + BOX.width + BEND : x - BEND, y },
  ];
  const [start, first] = side(from.x, from.y + anchorOf(from, fromProperty), leavesRight);
  const [end, second] = side(to.x, to.y + anchorOf(to, toProperty), leavesRight !== apart);
  return [start, first, second, end];
}
