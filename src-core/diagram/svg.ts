import { printXml, type XmlElement } from '../xml/print';
import { anchorOf, BOX, type Box, type Diagram } from './layout';
import { shapeOfLink } from './link-path';

const MARGIN = 44;
const INSET = 10;
const CHARACTERS_A_LINE = 31;
const COLOURS = {
  text: '#1b2228',
  muted: '#59636e',
  accent: '#0f766e',
  header: '#e3f3f1',
  outline: '#aab2bb',
};
const CARDINALITY = { fill: COLOURS.muted, 'font-size': 10, 'text-anchor': 'middle' };

function element(
  tag: string,
  attributes: XmlElement['attributes'],
  content: XmlElement['content'] = [],
): XmlElement {
  return { tag, attributes, content };
}

/** The diagram as a self-contained picture on white. */
export function diagramSvg({ boxes, links }: Diagram): string {
  const x = Math.min(...boxes.map((box) => box.x)) - MARGIN;
  const y = Math.min(...boxes.map((box) => box.y)) - MARGIN;
  const width = Math.max(...boxes.map((box) => box.x + BOX.width)) + MARGIN - x;
  const height = Math.max(...boxes.map((box) => box.y + box.height)) + MARGIN - y;
  const frame = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `${x} ${y} ${width} ${height}`,
    width,
    height,
    'font-family': 'Inter, Helvetica, Arial, sans-serif',
    'font-size': 12,
  };
  return printXml(
    element('svg', frame, [
      arrowhead('extends', 9, '#ffffff', COLOURS.muted),
      arrowhead('relation', 6, COLOURS.accent, COLOURS.accent),
      element('rect', { x, y, width, height, fill: '#ffffff' }),
      ...links.map((link) =>
        element('path', {
          d: shapeOfLink(link).d,
          fill: 'none',
          stroke: link.kind === 'extends' ? COLOURS.muted : COLOURS.accent,
          'stroke-width': 1.4,
          'marker-end': `url(#${link.kind})`,
        }),
      ),
      ...links
        .flatMap((link) => shapeOfLink(link).labels)
        .map(({ text, ...place }) => element('text', { ...place, ...CARDINALITY }, text)),
      ...boxes.map(drawBox),
    ]),
  );
}

function arrowhead(id: string, size: number, fill: string, stroke: string): XmlElement {
  const place = { viewBox: '-1 -1 12 12', refX: 10, refY: 5, orient: 'auto' };
  return element('marker', { id, markerWidth: size, markerHeight: size, ...place }, [
    element('path', { d: 'M0 0 L10 5 L0 10 Z', fill, stroke }),
  ]);
}

function drawBox(box: Box): XmlElement {
  const { width } = BOX;
  const header = Math.min(BOX.header, box.height);
  const text = (
    content: string,
    middle: number,
    attributes: XmlElement['attributes'],
  ): XmlElement =>
    element('text', { x: INSET, y: middle + 4, fill: COLOURS.text, ...attributes }, content);
  const aside = { x: width - INSET, fill: COLOURS.muted, 'text-anchor': 'end' };

  const lines = box.lines.flatMap(({ name, type, isKey }) => {
    const middle = anchorOf(box, name);
    const shownType = shorten(type, Math.max(10, CHARACTERS_A_LINE - name.length));
    return [
      text(shorten(name, CHARACTERS_A_LINE - shownType.length), middle, {
        'text-decoration': isKey ? 'underline' : undefined,
      }),
      text(shownType, middle, aside),
    ];
  });
  const footerMiddle = box.height - BOX.padding - BOX.line / 2;

  return element('g', { transform: `translate(${box.x} ${box.y})` }, [
    element('rect', { width, height: box.height, rx: 4, fill: '#ffffff' }),
    element('rect', { width, height: header, rx: 4, fill: COLOURS.header }),
    element('rect', {
      width,
      height: box.height,
      rx: 4,
      fill: 'none',
      stroke: COLOURS.outline,
      'stroke-dasharray': box.abstract ? '4 3' : undefined,
    }),
    text(shorten(box.name, box.abstract ? 19 : 26), header / 2, { 'font-weight': 'bold' }),
    ...(box.abstract ? [text('abstract', header / 2, aside)] : []),
    ...lines,
    ...(box.footer
      ? [text(box.footer, footerMiddle, { fill: COLOURS.muted, 'font-style': 'italic' })]
      : []),
  ]);
}

function shorten(text: string, most: number): string {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}
