// https://developers.arcgis.com/rest/services-reference/enterprise/symbol-objects/
import type { Symbolizer } from '../../model/symbolizer';
import { hexOf } from '../../targets/style/colours';
import type { Json } from '../geojson/read/json';
import { listIn, memberOf, numberIn, numberOf, textIn } from './members';

/** Names a part of a style that is left out or drawn otherwise. */
export type Lose = (what: string) => void;

const PIXELS_PER_POINT = 96 / 72;
const SHAPES = new Map<string, Symbolizer['shape']>([
  ['Circle', 'circle'],
  ['Square', 'square'],
  ['Diamond', 'square'],
  ['Triangle', 'triangle'],
  ['Cross', 'cross'],
  ['X', 'x'],
]);
/** In widths of the line. */
const DASHES = new Map([
  ['Dash', [4, 3]],
  ['Dot', [1, 3]],
  ['DashDot', [4, 3, 1, 3]],
  ['DashDotDot', [8, 3, 1, 3, 1, 3]],
  ['LongDash', [8, 3]],
  ['LongDashDot', [8, 3, 1, 3]],
  ['ShortDash', [4, 1]],
  ['ShortDot', [1, 1]],
  ['ShortDashDot', [4, 1, 1, 1]],
  ['ShortDashDotDot', [4, 1, 1, 1, 1, 1]],
]);

/** `opacity` is that of the whole layer. */
export function symbolizersOf(symbol: Json | undefined, opacity: number, lose: Lose): Symbolizer[] {
  if (symbol === undefined) return [];
  const type = textIn(symbol, 'type');
  const style = styleIn(symbol);
  const paint = paintOf(symbol, 'color', opacity);
  const edge = strokeOf(memberOf(symbol, 'outline'), opacity);
  const outline = {
    outlineColor: edge?.color,
    outlineWidth: edge?.size,
    outlineOpacity: edge?.opacity,
  };
  // ArcGIS turns markers counter-clockwise.
  const turn = (style === 'Diamond' ? 45 : 0) - (numberIn(symbol, 'angle') ?? 0);
  const placing = { rotation: turn || undefined, ...offsetsOf(symbol) };
  if (type === 'esriSLS') {
    const line = strokeOf(symbol, opacity);
    return line ? [line] : [];
  }
  if (type === 'esriSFS' || type === 'esriPFS') {
    if (type === 'esriPFS') lose('the picture in a fill');
    else if (!/^(?:Solid|Null|)$/.test(style)) lose('hatching, which is drawn as a solid fill');
    const inside = style === 'Null' ? { opacity: 0 } : paint;
    return [{ kind: 'fill', ...inside, ...outline, dashes: edge?.dashes }];
  }
  if (type === 'esriSMS') {
    if (style && !SHAPES.has(style)) lose(`the marker shape ${style}, which is drawn as a circle`);
    const size = pixelsIn(symbol, 'size');
    return [{ kind: 'marker', shape: SHAPES.get(style), size, ...paint, ...outline, ...placing }];
  }
  if (type === 'esriPMS') {
    const data = textIn(symbol, 'imageData');
    const size = pixelsIn(symbol, 'height');
    if (!data) lose('a picture that is named only by its address, which is drawn as a circle');
    if (!data) return [{ kind: 'marker', size, ...placing }];
    const image = `data:${textIn(symbol, 'contentType') ?? 'image/png'};base64,${data}`;
    return [{ kind: 'icon', image, size, opacity: opacity < 1 ? opacity : undefined, ...placing }];
  }
  lose(`symbols of type ${type}`);
  return [];
}

export function labelOf(symbol: Json | undefined, text: string): Symbolizer {
  const haloWidth = pixelsIn(symbol, 'haloSize');
  const halo = haloWidth ? paintOf(symbol, 'haloColor', 1) : undefined;
  return {
    kind: 'label',
    text,
    ...(memberOf(symbol, 'color') && paintOf(symbol, 'color', 1)),
    size: pixelsIn(memberOf(symbol, 'font'), 'size'),
    font: textIn(symbol, 'font', 'family'),
    bold: /^bold/.test(textIn(symbol, 'font', 'weight') ?? '') || undefined,
    italic: /italic|oblique/.test(textIn(symbol, 'font', 'style') ?? '') || undefined,
    outlineColor: halo?.color,
    outlineWidth: halo?.color ? haloWidth : undefined,
    rotation: -(numberIn(symbol, 'angle') ?? 0) || undefined,
    ...offsetsOf(symbol),
  };
}

function strokeOf(symbol: Json | undefined, opacity: number): Symbolizer | undefined {
  const style = styleIn(symbol);
  const size = pixelsIn(symbol, 'width');
  if (style === 'Null' || !size || !memberOf(symbol, 'color')) return undefined;
  const dashes = DASHES.get(style)?.map((length) => rounded(length * size));
  const cap = dashes && 'butt';
  return { kind: 'line', ...paintOf(symbol, 'color', opacity), size, dashes, cap };
}

/** Without a colour nothing is painted. */
function paintOf(symbol: Json | undefined, key: string, layer: number): Partial<Symbolizer> {
  const channels = listIn(symbol, key).map((channel) => numberOf(channel) ?? 0);
  if (channels.length < 3) return { opacity: 0 };
  const opacity = rounded(((channels[3] ?? 255) / 255) * layer);
  return { color: hexOf(channels), opacity: opacity < 1 ? opacity : undefined };
}

function offsetsOf(symbol: Json | undefined): Partial<Symbolizer> {
  const [offsetX, offsetY] = ['xoffset', 'yoffset'].map(
    (key) => pixelsIn(symbol, key) || undefined,
  );
  return { offsetX, offsetY };
}

function styleIn(symbol: Json | undefined): string {
  return textIn(symbol, 'style')?.replace(/^esriS[A-Z]S/, '') ?? '';
}

function pixelsIn(symbol: Json | undefined, key: string): number | undefined {
  const points = numberIn(symbol, key);
  return points === undefined ? undefined : rounded(points * PIXELS_PER_POINT);
}

function rounded(value: number): number {
  return Math.round(value * 100) / 100;
}
