import type { Symbolizer } from '../../model/symbolizer';
import { templateOf } from '../../values/format/template';
import type { ImportNotes } from '../../importing/notes';
import { WHERE_PICTURES_ARE } from '../../targets/style/icons';
import { childNamed, childrenNamed, type XmlNode } from '../../xml/read';
import { rounded, Settings } from './read-values';
import { SHAPE_NAMES } from './syntax';

type Look = Omit<Symbolizer, 'kind'>;

/** A symbolizer with its symbol level: a higher one is drawn over all lower ones. */
export interface Levelled {
  symbolizer: Symbolizer;
  level: number;
}

const SHAPES = new Map<string, Symbolizer['shape']>([
  ...Object.entries(SHAPE_NAMES).map(
    ([shape, name]) => [name, shape as Symbolizer['shape']] as const,
  ),
  ['rectangle', 'square'],
  ['diamond', 'square'],
  ['equilateral_triangle', 'triangle'],
  ['regular_star', 'star'],
  ['cross', 'cross'],
  ['x', 'x'],
]);
const STROKED_SHAPES = ['cross', 'cross2', 'x'];

/** In line widths. */
const DASHES = new Map([
  ['dash', [4, 2]],
  ['dot', [1, 2]],
  ['dash dot', [4, 2, 1, 2]],
  ['dash dot dot', [4, 2, 1, 2, 1, 2]],
]);

export function readSymbol(
  symbol: XmlNode | undefined,
  notes: ImportNotes,
  faded: number,
): Levelled[] {
  const whole = new Settings(symbol, notes);
  whole.rotationField('data_defined_properties');
  return childrenNamed(symbol, 'layer').flatMap((node) => {
    const settings = new Settings(node, notes);
    if (settings.isOff('enabled')) return [];
    if (childNamed(node, 'effect')?.attributes.get('enabled') === '1')
      settings.lost('The draw effect is left out.');
    const level = settings.number('pass') ?? 0;
    return symbolizersOf(settings, notes, faded * whole.fraction('alpha')).map((symbolizer) => ({
      symbolizer,
      level,
    }));
  });
}

function symbolizersOf(layer: Settings, notes: ImportNotes, faded: number): Symbolizer[] {
  const kind = layer.text('class') ?? '';
  for (const key of layer.oldDataDefined()) layer.lost(`The data-defined ${key} is left out.`);
  const isMarker = kind.endsWith('Marker');
  const rotationProperty = layer.rotationField(
    'data_defined_properties',
    isMarker ? 'angle' : undefined,
  );
  if (kind === 'SimpleFill') return [fillOf(layer, faded)];
  if (kind === 'SimpleLine') return layer.text('line_style') === 'no' ? [] : [lineOf(layer, faded)];
  if (kind === 'SimpleMarker') return [{ ...markerOf(layer, faded), rotationProperty }];
  if (kind === 'SvgMarker' || kind === 'RasterMarker') {
    notes.note(layer.node, WHERE_PICTURES_ARE);
    if (kind === 'SvgMarker' && layer.text('color'))
      notes.lost(layer.node, 'The picture keeps its own colours, not those that QGIS gives it.');
    return [{ ...iconOf(layer, faded), rotationProperty }];
  }
  const isCentral = /centralpoint/i.test(layer.text('placements') ?? layer.text('placement') ?? '');
  if (kind === 'CentroidFill' || (kind === 'MarkerLine' && isCentral))
    return readSymbol(childNamed(layer.node, 'symbol'), notes, faded).map(
      ({ symbolizer }) => symbolizer,
    );
  layer.lost(`The symbol layer ${kind} is left out.`);
  return [];
}

function fillOf(layer: Settings, faded: number): Symbolizer {
  const style = layer.text('style') ?? 'solid';
  if (style !== 'solid' && style !== 'no') layer.lost(`The fill pattern ${style} is left out.`);
  if (layer.lengths('offset').some(Boolean)) layer.lost('The offset of a fill is left out.');
  const outline = outlineOf(layer, faded);
  return {
    kind: 'fill',
    ...(style === 'solid' ? layer.colour('color', faded) : { opacity: 0 }),
    ...outline,
    ...(outline.outlineWidth && {
      join: joinOf(layer),
      dashes: dashesOf(layer.text('outline_style'), outline.outlineWidth),
    }),
  };
}

function lineOf(layer: Settings, faded: number): Symbolizer {
  const size = widthOf(layer, 'line_width');
  const cap = layer.text('capstyle');
  return {
    kind: 'line',
    ...layer.colour('line_color', faded),
    size,
    cap: cap === 'flat' ? 'butt' : cap === 'round' ? undefined : 'square',
    join: joinOf(layer),
    dashes: layer.isOn('use_custom_dash')
      ? layer.lengths('customdash').map(Math.abs)
      : dashesOf(layer.text('line_style'), size),
    offsetY: -(layer.lengths('offset')[0] ?? 0) || undefined,
  };
}

function markerOf(layer: Settings, faded: number): Symbolizer {
  const name = layer.text('name') ?? 'circle';
  if (!SHAPES.has(name)) layer.lost(`The shape ${name} becomes a circle.`);
  if (DASHES.has(layer.text('outline_style') ?? ''))
    layer.lost('The dashes around a marker are left out.');
  const marker: Symbolizer = { kind: 'marker', shape: SHAPES.get(name), ...placingOf(layer) };
  if (STROKED_SHAPES.includes(name)) return { ...marker, ...layer.colour('outline_color', faded) };
  const turned = name === 'diamond' && {
    rotation: (marker.rotation ?? 0) + 45,
    size: rounded((marker.size ?? 0) / Math.SQRT2),
  };
  return { ...marker, ...turned, ...layer.colour('color', faded), ...outlineOf(layer, faded) };
}

function iconOf(layer: Settings, faded: number): Symbolizer {
  const mediaType = layer.text('imageFile') ? 'png' : 'svg+xml';
  const file = (layer.text('imageFile') ?? layer.text('name') ?? '').replace(
    /^base64:/,
    `data:image/${mediaType};base64,`,
  );
  const opacity = rounded(faded * layer.fraction('alpha'));
  return {
    kind: 'icon',
    image: templateOf([file]),
    opacity: opacity < 1 ? opacity : undefined,
    ...placingOf(layer),
  };
}

function placingOf(layer: Settings): Look {
  const [x = 0, y = 0] = layer.lengths('offset');
  const size = layer.size('size');
  const shift = (key: string): number =>
    ((1 - (layer.number(`${key}_anchor_point`) ?? 1)) * (size ?? 0)) / 2;
  return {
    size,
    rotation: layer.number('angle') || undefined,
    offsetX: rounded(x + shift('horizontal')) || undefined,
    offsetY: rounded(-y - shift('vertical')) || undefined,
  };
}

function outlineOf(layer: Settings, faded: number): Look {
  if (layer.text('outline_style') === 'no') return {};
  const { color, opacity } = layer.colour('outline_color', faded);
  return {
    outlineColor: color,
    outlineOpacity: opacity,
    outlineWidth: widthOf(layer, 'outline_width'),
  };
}

/** A width of 0 is a hairline. */
function widthOf(layer: Settings, key: string): number {
  return layer.size(key) || 1;
}

function joinOf(layer: Settings): Symbolizer['join'] {
  const join = layer.text('joinstyle');
  return join === 'round' ? undefined : join === 'miter' ? join : 'bevel';
}

function dashesOf(style: string | undefined, width: number): number[] | undefined {
  return DASHES.get(style ?? '')?.map((length) => rounded(length * width));
}
