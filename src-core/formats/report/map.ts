// Small maps as inline SVG, drawn in the coordinates that the shapes have.
import type { Geometry } from 'geojson';
import { emptyBounds, extendBounds } from '../../geometry/bounds';
import { buildGeometryColumn } from '../../geometry/builder';
import { firstPointOf, SHAPE, type GeometryColumn } from '../../geometry/column';
import { markup, type Markup } from '../html/markup';

export interface SmallMap {
  caption: string;
  /** The features around, those that break the rule, and the places where they do. */
  context: Geometry[];
  offenders: Geometry[];
  places: Geometry[];
  /** Shows the places with their surroundings, and not everything. */
  isCloseUp?: boolean;
  isInDegrees: boolean;
}

/** A shape smaller than this many pixels gets a ring around it. */
const SMALLEST_VISIBLE = 8;
/** More would hide the map. */
const MOST_RINGS = 40;

export const MAP_STYLES = `
figure svg { width: 100%; background: #fafbfc; stroke-linejoin: round; stroke-linecap: round; fill-rule: evenodd; }
.context { fill: #e4e8ec; stroke: #98a2ad; stroke-width: .7; }
.offenders { fill: #fbd9a5; fill-opacity: .75; stroke: #b45309; stroke-width: 1.1; }
.places { fill: #d11a2a; stroke: #d11a2a; stroke-width: 1.8; }
svg .line, svg .ring { fill: none; }`;

export function drawMap(map: SmallMap): Markup | undefined {
  const [width, height] = map.isCloseUp ? [260, 190] : [820, 340];
  const layers = [map.context, map.offenders, map.places].map((shapes) =>
    buildGeometryColumn(shapes),
  );
  const frame = frameOf(map.isCloseUp ? layers.slice(1) : layers, map.isCloseUp);
  if (!frame.every(Number.isFinite)) return undefined;

  const [x, y] = [(frame[0] + frame[2]) / 2, (frame[1] + frame[3]) / 2];
  const squeeze = map.isInDegrees ? Math.max(0.2, Math.cos((y * Math.PI) / 180)) : 1;
  const spans = [
    ((frame[2] - frame[0]) * squeeze) / (width - 24),
    (frame[3] - frame[1]) / (height - 24),
  ];
  const scale = 1 / (Math.max(...spans) || 1);
  const pixelOf = (xy: Float64Array, point: number): [number, number] => [
    Math.round(2 * (width / 2 + (xy[2 * point]! - x) * squeeze * scale)) / 2,
    Math.round(2 * (height / 2 - (xy[2 * point + 1]! - y) * scale)) / 2,
  ];
  const marked = map.places.length > 0 ? 2 : 1;
  const ringed = layers[marked]!.shapes.length <= MOST_RINGS ? marked : undefined;
  const groups = ['context', 'offenders', 'places'].map(
    (name, at) =>
      markup`<g class="${name}">${drawShapes(layers[at]!, pixelOf, [width, height], at === ringed)}</g>`,
  );
  return markup`<figure><svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${map.caption}">${groups}</svg>
<figcaption>${map.caption}</figcaption></figure>`;
}

/** A close-up is twice as wide as its place, and no less than a third of its features. */
function frameOf(layers: GeometryColumn[], isCloseUp = false): [number, number, number, number] {
  const [all, last] = [emptyBounds(), emptyBounds()];
  for (const { xy } of layers) extendBounds(all, xy, 0, xy.length / 2);
  if (!isCloseUp) return all;
  extendBounds(last, layers.at(-1)!.xy, 0, layers.at(-1)!.xy.length / 2);
  const sizeOf = (box: number[]): number => Math.max(box[2]! - box[0]!, box[3]! - box[1]!);
  const margin = Math.max(sizeOf(last) / 2, sizeOf(all) / 6);
  return [last[0] - margin, last[1] - margin, last[2] + margin, last[3] + margin];
}

function drawShapes(
  column: GeometryColumn,
  pixelOf: (xy: Float64Array, point: number) => [number, number],
  [width, height]: [number, number],
  ringsSmallOnes: boolean,
): Markup[] {
  const { rowParts, partRings, ringPoints, partShapes, xy } = column;
  const drawn: Markup[] = [];
  for (let row = 0; row + 1 < rowParts.length; row++) {
    const box = emptyBounds();
    extendBounds(box, xy, firstPointOf(column, row), firstPointOf(column, row + 1));
    const [left, bottom, right, top] = [0, 1].flatMap((corner) =>
      pixelOf(Float64Array.from(box), corner),
    ) as typeof box;
    if (!(right >= 0 && left <= width && bottom >= 0 && top <= height)) continue;
    for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
      let path = '';
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        const pixels: string[] = [];
        for (let point = ringPoints[ring]!; point < ringPoints[ring + 1]!; point++) {
          const pixel = pixelOf(xy, point).join(' ');
          if (pixel !== pixels.at(-1) && !pixel.includes('NaN')) pixels.push(pixel);
        }
        path += `M${pixels.join(' ')}`;
      }
      if (partShapes[part] === SHAPE.Point)
        drawn.push(markup`<path d="${path}m-2.5 0a2.5 2.5 0 1 0 0-.01z"/>`);
      else if (partShapes[part] === SHAPE.Polygon) drawn.push(markup`<path d="${path}z"/>`);
      else drawn.push(markup`<path class="line" d="${path}"/>`);
    }
    if (ringsSmallOnes && Math.max(right - left, bottom - top) < SMALLEST_VISIBLE)
      drawn.push(
        markup`<circle class="ring" cx="${(left + right) / 2}" cy="${(top + bottom) / 2}" r="9"/>`,
      );
  }
  return drawn;
}
