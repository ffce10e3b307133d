import type { ShapeKind } from '../../style/appearance';
import type { ResolvedSymbolizer } from '../../style/effective';
import { element } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { BOLD_WEIGHT, LINE_SIDE, PLACEMENT } from './syntax';
import type { ExpressionWriter } from './write-expression';
import { computedSettings, rgba } from './write-symbol';

export function labelSettings(
  look: ResolvedSymbolizer,
  shape: ShapeKind,
  expressions: ExpressionWriter,
): XmlElement {
  const { colorRamp, sizeRamp, rotationProperty } = look;
  const halo = element('text-buffer', [], {
    bufferDraw: Number(look.outlineWidth > 0),
    bufferSize: look.outlineWidth,
    bufferSizeUnits: 'Pixel',
    bufferColor: rgba(look.outlineColor, 1),
    bufferOpacity: look.outlineOpacity,
  });
  const text = element('text-style', [halo], {
    fieldName: expressions.template(look.text ?? ''),
    isExpression: 1,
    fontFamily: look.font,
    fontSize: look.size,
    fontSizeUnit: 'Pixel',
    fontWeight: look.bold ? BOLD_WEIGHT : 50,
    fontItalic: Number(look.italic),
    textColor: rgba(look.color, 1),
    textOpacity: look.opacity,
  });
  const displayAll = Number(look.vendorOptions?.conflictResolution === 'false');
  return element('settings', [
    text,
    element('text-format'),
    element('placement', [], placementOf(look, shape)),
    element('rendering', [], { drawLabels: 1, displayAll }),
    computedSettings('dd_properties', {
      Color: colorRamp && expressions.ramp(colorRamp, 'color'),
      Size: sizeRamp && expressions.ramp(sizeRamp, 'size'),
      LabelRotation: rotationProperty && expressions.field(rotationProperty),
    }),
  ]);
}

function placementOf(look: ResolvedSymbolizer, shape: ShapeKind): XmlElement['attributes'] {
  const { placement, anchorX, anchorY, offsetX, offsetY, rotation } = look;
  const isAlong = placement === 'line' && shape !== 'point';
  if (isAlong || shape === 'line') {
    return {
      placement: isAlong ? PLACEMENT.parallel : PLACEMENT.horizontal,
      placementFlags: LINE_SIDE[offsetY > 0 ? 'above' : offsetY < 0 ? 'below' : 'on'],
      dist: Math.abs(offsetY),
      distUnits: 'Pixel',
    };
  }
  return {
    placement: PLACEMENT.overPoint,
    // Counts the nine places of the text, row by row from above left.
    quadOffset: 3 * Math.round(2 * anchorY) + 2 - Math.round(2 * anchorX),
    xOffset: offsetX,
    yOffset: 0 - offsetY,
    offsetUnits: 'Pixel',
    rotationAngle: rotation,
    centroidInside: 1,
  };
}
