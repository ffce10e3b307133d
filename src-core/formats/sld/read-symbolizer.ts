import type { Symbolizer } from '../../model/symbolizer';
import { parseOperand } from '../../values/cql/parse';
import { FilterError } from '../../values/cql/tokens';
import { templateOf, type TemplatePart } from '../../values/format/template';
import type { ImportNotes } from '../../importing/notes';
import { isAddress, WHERE_PICTURES_ARE } from '../../targets/style/icons';
import { orLeftOut, Unreadable } from '../../targets/style/unreadable';
import { childNamed, childrenNamed, textIn, type XmlNode } from '../../xml/read';
import type { FilterReader } from './read-filter';
import { propertyIn, vendorOptionsIn, type Look, type ValueReader } from './read-values';

const SHAPES = ['circle', 'square', 'triangle', 'star', 'cross', 'x'] as const;
const STROKE_KEYS = ['', '-width', '-opacity', '-linecap', '-linejoin', '-dasharray'];

export class SymbolizerReader {
  constructor(
    private readonly notes: ImportNotes,
    private readonly filters: FilterReader,
    private readonly values: ValueReader,
  ) {}

  read(node: XmlNode): Symbolizer | undefined {
    return orLeftOut(this.notes, node, `The ${node.name}`, () => {
      const symbolizer = this.byKind(node);
      const unit = node.attributes.get('uom')?.split('/').at(-1) ?? 'pixel';
      if (unit !== 'pixel') this.notes.lost(node, `Sizes in the unit ${unit} are read as pixels.`);
      if (childNamed(node, 'Name', 'Title', 'Description'))
        this.notes.note(node, 'The names and descriptions of symbolizers are left out.');
      const geometry = childNamed(node, 'Geometry');
      if (geometry && !propertyIn(geometry))
        this.notes.lost(geometry, 'The geometry is drawn as it is, without this function.');
      return {
        ...symbolizer,
        geometry: propertyIn(geometry),
        vendorOptions: vendorOptionsIn(node),
      };
    });
  }

  private byKind(node: XmlNode): Symbolizer {
    const expect = (...names: string[]): void =>
      this.values.expect(
        node,
        'Name',
        'Title',
        'Description',
        'Geometry',
        'VendorOption',
        ...names,
      );
    switch (node.name) {
      case 'PolygonSymbolizer':
        expect('Fill', 'Stroke');
        return { kind: 'fill', ...this.area(node) };
      case 'LineSymbolizer': {
        expect('Stroke', 'PerpendicularOffset');
        const offsetY = this.values.number(childNamed(node, 'PerpendicularOffset'));
        return { kind: 'line', ...this.stroke(childNamed(node, 'Stroke')), offsetY };
      }
      case 'PointSymbolizer':
        expect('Graphic');
        return this.graphic(childNamed(node, 'Graphic'));
      case 'TextSymbolizer':
        expect('Label', 'Font', 'LabelPlacement', 'Halo', 'Fill');
        return this.label(node);
      default:
        throw new Unreadable('it is not known');
    }
  }

  private area(node: XmlNode): Look {
    const [fill, stroke] = [childNamed(node, 'Fill'), childNamed(node, 'Stroke')];
    // A pattern is lost, and a solid grey in its place would hide what lies below.
    const isSolid = fill && !childNamed(fill, 'GraphicFill');
    const inside = { ...this.fill(fill), ...(!isSolid && { opacity: 0 }) };
    if (!stroke) return inside;
    const { color, size, opacity, colorRamp, sizeRamp, ...rest } = this.stroke(stroke);
    if (colorRamp ?? sizeRamp) this.notes.lost(stroke, 'The ramp of an outline is left out.');
    const outline = {
      outlineColor: color ?? '#000000',
      outlineWidth: size,
      outlineOpacity: opacity,
    };
    return { ...inside, ...outline, ...(node.name !== 'Mark' && rest) };
  }

  private fill(node: XmlNode | undefined): Look {
    const given = this.values.parameters(node, ['fill', 'fill-opacity']);
    return {
      ...this.values.colour(given.get('fill')),
      opacity: this.values.number(given.get('fill-opacity'), 0, 1),
    };
  }

  private stroke(node: XmlNode | undefined): Look {
    if (!node) return { opacity: 0 };
    const given = this.values.parameters(
      node,
      STROKE_KEYS.map((key) => `stroke${key}`),
    );
    return {
      ...this.values.colour(given.get('stroke')),
      ...this.values.size(given.get('stroke-width')),
      opacity: this.values.number(given.get('stroke-opacity'), 0, 1),
      cap: this.values.word(given.get('stroke-linecap'), ['butt', 'round', 'square']) ?? 'butt',
      join: this.values.word(given.get('stroke-linejoin'), ['miter', 'round', 'bevel']) ?? 'miter',
      dashes: this.values.constant(given.get('stroke-dasharray'), (text) => {
        const lengths = text.split(/[\s,]+/).map(Number);
        return lengths.every((length) => length >= 0 && length < Infinity) ? lengths : undefined;
      }),
    };
  }

  private graphic(node: XmlNode | undefined): Symbolizer {
    this.values.expect(
      node,
      'ExternalGraphic',
      'Mark',
      'Opacity',
      'Size',
      'Rotation',
      'Displacement',
    );
    const [picture, spare] = childrenNamed(node, 'ExternalGraphic', 'Mark');
    if (spare) this.notes.lost(spare, `The ${spare.name} to fall back on is left out.`);
    const opacity = this.values.number(childNamed(node, 'Opacity'), 0, 1);
    const placed = { ...this.values.size(childNamed(node, 'Size')), ...this.moved(node) };
    if (picture?.name === 'ExternalGraphic') {
      if (!childNamed(node, 'Size'))
        this.notes.lost(
          picture,
          'The picture has no Size, and gets the usual one in place of its own.',
        );
      return { kind: 'icon', image: this.image(picture), opacity, ...placed };
    }
    if (!picture)
      return { kind: 'marker', shape: 'square', outlineColor: '#000000', opacity, ...placed };

    this.values.expect(picture, 'WellKnownName', 'Fill', 'Stroke');
    const shape = this.values.word(childNamed(picture, 'WellKnownName'), SHAPES) ?? 'square';
    const look = this.area(picture);
    if (opacity !== undefined && opacity < 1) {
      look.opacity = (look.opacity ?? 1) * opacity;
      if (look.outlineColor) look.outlineOpacity = (look.outlineOpacity ?? 1) * opacity;
    }
    return { kind: 'marker', shape, ...look, ...placed };
  }

  private image(node: XmlNode): string {
    this.values.expect(node, 'OnlineResource', 'InlineContent', 'Format');
    const inline = textIn(childNamed(node, 'InlineContent')).replace(/\s/g, '');
    if (inline) return `data:${textIn(childNamed(node, 'Format')).trim()};base64,${inline}`;
    const attributes = [...(childNamed(node, 'OnlineResource')?.attributes ?? [])];
    const href = attributes
      .find(([key]) => /(?:^|:)href$/.test(key))?.[1]
      .replace(/^file:(?:\/\/)?/, '');
    if (!href) throw new Unreadable('it names no picture');
    if (!isAddress(href)) this.notes.note(node, WHERE_PICTURES_ARE);
    const format = textIn(childNamed(node, 'Format')).trim();
    if (/svg|jpe?g|gif/.test(format) && !/\.(?:svg|jpe?g|gif)(?:$|\?)/i.test(href))
      this.notes.lost(node, `The Format ${format} is left out: it is told by the picture's name.`);
    const parts = href.split(/\$\{([^{}]*)\}/).map((part, at): TemplatePart => {
      if (at % 2) return { name: propertyNamedBy(decoded(part)) };
      return isAddress(href) ? part : decoded(part);
    });
    return templateOf(parts);
  }

  private label(node: XmlNode): Symbolizer {
    const text = templateOf(this.textParts(childNamed(node, 'Label')));
    const font = this.values.parameters(childNamed(node, 'Font'), [
      'font-family',
      'font-size',
      'font-style',
      'font-weight',
    ]);
    const slant =
      this.values.word(font.get('font-style'), ['normal', 'italic', 'oblique']) ?? 'normal';
    return {
      kind: 'label',
      text,
      font: this.values.constant(font.get('font-family'), String),
      ...this.values.size(font.get('font-size')),
      bold: this.values.word(font.get('font-weight'), ['normal', 'bold']) === 'bold' || undefined,
      italic: slant !== 'normal' || undefined,
      ...this.fill(childNamed(node, 'Fill')),
      ...this.halo(childNamed(node, 'Halo')),
      ...this.placement(childNamed(node, 'LabelPlacement')),
    };
  }

  private textParts(node: XmlNode | undefined): TemplatePart[] {
    if (!node) return [];
    const { content } = node;
    const protectedTexts = this.filters.cdataIn(node);
    return content.flatMap((part, at) => {
      if (typeof part !== 'string') return this.expressionParts(part);
      if (protectedTexts.has(part)) return part;
      if (/^\s*$/.test(part) && part.includes('\n')) return [];
      const text = part.replace(/\s+/g, ' ');
      const started = at === 0 ? text.trimStart() : text;
      return at === content.length - 1 ? started.trimEnd() : started;
    });
  }

  private expressionParts(node: XmlNode): TemplatePart[] {
    const text = textIn(node);
    if (node.name === 'Literal') return [text.includes('\n') ? this.filters.text(node) : text];
    if (node.name === 'PropertyName' && /^[^{}]+$/.test(text.trim()))
      return [{ name: text.trim() }];
    const name = node.attributes.get('name') ?? node.name;
    if (/^(?:Concatenate|strConcat|StringValue)$/i.test(name))
      return node.children.flatMap((child) => this.expressionParts(child));
    const inner = childNamed(node, 'PropertyName');
    if (!inner) throw new Unreadable(`its text uses ${name}`);
    this.notes.lost(node, `The label shows ${textIn(inner).trim()} as it is, without ${name}.`);
    return this.expressionParts(inner);
  }

  private halo(node: XmlNode | undefined): Look {
    if (!node) return {};
    this.values.expect(node, 'Radius', 'Fill');
    const { color = '#ffffff', opacity } = this.fill(childNamed(node, 'Fill'));
    const outlineWidth = this.values.number(childNamed(node, 'Radius'), 0);
    return { outlineColor: color, outlineWidth, outlineOpacity: opacity };
  }

  private placement(node: XmlNode | undefined): Look {
    const [point, line] = [childNamed(node, 'PointPlacement'), childNamed(node, 'LinePlacement')];
    this.values.expect(line, 'PerpendicularOffset');
    this.values.expect(point, 'AnchorPoint', 'Displacement', 'Rotation');
    if (line)
      return {
        placement: 'line',
        offsetY: this.values.number(childNamed(line, 'PerpendicularOffset')),
      };
    const anchor = childNamed(point, 'AnchorPoint');
    return {
      anchorX: this.values.number(childNamed(anchor, 'AnchorPointX'), 0, 1) ?? 0,
      anchorY: this.values.number(childNamed(anchor, 'AnchorPointY'), 0, 1),
      ...this.moved(point),
    };
  }

  private moved(node: XmlNode | undefined): Look {
    const [turn, shift] = [childNamed(node, 'Rotation'), childNamed(node, 'Displacement')];
    const rotationProperty = propertyIn(turn);
    return {
      rotation: rotationProperty ? undefined : this.values.number(turn),
      rotationProperty,
      offsetX: this.values.number(childNamed(shift, 'DisplacementX')) || undefined,
      offsetY: this.values.number(childNamed(shift, 'DisplacementY')) || undefined,
    };
  }
}

function propertyNamedBy(cql: string): string {
  try {
    const operand = parseOperand(cql);
    if (operand.kind === 'property') return operand.name;
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
  }
  throw new Unreadable(`its picture is worked out with ${cql}`);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
