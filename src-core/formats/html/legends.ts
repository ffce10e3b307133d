// The legends of a type: the rules that draw it, and the csWeb legends of its properties.
import type { Legend, LegendEntry } from '../../model/presentation';
import type { ResolvedType } from '../../model/resolve';
import type { Rule } from '../../model/style';
import type { Symbolizer } from '../../model/symbolizer';
import { hasRules, passesOf, resolveSymbolizer, singleSymbolOf } from '../../style/effective';
import { formatCount } from '../../util/text';
import { code, markup, joined, type Content, type Markup } from './markup';

const MARKERS = {
  circle: 'M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0',
  square: 'M-1-1H1V1H-1Z',
  triangle: 'M0-1L1 .8H-1Z',
  star: 'M0-1L.22-.31H.95L.36.12L.59.81L0 .38L-.59.81L-.36.12L-.95-.31H-.22Z',
  cross: 'M-.2-1H.2V-.2H1V.2H.2V1H-.2V.2H-1V-.2H-.2Z',
  x: 'M-1-.7L-.7-1L0-.3L.7-1L1-.7L.3 0L1 .7L.7 1L0 .3L-.7 1L-1 .7L-.3 0Z',
};

export function legendsOf(type: ResolvedType, shared: Record<string, Legend> = {}): Markup[] {
  const passes = hasRules(type) ? passesOf(type) : [];
  const ofRules = passes.map(({ title, rules }) => block(title, rules.flatMap(linesOfRule)));
  const ofProperties = type.properties.flatMap(({ name, title, legend, legendType = '' }) => {
    const used = Object.hasOwn(shared, legendType) ? shared[legendType] : legend;
    if (!used) return [];
    const lines = used.legendEntries?.map((entry) => lineOfEntry(entry, used)) ?? [];
    const picture = used.imageUrl && markup`<li>The picture ${code(used.imageUrl)}</li>`;
    return block(used.description ?? title ?? name, [lines, picture]);
  });
  return [...ofRules, ...ofProperties];
}

/** One symbol that stands for the whole type. */
export function emblemOf(type: ResolvedType): Markup | undefined {
  if (!type.geometry) return undefined;
  const drawn = hasRules(type) ? passesOf(type)[0]?.rules[0]?.symbolizers : singleSymbolOf(type);
  return swatch((drawn ?? []).filter(({ kind }) => kind !== 'label'));
}

function block(title: string | undefined, lines: Content[]): Markup {
  return markup`<div class="legend">${title && markup`<h4>${title}</h4>`}<ul>${lines}</ul></div>`;
}

function line(symbolizers: Symbolizer[], label: Content, notes: Content[] = []): Markup {
  const small = notes.length > 0 && markup`<small>${joined(notes, ' · ')}</small>`;
  return markup`<li>${swatch(symbolizers)}<span>${label}${small}</span></li>`;
}

function linesOfRule(rule: Rule): Markup[] {
  const { symbolizers, filter, minScale, maxScale } = rule;
  const name = rule.title ?? rule.name;
  const icons = symbolizers.flatMap(({ image }) => (image ? markup`icon ${code(image)}` : []));
  const notes = [
    name && filter && code(filter),
    rule.description,
    minScale ? `from 1:${formatCount(minScale)} outwards` : undefined,
    maxScale ? `closer in than 1:${formatCount(maxScale)}` : undefined,
    ...icons,
  ].filter(Boolean);
  const texts = symbolizers.every(({ kind }) => kind === 'label') ? 'Labels' : 'All features';
  const label = name ?? (filter ? code(filter) : rule.else ? 'Other features' : texts);

  const ramps = symbolizers.flatMap((symbolizer) =>
    [symbolizer.colorRamp, symbolizer.sizeRamp].flatMap((ramp) =>
      (ramp?.stops ?? []).map(({ value, color = symbolizer.color, size = symbolizer.size }) =>
        line([{ ...symbolizer, color, size }], markup`${code(ramp!.property)} ${value}`, notes),
      ),
    ),
  );
  return ramps.length > 0 ? ramps : [line(symbolizers, label, notes)];
}

function lineOfEntry(entry: LegendEntry, { visualAspect }: Legend): Markup {
  const { min, max } = entry.interval ?? {};
  const range = entry.interval && `${min ?? '…'} to ${max ?? '…'}`;
  const meaning = entry.stringValue ?? range ?? entry.value?.toString();
  const kind = visualAspect === 'fillColor' ? 'fill' : 'line';
  const notes = entry.label && meaning && meaning !== entry.label ? [meaning] : [];
  return line([{ kind, color: entry.color, size: 4 }], entry.label ?? meaning, notes);
}

function swatch(symbolizers: Symbolizer[]): Markup {
  return markup`<svg class="swatch" viewBox="-14 -10 28 20" aria-hidden="true">${symbolizers.map(draw)}</svg>`;
}

/** A colour is users' text, and as url(…) it would fetch something. */
function paint(colour: string): string {
  return /^#?\w+$|^(?:rgb|hsl)a?\([\d\s.,%]+\)$/i.test(colour) ? colour : 'none';
}

function draw(symbolizer: Symbolizer): Content {
  const { kind, color, opacity, size, shape, dashes, ...rest } = resolveSymbolizer(symbolizer);
  const stroke = (colour: string, width: number, solidity: number): Markup =>
    markup`stroke="${paint(colour)}" stroke-width="${width}" stroke-opacity="${solidity}"`;
  const fill = markup`fill="${paint(color)}" fill-opacity="${opacity}"`;
  const outline = stroke(rest.outlineColor, Math.min(rest.outlineWidth, 3), rest.outlineOpacity);
  const dashed = dashes && markup` stroke-dasharray="${dashes.join(' ')}"`;

  switch (kind) {
    case 'fill':
      return markup`<path d="M-12-8H12V8H-12Z" ${fill} ${outline}${dashed}/>`;
    case 'line': {
      const width = Math.min(size, 12);
      const casing = stroke(rest.outlineColor, width + 2 * rest.outlineWidth, rest.outlineOpacity);
      return [
        rest.outlineWidth > 0 && markup`<path d="M-12 0H12" ${casing}/>`,
        markup`<path d="M-12 0H12" ${stroke(color, width, opacity)}${dashed}/>`,
      ];
    }
    case 'marker': {
      const radius = Math.max(2, Math.min(size / 2, 9));
      return markup`<path d="${MARKERS[shape]}" transform="scale(${radius})" vector-effect="non-scaling-stroke" ${fill} ${outline}/>`;
    }
    case 'icon':
      return markup`<path d="M-6-6H6V6H-6ZM-6 4L-2-1L1 3L3 1L6 4" fill="none" stroke="#59636e"/>`;
    case 'label':
      return markup`<text y="4" text-anchor="middle" font-size="11" ${fill}>Aa</text>`;
  }
}
