// The fields of the Style tab.
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import type { Symbolizer } from '../../../src-core/model/symbolizer';
import { isNumeric } from '../../../src-core/model/value-types';
import type { ShapeKind } from '../../../src-core/style/appearance';
import { choicesFrom, type Choice, type Spec } from '../../form/spec';

export const KIND_LABELS: Record<Symbolizer['kind'], string> = {
  fill: 'Fill',
  line: 'Line',
  marker: 'Marker',
  icon: 'Icon',
  label: 'Label',
};

export const colour = (key: string, label: string): Spec => ({ key, label, kind: 'color' });
export const fraction = (key: string, label: string): Spec => ({
  key,
  label,
  kind: 'slider',
  max: 1,
  step: 0.05,
});
export const pixels = (key: string, label: string, max: number): Spec => ({
  key,
  label,
  kind: 'slider',
  max,
  step: max > 20 ? 1 : 0.25,
});
export const number = (key: string, label: string, min?: number): Spec => ({
  key,
  label,
  kind: 'number',
  min,
});
export const oneOf = (key: string, label: string, choices: Choice[], none?: string): Spec => ({
  key,
  label,
  kind: 'choice',
  choices,
  none,
});

export function labelled(labels: Record<string, string>): Choice[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

export function propertyChoices(
  type: ResolvedType,
  suits: (property: ResolvedProperty) => boolean = (each) => each.type !== 'geometry',
): Choice[] {
  return choicesFrom(type.properties.filter(suits).map(({ name }) => name));
}

export function numberChoices(type: ResolvedType): Choice[] {
  return propertyChoices(type, (each) => isNumeric(each.type) && !each.list);
}

export function inStyle(specs: Spec[]): Spec[] {
  return specs.map((spec) => ({ ...spec, key: `style/${spec.key}` }));
}

export function singleSymbolGroups(kinds: ShapeKind[]): [string, Spec[]][] {
  const fill = [colour('fillColor', 'Fill colour'), fraction('fillOpacity', 'Fill opacity')];
  if (kinds.includes('point')) fill.push(pixels('iconWidth', 'Marker size', 48));
  const line = [
    colour('strokeColor', 'Line colour'),
    fraction('strokeOpacity', 'Line opacity'),
    pixels('strokeWidth', 'Line width', 12),
  ];
  if (kinds[0] === 'line') return [['Line', inStyle(line)]];
  return [
    [kinds[0] === 'point' ? 'Marker' : 'Fill', inStyle(fill)],
    ['Outline', inStyle(line)],
  ];
}

const fixed = (key: string, label: string, labels: Record<string, string>): Spec => ({
  ...oneOf(key, label, labelled(labels)),
  required: true,
});

function outline(name: string): Spec[] {
  return [colour('outlineColor', `${name} colour`), pixels('outlineWidth', `${name} width`, 6)];
}

/** The fields that are always shown. */
export function mainSpecs(kind: Symbolizer['kind'], type: ResolvedType): Spec[] {
  const look = [colour('color', 'Colour'), fraction('opacity', 'Opacity')];
  const templates = propertyChoices(type).map(({ value }) => `{${value}}`);
  const shapes = {
    circle: 'Circle',
    square: 'Square',
    triangle: 'Triangle',
    star: 'Star',
    cross: 'Cross',
    x: 'X',
  };
  const specs: Record<Symbolizer['kind'], Spec[]> = {
    fill: [...look, ...outline('Outline')],
    line: [...look, pixels('size', 'Width', 20), ...outline('Casing')],
    marker: [
      fixed('shape', 'Shape', shapes),
      ...look,
      pixels('size', 'Size', 48),
      ...outline('Outline'),
    ],
    icon: [pixels('size', 'Size', 64), fraction('opacity', 'Opacity')],
    label: [
      {
        key: 'text',
        label: 'Text',
        kind: 'text',
        mono: true,
        span: 'double',
        suggestions: templates,
        placeholder: 'Such as {name} ({height} m)',
      },
      colour('color', 'Colour'),
      pixels('size', 'Size', 32),
      ...outline('Halo'),
      fixed('placement', 'Placement', { point: 'At a point', line: 'Along the line' }),
    ],
  };
  return specs[kind];
}

export function furtherSpecs(kind: Symbolizer['kind'], type: ResolvedType): Spec[] {
  const outlineOpacity = (name: string): Spec => fraction('outlineOpacity', `${name} opacity`);
  const placing = [
    number('rotation', 'Turn by degrees'),
    oneOf('rotationProperty', 'Or turn by', numberChoices(type)),
    number('offsetX', 'Pixels to the right'),
    number('offsetY', 'Pixels up'),
  ];
  const specs: Record<Symbolizer['kind'], Spec[]> = {
    fill: [outlineOpacity('Outline')],
    line: [
      outlineOpacity('Casing'),
      fixed('cap', 'Ends', { round: 'Round', butt: 'Flat', square: 'Square' }),
      fixed('join', 'Bends', { round: 'Round', miter: 'Sharp', bevel: 'Cut off' }),
      number('offsetY', 'Pixels to the left'),
    ],
    marker: [outlineOpacity('Outline'), ...placing],
    icon: placing,
    label: [
      { key: 'font', label: 'Font', kind: 'text' },
      fraction('opacity', 'Opacity'),
      outlineOpacity('Halo'),
      ...placing,
      { key: 'bold', label: 'Bold', kind: 'flag' },
      { key: 'italic', label: 'Italic', kind: 'flag' },
    ],
  };
  const geometries = propertyChoices(type, (each) => each.type === 'geometry');
  const geometry = oneOf('geometry', 'Geometry (not previewed)', geometries, 'The default');
  return [...specs[kind], INCLUSION, ...(geometries.length > 1 ? [geometry] : [])];
}

export const INCLUSION = oneOf(
  'vendorOptions/inclusion',
  'Shown in',
  labelled({ mapOnly: 'Map only', legendOnly: 'Legend only' }),
  'Map and legend',
);
