import type { Symbolizer } from '../../model/symbolizer';
import { templateOf } from '../../values/format/template';
import type { ImportNotes } from '../../importing/notes';
import { childNamed, type XmlNode } from '../../xml/read';
import { readQgisTemplate } from './read-expression';
import { Settings } from './read-values';
import { LINE_SIDE, PLACEMENT } from './syntax';

const SEMIBOLD_WEIGHT = 63;

/** What a label can have that the model has no place for: element, switch, and its name for people. */
const EXTRAS = [
  ['background', 'shapeDraw', 'background'],
  ['shadow', 'shadowDraw', 'shadow'],
  ['text-mask', 'maskEnabled', 'mask'],
  ['callout', 'enabled', 'leader line'],
  ['placement', 'geometryGeneratorEnabled', 'geometry generator'],
  ['text-style', 'useSubstitutions', 'replacing of words'],
  ['text-style', 'fontUnderline', 'underlining'],
  ['text-style', 'fontStrikeout', 'striking out'],
] as const;

/** Throws an Unreadable for a text that is no template. */
export function readLabel(node: XmlNode, notes: ImportNotes): Symbolizer {
  const style = new Settings(childNamed(node, 'text-style'), notes);
  const part = (name: string): Settings =>
    new Settings(childNamed(style.node, name) ?? childNamed(node, name), notes);
  for (const [name, key, what] of EXTRAS)
    if (part(name).isOn(key)) part(name).lost(`The ${what} of the label is left out.`);
  if (style.number('capitalization') ?? style.number('fontCapitals'))
    style.lost('The change of letter case is left out.');
  if (style.number('fontLetterSpacing') || style.number('fontWordSpacing'))
    style.lost('The spacing of letters and words is left out.');
  if (part('text-format').text('wrapChar') ?? part('text-format').number('autoWrapLength'))
    part('text-format').lost('The wrapping of the label is left out.');
  if (part('text-format').isOn('formatNumbers'))
    part('text-format').lost('The number format of the label is left out.');

  const field = style.text('fieldName') ?? '';
  const buffer = part('text-buffer');
  const halo = buffer.colour('bufferColor', buffer.fraction('bufferOpacity'));
  const face = style.text('namedStyle') ?? '';
  const weight = style.number('fontWeight') ?? 0;
  return {
    kind: 'label',
    text: style.isOn('isExpression')
      ? readQgisTemplate(field)
      : templateOf(field ? [{ name: field }] : []),
    font: style.text('fontFamily'),
    size: style.size('fontSize', 'fontSizeUnit', 'Point'),
    // Qt 6 counts weights to 900, and Qt 5 to 99.
    bold:
      (weight < 100 ? weight >= SEMIBOLD_WEIGHT : weight >= 600) || /bold/i.test(face) || undefined,
    italic: style.isOn('fontItalic') || /italic|oblique/i.test(face) || undefined,
    ...style.colour('textColor', style.fraction('textOpacity')),
    ...(buffer.isOn('bufferDraw') && {
      outlineColor: halo.color,
      outlineOpacity: halo.opacity,
      outlineWidth: buffer.size('bufferSize', 'bufferSizeUnits'),
    }),
    ...placementOf(part('placement'), notes),
    rotationProperty: new Settings(node, notes).rotationField('dd_properties', 'LabelRotation'),
    vendorOptions: part('rendering').isOn('displayAll')
      ? { conflictResolution: 'false' }
      : undefined,
  };
}

function placementOf(settings: Settings, notes: ImportNotes): Omit<Symbolizer, 'kind'> {
  const placement = settings.number('placement');
  const distance = settings.size('dist', 'distUnits') ?? 0;
  if (placement === PLACEMENT.parallel || placement === PLACEMENT.curved) {
    const sides = settings.number('placementFlags') ?? LINE_SIDE.on;
    const direction = sides & LINE_SIDE.on ? 0 : sides & LINE_SIDE.above ? 1 : -1;
    return { placement: 'line', offsetY: direction * distance || undefined };
  }
  if (placement !== PLACEMENT.overPoint) {
    notes.note(settings.node, 'QGIS chooses the place of each label. Here it has one fixed place.');
    return { offsetY: distance || undefined };
  }
  const quadrant = Math.max(0, Math.min(8, Math.round(settings.number('quadOffset') ?? 4)));
  const anchor = (value: number): number | undefined => (value === 0.5 ? undefined : value);
  return {
    anchorX: anchor(1 - (quadrant % 3) / 2),
    anchorY: anchor(Math.floor(quadrant / 3) / 2),
    offsetX: settings.lengths('xOffset', 'offsetUnits')[0] || undefined,
    offsetY: -(settings.lengths('yOffset', 'offsetUnits')[0] ?? 0) || undefined,
    rotation: settings.number('rotationAngle') || undefined,
  };
}
