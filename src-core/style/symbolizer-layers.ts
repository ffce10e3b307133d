// What one symbolizer draws in MapLibre, whichever rule it is in.
import type {
  ExpressionSpecification as Expression,
  LayerSpecification,
} from '@maplibre/maplibre-gl-style-spec';
import type { Ramp, Stop } from '../model/symbolizer';
import { templateParts } from '../values/format/template';
import { channelsOf, defined, type ResolvedSymbolizer } from './effective';
import { ICON_HEIGHT, ICON_PREFIX, markerName, markerNamed, TAIL_HEIGHT } from './images';
import type { Condition, LayerOptions, LayerSource } from './layers';

export interface Drawing extends LayerSource {
  /** Tells the layers of one symbolizer apart. */
  part: string;
  only: Condition;
  type: LayerSpecification['type'];
  layout: Record<string, unknown>;
  paint: Record<string, unknown>;
}

/** A colour ramp draws a feature without a number in this. */
export const NO_VALUE_COLOUR = '#bdbdbd';
const DEFAULT_FONT = 'Noto Sans';
const ANCHORS = [
  ['bottom-left', 'bottom', 'bottom-right'],
  ['left', 'center', 'right'],
  ['top-left', 'top', 'top-right'],
];

export function drawingsOf(
  symbolizer: ResolvedSymbolizer,
  options: LayerOptions,
  sortKey?: Expression,
): Drawing[] {
  const drawings = new Painter(symbolizer, options)[symbolizer.kind]();
  return drawings.map((drawing) => {
    const { type, part, layout, paint } = drawing;
    // The label with the lowest key is placed first, and so wins.
    const key = sortKey && part === 'label' ? ['-', 0, sortKey] : sortKey;
    const sorted = type === 'fill-extrusion' ? layout : { ...layout, [`${type}-sort-key`]: key };
    return { ...drawing, layout: defined(sorted), paint: defined(paint) };
  });
}

class Painter {
  constructor(
    private readonly symbolizer: ResolvedSymbolizer,
    private readonly options: LayerOptions,
  ) {}

  fill(): Drawing[] {
    const { opacity, outlineWidth, outlineColor, outlineOpacity } = this.symbolizer;
    const { from, kinds, height } = this.options;
    if (!kinds.includes('polygon')) return [];
    const place = { ...from, only: this.shapes('Polygon'), layout: {} };
    if (height !== undefined) {
      const paint = {
        'fill-extrusion-color': this.colour(),
        'fill-extrusion-opacity': opacity,
        'fill-extrusion-height':
          typeof height === 'number' ? Math.max(0, height) : ['max', 0, this.number(height)],
      };
      return [{ ...place, part: 'raised', type: 'fill-extrusion', paint }];
    }
    const paint = { 'fill-color': this.colour(), 'fill-opacity': opacity };
    const inside: Drawing = { ...place, part: 'fill', type: 'fill', paint };
    if (outlineWidth === 0) return [inside];
    const outline = this.stroke(
      'outline',
      outlineColor,
      outlineOpacity,
      outlineWidth,
      outlineWidth,
    );
    return [inside, { ...outline, only: place.only }];
  }

  line(): Drawing[] {
    const { opacity, outlineWidth, outlineColor, outlineOpacity } = this.symbolizer;
    const line = this.stroke('line', this.colour(), opacity, this.size(), this.largestSize());
    if (outlineWidth === 0) return [line];
    const width = this.size((size) => size + 2 * outlineWidth);
    return [this.stroke('casing', outlineColor, outlineOpacity, width), line];
  }

  marker(): Drawing[] {
    const { shape, opacity, outlineWidth, outlineColor, outlineOpacity, offsetX, offsetY } =
      this.symbolizer;
    const { box, anchors, kinds } = this.options;
    const place = this.atPoint();
    // A circle layer would mark every vertex of a line or polygon.
    const hasPoints = anchors !== undefined || kinds.includes('point');
    if (shape === 'circle' && !box && hasPoints) {
      // Half of an outline lies inside the shape, and MapLibre draws all of it outside.
      const paint = {
        'circle-radius': this.size((size) => Math.max(0, size - outlineWidth) / 2),
        'circle-color': this.colour(),
        'circle-opacity': opacity,
        'circle-stroke-color': outlineColor,
        'circle-stroke-width': outlineWidth,
        'circle-stroke-opacity': outlineOpacity,
        'circle-translate': offsetX || offsetY ? [offsetX, -offsetY] : undefined,
      };
      return [{ ...place, part: 'circle', type: 'circle', layout: {}, paint }];
    }
    const side = this.largestSize();
    const name = markerName(box ?? { shape, width: side, height: side, cornerRadius: 0 });
    const { height } = markerNamed(name)!;
    const marker = this.picture('marker', name, box ? 1 : this.size((size) => size / height));
    const paint = {
      ...marker.paint,
      'icon-opacity': 1,
      'icon-color': this.colour(opacity),
      'icon-halo-color': withAlpha(outlineColor, outlineOpacity),
      'icon-halo-width': outlineWidth,
    };
    return [{ ...marker, paint }];
  }

  icon(): Drawing[] {
    const { image } = this.symbolizer;
    if (!image) return [];
    return [
      this.picture(
        'icon',
        this.template(ICON_PREFIX + image),
        this.size((size) => size / ICON_HEIGHT),
      ),
    ];
  }

  label(): Drawing[] {
    const { text, placement, anchorX, anchorY, offsetX, offsetY, ...look } = this.symbolizer;
    if (!text) return [];
    const isAlong = placement === 'line' && this.options.kinds.some((kind) => kind !== 'point');
    const em = this.largestSize() || 1;
    const family = look.font ?? DEFAULT_FONT;
    const face = [look.bold && 'Bold', look.italic && 'Italic'].filter(Boolean).join(' ');
    const { fallbackFonts, from } = this.options;
    const layout = {
      'text-field': this.template(text),
      'text-font': [
        `${family} ${face || 'Regular'}`,
        ...(fallbackFonts ? [family, ...fallbackFonts] : []),
      ],
      'text-size': this.size(),
      'text-offset': [offsetX / em, (0 - offsetY - this.lift()) / em],
      'text-allow-overlap': look.vendorOptions?.conflictResolution === 'false' || undefined,
      ...(isAlong
        ? { 'symbol-placement': 'line' }
        : {
            'text-anchor': ANCHORS[Math.round(2 * anchorY)]?.[Math.round(2 * anchorX)],
            'text-rotate': this.rotation(),
          }),
    };
    const paint = {
      'text-color': this.colour(),
      'text-opacity': look.opacity,
      'text-halo-color': withAlpha(look.outlineColor, look.outlineOpacity),
      'text-halo-width': look.outlineWidth,
    };
    const place = isAlong ? { ...from, only: true } : this.atPoint();
    return [{ ...place, part: 'label', type: 'symbol', layout, paint }];
  }

  /** Dashes are drawn when `dashUnit`, the width that MapLibre measures them in, is given. */
  private stroke(
    part: string,
    color: unknown,
    opacity: number,
    width: unknown,
    dashUnit = 0,
  ): Drawing {
    const { cap, join, dashes = [], offsetY } = this.symbolizer;
    const isDashed = dashUnit > 0 && dashes.some((length) => length > 0);
    const pattern = dashes.length % 2 ? [...dashes, ...dashes] : dashes;
    return {
      ...this.options.from,
      part,
      type: 'line',
      only: this.shapes('LineString', 'Polygon'),
      layout: { 'line-cap': cap, 'line-join': join },
      paint: {
        'line-color': color,
        'line-opacity': opacity,
        'line-width': width,
        'line-dasharray': isDashed ? pattern.map((length) => length / dashUnit) : undefined,
        'line-offset': offsetY ? -offsetY : undefined,
      },
    };
  }

  private picture(part: string, image: unknown, size: unknown): Drawing {
    const { opacity, offsetX, offsetY } = this.symbolizer;
    const up = offsetY + this.lift();
    return {
      ...this.atPoint(),
      part,
      type: 'symbol',
      layout: {
        'icon-image': image,
        'icon-size': size,
        'icon-rotate': this.rotation(),
        'icon-allow-overlap': true,
        'icon-ignore-placement': true,
      },
      paint: {
        'icon-opacity': opacity,
        'icon-translate': offsetX || up ? [offsetX, -up] : undefined,
      },
    };
  }

  /** The tip of a pin or bubble stands on the point. */
  private lift(): number {
    const { box } = this.options;
    return box?.shape === 'pin' || box?.shape === 'bubble' ? box.height * (0.5 + TAIL_HEIGHT) : 0;
  }

  /** Where shapes are mixed, markers and icons are for the points. */
  private atPoint(): LayerSource & { only: Condition } {
    const { from, anchors, kinds } = this.options;
    if (kinds.length > 1 && this.symbolizer.kind !== 'label')
      return { ...from, only: this.shapes('Point') };
    return { ...(anchors ?? from), only: true };
  }

  private shapes(...names: string[]): Condition {
    if (this.options.kinds.length === 1) return true;
    return [
      'match',
      ['geometry-type'],
      names.flatMap((name) => [name, `Multi${name}`]),
      true,
      false,
    ];
  }

  private value(property: string): Expression {
    return ['get', this.options.nameOf?.(property) ?? property];
  }

  private number(property: string): Expression {
    return ['to-number', this.value(property), 0];
  }

  private rotation(): unknown {
    const { rotation, rotationProperty } = this.symbolizer;
    return rotationProperty ? this.number(rotationProperty) : rotation || undefined;
  }

  private colour(alpha = 1): unknown {
    const { color, colorRamp } = this.symbolizer;
    const blend = this.blend(colorRamp, (stop) => withAlpha(stop.color ?? color, alpha));
    if (!colorRamp || !blend) return withAlpha(color, alpha);
    return [
      'case',
      ['==', this.value(colorRamp.property), null],
      withAlpha(NO_VALUE_COLOUR, alpha),
      blend,
    ];
  }

  private size(scaled = (size: number): number => size): unknown {
    const { size, sizeRamp } = this.symbolizer;
    return this.blend(sizeRamp, (stop) => scaled(stop.size ?? size)) ?? scaled(size);
  }

  private largestSize(): number {
    const { size, sizeRamp } = this.symbolizer;
    return sizeRamp?.stops.length
      ? Math.max(...sizeRamp.stops.map((stop) => stop.size ?? size))
      : size;
  }

  /** MapLibre refuses stops that do not strictly ascend. */
  private blend(ramp: Ramp | undefined, output: (stop: Stop) => unknown): unknown {
    if (!ramp?.stops.length) return undefined;
    const stops = [...new Map(ramp.stops.map((stop) => [stop.value, stop])).values()];
    const pairs = stops
      .sort((a, b) => a.value - b.value)
      .flatMap((stop) => [stop.value, output(stop)]);
    return ['interpolate', ['linear'], this.number(ramp.property), ...pairs];
  }

  /** Always an expression: in plain text MapLibre would fill in braces itself. */
  private template(text: string): unknown {
    const parts = templateParts(text);
    return [
      'concat',
      ...parts.map((part) => (typeof part === 'string' ? part : this.value(part.name))),
    ];
  }
}

function withAlpha(colour: string, alpha: number): string {
  return alpha === 1 ? colour : `rgba(${channelsOf(colour).join(', ')}, ${alpha})`;
}
