import type { Pointer } from '../../model/pointer';
import type { Symbolizer } from '../../model/symbolizer';
import type { ShapeKind } from '../../style/appearance';
import { channelsOf, resolveSymbolizer, type ResolvedSymbolizer } from '../../style/effective';
import { fillTemplate, templateProperties } from '../../values/format/template';
import { casingOf, hasCasing } from '../../targets/style/casing';
import { isAddress } from '../../targets/style/icons';
import type { StyledType } from '../../targets/style/plan';
import { element } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { SHAPE_NAMES } from './syntax';
import { optionOf } from './options';
import type { ExpressionWriter } from './write-expression';

type Settings = Record<string, string | number>;
/** The expression of each setting that depends on the feature. */
type Computed = Record<string, string | undefined>;

/** The content of a picture, by its path in the project. Nothing for one that is missing. */
export type PictureReader = (picture: string) => string | undefined;

const SYMBOL_TYPES = { polygon: 'fill', line: 'line', point: 'marker' } as const;
/** Within a pass, fills lie under casings, and those under the rest. */
const LEVELS = { fill: 0, casing: 1, rest: 2 };

export function rgba(colour: string, opacity: number): string {
  return [...channelsOf(colour), Math.round(255 * opacity)].join(',');
}

export function computedSettings(tag: string, computed: Computed): XmlElement | undefined {
  const entries = Object.entries(computed).flatMap(([name, expression]) =>
    expression === undefined ? [] : [[name, { active: true, expression, type: 3 }] as const],
  );
  if (entries.length === 0) return undefined;
  return element(tag, [optionOf({ properties: Object.fromEntries(entries), type: 'collection' })]);
}

/** Writes the symbol of one rule. */
export class SymbolWriter {
  constructor(
    private readonly styled: StyledType,
    private readonly expressions: ExpressionWriter,
    private readonly place: { name: string; shape: ShapeKind; pass: number; path: Pointer },
    private readonly base64Of?: PictureReader,
  ) {}

  symbol(symbolizers: Symbolizer[]): XmlElement {
    const { name, shape } = this.place;
    const layers = symbolizers.flatMap((one, at) => this.layers(one, `@${name}@${at}`));
    // A rule without a symbol would leave its features to the else rule.
    const nothing = (): XmlElement[] => this.layers({ kind: SYMBOL_TYPES[shape], opacity: 0 }, '');
    return symbolOf(name, shape, layers.length > 0 ? layers : nothing());
  }

  private layers(symbolizer: Symbolizer, innerName: string): XmlElement[] {
    const { shape } = this.place;
    const look = resolveSymbolizer(symbolizer);
    if (look.kind === 'label') return [];
    if (look.kind === 'fill') return shape === 'polygon' ? this.fill(look) : [];
    if (look.kind === 'line') {
      if (shape === 'point') return [];
      const casing = hasCasing(symbolizer)
        ? [this.line(resolveSymbolizer(casingOf(symbolizer)), LEVELS.casing)]
        : [];
      return [...casing, this.line(look, LEVELS.rest)];
    }
    const marker = look.kind === 'icon' ? this.icon(look) : this.marker(look);
    if (shape === 'point') return [marker];
    const inner = symbolOf(innerName, 'point', [marker]);
    if (shape === 'line')
      return [
        this.layer('MarkerLine', LEVELS.rest, { placement: 'centralpoint', rotate: 0 }, {}, inner),
      ];
    return [
      this.layer(
        'CentroidFill',
        LEVELS.rest,
        { point_on_surface: 1, point_on_all_parts: 0 },
        {},
        inner,
      ),
    ];
  }

  private fill(look: ResolvedSymbolizer): XmlElement[] {
    const isDashed = look.outlineWidth > 0 && look.dashes?.some(Boolean);
    const settings = {
      color: rgba(look.color, look.opacity),
      style: 'solid',
      joinstyle: look.join,
      ...outlineOf(isDashed ? { ...look, outlineWidth: 0 } : look),
    };
    const inside = this.layer('SimpleFill', LEVELS.fill, settings, {
      fillColor: this.colourRamp(look),
    });
    if (!isDashed) return [inside];
    const {
      outlineColor: color,
      outlineOpacity: opacity,
      outlineWidth: size,
      cap,
      join,
      dashes,
    } = look;
    return [
      inside,
      this.line(
        resolveSymbolizer({ kind: 'line', color, opacity, size, cap, join, dashes }),
        LEVELS.fill,
      ),
    ];
  }

  private line(look: ResolvedSymbolizer, level: number): XmlElement {
    const { dashes = [] } = look;
    const settings = {
      line_color: rgba(look.color, look.opacity),
      line_style: look.size > 0 || look.sizeRamp ? 'solid' : 'no',
      ...inPixels({ line_width: look.size, offset: 0 - look.offsetY }),
      capstyle: look.cap === 'butt' ? 'flat' : look.cap,
      joinstyle: look.join,
      ...(dashes.some(Boolean) && {
        use_custom_dash: 1,
        ...inPixels({
          customdash: (dashes.length % 2 ? [...dashes, ...dashes] : dashes).join(';'),
        }),
      }),
    };
    const computed = { outlineColor: this.colourRamp(look), outlineWidth: this.sizeRamp(look) };
    return this.layer('SimpleLine', level, settings, computed);
  }

  private marker(look: ResolvedSymbolizer): XmlElement {
    // QGIS has this shape only as two strokes.
    const isStroked = look.shape === 'x';
    if (isStroked && look.outlineWidth > 0)
      this.styled.findings.add(
        'warning',
        'dropped',
        this.place.path,
        'QML leaves out the outline of an x marker.',
      );
    const stroke = {
      outlineColor: look.color,
      outlineOpacity: look.opacity,
      outlineWidth: look.size / 4,
    };
    const settings = {
      name: SHAPE_NAMES[look.shape],
      color: rgba(look.color, look.opacity),
      ...outlineOf(isStroked ? { ...look, ...stroke } : look),
      ...placingOf(look),
    };
    const computed = {
      [isStroked ? 'outlineColor' : 'fillColor']: this.colourRamp(look),
      ...this.computedPlacing(look),
    };
    return this.layer('SimpleMarker', LEVELS.rest, settings, computed);
  }

  private icon(look: ResolvedSymbolizer): XmlElement {
    const { icons, type, findings } = this.styled;
    const image = icons.add(look.image ?? '', type, this.place.path);
    const isSvg = /\.svg$|^data:image\/svg/i.test(image);
    const file = fillTemplate(image, {}).replace(/^data:[^,]*;base64,/, 'base64:');
    const isComputed = templateProperties(image).length > 0;
    const pictures = isAddress(image)
      ? []
      : icons.picturesOf(look.image ?? '', type, this.place.path);
    const embedded = pictures.flatMap((picture): [string, string][] => {
      const content = this.base64Of?.(picture);
      return content === undefined ? [] : [[picture, `base64:${content}`]];
    });
    if (isComputed && pictures.length === 0)
      findings.note(
        'icon-folder',
        this.place.path,
        'QGIS looks for pictures that depend on a property in the folder of its project.',
      );
    if (isSvg && look.opacity < 1)
      findings.add(
        'warning',
        'dropped',
        this.place.path,
        'QML leaves out the opacity of an SVG icon.',
      );
    const settings = {
      [isSvg ? 'name' : 'imageFile']: isComputed ? file : (embedded[0]?.[1] ?? file),
      alpha: look.opacity,
      ...placingOf(look),
    };
    const computed = {
      name: isComputed ? this.expressions.lookup(image, embedded) : undefined,
      ...this.computedPlacing(look),
    };
    return this.layer(isSvg ? 'SvgMarker' : 'RasterMarker', LEVELS.rest, settings, computed);
  }

  private computedPlacing(look: ResolvedSymbolizer): Computed {
    const { rotationProperty } = look;
    return {
      size: this.sizeRamp(look),
      angle: rotationProperty && this.expressions.field(rotationProperty),
    };
  }

  private colourRamp({ colorRamp, opacity }: ResolvedSymbolizer): string | undefined {
    return colorRamp && this.expressions.ramp(colorRamp, 'color', opacity);
  }

  private sizeRamp({ sizeRamp }: ResolvedSymbolizer): string | undefined {
    return sizeRamp && this.expressions.ramp(sizeRamp, 'size');
  }

  private layer(
    kind: string,
    level: number,
    settings: Settings,
    computed: Computed,
    inner?: XmlElement,
  ): XmlElement {
    const options = Object.entries(settings).map(([name, value]) =>
      element('Option', [], { name, type: 'QString', value }),
    );
    return element(
      'layer',
      [
        element('Option', options, { type: 'Map' }),
        computedSettings('data_defined_properties', computed),
        inner,
      ],
      { class: kind, enabled: 1, locked: 0, pass: this.place.pass * (LEVELS.rest + 1) + level },
    );
  }
}

function symbolOf(name: string, shape: ShapeKind, layers: XmlElement[]): XmlElement {
  return element('symbol', layers, { name, type: SYMBOL_TYPES[shape], alpha: 1 });
}

function inPixels(lengths: Settings): Settings {
  const units = Object.keys(lengths).map((key): [string, string] => [`${key}_unit`, 'Pixel']);
  return { ...lengths, ...Object.fromEntries(units) };
}

function outlineOf({ outlineColor, outlineOpacity, outlineWidth }: ResolvedSymbolizer): Settings {
  return {
    outline_style: outlineWidth > 0 ? 'solid' : 'no',
    outline_color: rgba(outlineColor, outlineOpacity),
    ...inPixels({ outline_width: outlineWidth }),
  };
}

function placingOf({ size, rotation, offsetX, offsetY }: ResolvedSymbolizer): Settings {
  return { angle: rotation, ...inPixels({ size, offset: `${offsetX},${0 - offsetY}` }) };
}
