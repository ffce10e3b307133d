import type { Symbolizer } from '../../model/symbolizer';
import { resolveSymbolizer } from '../../style/effective';

export function hasCasing(symbolizer: Symbolizer): boolean {
  return symbolizer.kind === 'line' && resolveSymbolizer(symbolizer).outlineWidth > 0;
}

/** The wider line that lies under a line. */
export function casingOf(line: Symbolizer): Symbolizer {
  const { outlineColor, outlineOpacity, outlineWidth, size, sizeRamp } = resolveSymbolizer(line);
  const { cap, join, offsetY, geometry, vendorOptions } = line;
  const widened = (width = size): number => width + 2 * outlineWidth;
  const stops = sizeRamp?.stops.map((stop) => ({ ...stop, size: widened(stop.size) })) ?? [];
  return {
    kind: 'line',
    color: outlineColor,
    opacity: outlineOpacity,
    size: widened(),
    sizeRamp: sizeRamp && { ...sizeRamp, stops },
    ...{ cap, join, offsetY, geometry, vendorOptions },
  };
}
