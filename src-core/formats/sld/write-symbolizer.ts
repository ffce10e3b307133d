import type { Pointer } from '../../model/pointer';
import type { Ramp, Symbolizer } from '../../model/symbolizer';
import { quoteName } from '../../values/cql';
import { resolveSymbolizer, type ResolvedSymbolizer } from '../../style/effective';
import { templateParts } from '../../values/format/template';
import { isAddress } from '../../targets/style/icons';
import type { StyledType } from '../../targets/style/plan';
import type { Children } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { literal, ogc, type Parameter, type SldSyntax } from './syntax';

const TAGS = { fill: 'Polygon', line: 'Line', marker: 'Point', icon: 'Point', label: 'Text' };
const MEDIA_TYPES: [RegExp, string][] = [
  [/\.svg(?:$|\?)|^data:image\/svg/i, 'image/svg+xml'],
  [/\.jpe?g(?:$|\?)|^data:image\/jpeg/i, 'image/jpeg'],
  [/\.gif(?:$|\?)|^data:image\/gif/i, 'image/gif'],
];

/** The casing of a line is not written here: it is a line of its own, further down. */
export class SymbolizerWriter {
  private readonly look: ResolvedSymbolizer;

  constructor(
    private readonly given: Symbolizer,
    private readonly syntax: SldSyntax,
    private readonly styled: StyledType,
    private readonly path: Pointer,
  ) {
    this.look = resolveSymbolizer(given);
  }

  write(): XmlElement {
    const { kind, geometry, vendorOptions } = this.look;
    return this.syntax.tag(`${TAGS[kind]}Symbolizer`, [
      this.syntax.value('Geometry', geometry && this.property(geometry)),
      ...this[kind](),
      ...this.syntax.options(vendorOptions),
    ]);
  }

  private fill(): Children {
    return [this.inside(), this.outline()];
  }

  private line(): Children {
    const { opacity, offsetY } = this.look;
    return [
      this.stroke(this.colour(), this.size(), opacity),
      offsetY !== 0 &&
        this.onlyInSe('shift a line') &&
        this.syntax.value('PerpendicularOffset', offsetY),
    ];
  }

  private marker(): Children {
    const { syntax, look } = this;
    const parts = [syntax.value('WellKnownName', look.shape), this.inside(), this.outline()];
    return this.graphic(syntax.tag('Mark', parts));
  }

  private icon(): Children {
    const { syntax, styled } = this;
    const image = styled.icons.add(this.look.image ?? '', styled.type, this.path);
    const parts = templateParts(image).map((part) => {
      if (typeof part === 'string') return encodeHref(part, isAddress(image));
      this.onlyInGeoServer('A picture that depends on a property');
      const name = quoteName(styled.nameOf(part.name));
      const encoded = name.replace(/[[\]%#?]/g, encodeURIComponent);
      const message = `A server may not find ${name} in the address of a picture. Rename the property.`;
      if (encoded !== name) styled.findings.add('warning', 'renamed', this.path, message);
      return `\${${encoded}}`;
    });
    const picture = syntax.tag('ExternalGraphic', [
      syntax.tag('OnlineResource', [], { 'xlink:type': 'simple', 'xlink:href': parts.join('') }),
      syntax.value(
        'Format',
        MEDIA_TYPES.find(([ending]) => ending.test(image))?.[1] ?? 'image/png',
      ),
    ]);
    return this.graphic(picture, unlessOne(this.look.opacity));
  }

  private label(): Children {
    const { syntax } = this;
    const { text = '', font, bold, italic, outlineWidth, outlineColor, outlineOpacity } = this.look;
    const parts = templateParts(text).map((part) =>
      typeof part === 'string' ? literal(part) : this.property(part.name),
    );
    const face = syntax.parameters({
      'font-family': font,
      'font-size': this.size(),
      'font-style': italic ? 'italic' : undefined,
      'font-weight': bold ? 'bold' : undefined,
    });
    return [
      syntax.tag('Label', parts),
      syntax.tag('Font', face),
      syntax.tag('LabelPlacement', [this.placement()]),
      outlineWidth > 0 &&
        syntax.tag('Halo', [
          syntax.value('Radius', outlineWidth),
          this.paint(outlineColor, outlineOpacity),
        ]),
      this.paint(this.colour(), this.look.opacity),
    ];
  }

  private placement(): XmlElement {
    const { placement, anchorX, anchorY, offsetX, offsetY } = this.look;
    if (placement === 'line')
      return this.syntax.tag('LinePlacement', [
        this.syntax.value('PerpendicularOffset', offsetY || undefined),
      ]);
    return this.syntax.tag('PointPlacement', [
      this.pair('AnchorPoint', anchorX, anchorY),
      (offsetX !== 0 || offsetY !== 0) && this.pair('Displacement', offsetX, offsetY),
      this.rotation(),
    ]);
  }

  private graphic(picture: XmlElement, opacity?: number): Children {
    const { syntax } = this;
    const { offsetX, offsetY } = this.look;
    const isShifted = (offsetX !== 0 || offsetY !== 0) && this.onlyInSe('shift a marker or icon');
    const parts: Children = [
      picture,
      syntax.value('Opacity', opacity),
      syntax.value('Size', this.size()),
      this.rotation(),
      isShifted && this.pair('Displacement', offsetX, offsetY),
    ];
    return [syntax.tag('Graphic', parts)];
  }

  private pair(name: string, x: number, y: number): XmlElement {
    return this.syntax.tag(name, [
      this.syntax.value(`${name}X`, x),
      this.syntax.value(`${name}Y`, y),
    ]);
  }

  private rotation(): XmlElement | undefined {
    const { rotation, rotationProperty: name } = this.look;
    return this.syntax.value('Rotation', name ? this.property(name) : rotation || undefined);
  }

  private inside(): XmlElement | undefined {
    const { opacity, color } = this.given;
    return opacity === 0 && !color ? undefined : this.paint(this.colour(), this.look.opacity);
  }

  private paint(fill: Parameter, opacity: number): XmlElement {
    return this.syntax.tag(
      'Fill',
      this.syntax.parameters({ fill, 'fill-opacity': unlessOne(opacity) }),
    );
  }

  private outline(): XmlElement | undefined {
    const { outlineColor, outlineWidth, outlineOpacity } = this.look;
    return outlineWidth > 0 ? this.stroke(outlineColor, outlineWidth, outlineOpacity) : undefined;
  }

  private stroke(stroke: Parameter, width: Parameter, opacity: number): XmlElement {
    const { kind, cap, join, dashes = [] } = this.look;
    const ends = kind !== 'marker' && {
      'stroke-linecap': cap,
      'stroke-linejoin': join === 'miter' ? 'mitre' : join,
      'stroke-dasharray': dashes.some(Boolean) ? dashes.join(' ') : undefined,
    };
    const values = { stroke, 'stroke-width': width, 'stroke-opacity': unlessOne(opacity), ...ends };
    return this.syntax.tag('Stroke', this.syntax.parameters(values));
  }

  private colour(): Parameter {
    return this.blend(this.look.colorRamp, 'color');
  }

  private size(): Parameter {
    return this.blend(this.look.sizeRamp, 'size');
  }

  private blend(ramp: Ramp | undefined, key: 'color' | 'size'): Parameter {
    if (!ramp) return this.look[key];
    this.onlyInGeoServer('A ramp, written as Interpolate,');
    const stops = ramp.stops.flatMap((stop) => [stop.value, stop[key] ?? this.look[key]]);
    const rest = [...stops, key === 'color' ? 'color' : 'numeric'].map(literal);
    return ogc('Function', [this.property(ramp.property), ...rest], { name: 'Interpolate' });
  }

  private property(name: string): XmlElement {
    return ogc('PropertyName', this.styled.nameOf(name));
  }

  private onlyInGeoServer(what: string): void {
    const message = `${what} works in GeoServer only. For other servers use a rule for each class.`;
    this.styled.findings.note('geoserver-only', this.path, message);
  }

  private onlyInSe(what: string): boolean {
    const message = `SLD 1.0 cannot ${what}. Choose version 1.1 to keep the offset.`;
    if (!this.syntax.isSe) this.styled.findings.add('warning', 'dropped', this.path, message);
    return this.syntax.isSe;
  }
}

function unlessOne(opacity: number): number | undefined {
  return opacity === 1 ? undefined : opacity;
}

/** A path becomes part of an address; an address keeps the escapes that it has. */
function encodeHref(text: string, isEncoded: boolean): string {
  const unfit = isEncoded ? /[\s[\]]|%(?![\da-f]{2})/gi : /[\s[\]%#?]/g;
  return text.replace(unfit, encodeURIComponent).replaceAll('\\', '/');
}
