// Small pictures of symbols, for lists, the legend and the saved map.
import type { ResolvedType } from '../../../src-core/model/resolve';
import type { Symbolizer } from '../../../src-core/model/symbolizer';
import { shapeKindsOf } from '../../../src-core/style/appearance';
import { resolveSymbolizer, type ResolvedSymbolizer } from '../../../src-core/style/effective';
import { markerOutline } from '../../../src-core/style/images';
import { legendIconOf } from '../../../src-core/style/legend';
import { pictures } from '../../state/pictures.svelte';

export interface Size {
  width: number;
  height: number;
}

type Context = CanvasRenderingContext2D;

const LARGEST = 28;

/** Wide enough for the largest symbol of the list, so that its labels line up. */
export function swatchSize(own: Symbolizer[], all: Symbolizer[]): Size {
  const sideOf = (symbolizers: Symbolizer[], least: number): number =>
    Math.ceil(
      Math.min(
        LARGEST,
        Math.max(
          least,
          ...symbolizers.map((each) => (each.kind === 'marker' ? (each.size ?? 0) + 2 : 0)),
        ),
      ),
    );
  return { width: sideOf(all, 18), height: sideOf(own, 16) };
}

export function drawSwatch(
  type: ResolvedType,
  symbolizers: Symbolizer[],
  size: Size,
): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), {
    width: 2 * size.width,
    height: 2 * size.height,
  });
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.setTransform(2, 0, 0, 2, size.width, size.height);
  const kinds = shapeKindsOf(type);
  const hasShapes = symbolizers.some(({ kind }) => kind !== 'label');
  for (const symbolizer of symbolizers.map(resolveSymbolizer)) {
    if (symbolizer.kind === 'label' && hasShapes) continue;
    context.save();
    draw(context, symbolizer, size, kinds[0] === 'polygon');
    context.restore();
  }
  return canvas;
}

function draw(
  context: Context,
  symbolizer: ResolvedSymbolizer,
  { width, height }: Size,
  isArea: boolean,
): void {
  const { kind, opacity, outlineColor, outlineOpacity, dashes = [], shape, image } = symbolizer;
  const room = Math.min(width, height) - 2;
  const size = Math.min(
    kind === 'line' ? (isArea ? 3 : 10) : room,
    symbolizer.sizeRamp?.stops.at(-1)?.size ?? symbolizer.size,
  );
  const outlineWidth = Math.min(2, symbolizer.outlineWidth);
  const colour = colourOf(context, symbolizer, width);
  const path = new Path2D();

  function stroke(
    style: string | CanvasGradient,
    alpha: number,
    lineWidth: number,
    pattern: number[],
  ): void {
    Object.assign(context, { strokeStyle: style, globalAlpha: alpha, lineWidth });
    context.setLineDash(pattern);
    if (lineWidth > 0) context.stroke(path);
  }

  Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
  if (kind === 'icon') {
    const picture = image ? pictures.imageOf(legendIconOf(image)) : undefined;
    const scale = picture ? size / Math.max(picture.width, picture.height) : 0;
    if (picture)
      context.drawImage(
        picture,
        (-scale * picture.width) / 2,
        (-scale * picture.height) / 2,
        scale * picture.width,
        scale * picture.height,
      );
  } else if (kind === 'label') {
    const font = `${symbolizer.italic ? 'italic' : ''} ${symbolizer.bold ? 700 : 500} 11px 'Inter Variable'`;
    Object.assign(context, {
      font,
      textAlign: 'center',
      lineWidth: 3,
      lineJoin: 'round',
      strokeStyle: outlineColor,
    });
    context.strokeText('Aa', 0, 4);
    context.fillText('Aa', 0, 4);
  } else if (kind === 'marker') {
    context.rotate((symbolizer.rotation * Math.PI) / 180);
    for (const [x, y] of markerOutline({ shape, width: size, height: size, cornerRadius: 0 }))
      path.lineTo(x, y);
    path.closePath();
  } else if (isArea) path.roundRect(1.5 - width / 2, -6, width - 3, 12, 2);
  else {
    path.moveTo(-width / 2, 0);
    path.lineTo(width / 2, 0);
  }

  if (kind === 'line') {
    if (outlineWidth > 0) stroke(outlineColor, outlineOpacity, size + 2 * outlineWidth, []);
    stroke(colour, opacity, size, dashes);
  } else {
    context.fill(path);
    stroke(outlineColor, outlineOpacity, outlineWidth, kind === 'fill' ? dashes : []);
  }
}

function colourOf(
  context: Context,
  { color, colorRamp }: ResolvedSymbolizer,
  width: number,
): string | CanvasGradient {
  if (!colorRamp) return color;
  const gradient = context.createLinearGradient(-width / 2, 0, width / 2, 0);
  colorRamp.stops.forEach((stop, index, { length }) => {
    if (CSS.supports('color', stop.color ?? color))
      gradient.addColorStop(index / Math.max(1, length - 1), stop.color ?? color);
  });
  return gradient;
}
