import type { SingleSymbol } from '../model/style';
import type { ResolvedType } from '../model/resolve';

export type ShapeKind = 'polygon' | 'line' | 'point';

/** Fill and outline pairs that colour-blind readers can tell apart, also on a dark map. */
const PALETTE = [
  ['#2a9d8f', '#0b3b36'],
  ['#e69f00', '#5c4000'],
  ['#4a8fd1', '#14375a'],
  ['#cc79a7', '#55263f'],
  ['#d55e00', '#552500'],
  ['#8c7ad6', '#2f2560'],
] as const;

/** The kinds of shape that a type can have, in drawing order. */
export function shapeKindsOf(type: ResolvedType): ShapeKind[] {
  if (!type.geometry) return [];
  const geometryType = type.geometry.geometry?.type ?? 'Geometry';
  if (geometryType.endsWith('Point')) return ['point'];
  if (geometryType.endsWith('LineString')) return ['line'];
  return geometryType.endsWith('Polygon') ? ['polygon'] : ['polygon', 'line', 'point'];
}

/** What a type looks like until it is styled; its place in the project picks the colour. */
export function defaultStyleOf(type: ResolvedType): Required<SingleSymbol> {
  const place = Number(type.path.split('/').at(-1));
  const [fill, outline] = PALETTE[place % PALETTE.length] ?? PALETTE[0];
  const [kind] = shapeKindsOf(type);
  return {
    fillColor: fill,
    fillOpacity: kind === 'point' ? 0.9 : 0.55,
    // The dark outline needs a fill beside it: as a line it is lost on a dark map.
    strokeColor: shapeKindsOf(type).includes('line') ? fill : outline,
    strokeWidth: kind === 'line' ? 2 : 1,
    strokeOpacity: 1,
    iconWidth: 9,
  };
}

export function styleOf(type: ResolvedType): Required<SingleSymbol> {
  return { ...defaultStyleOf(type), ...type.style };
}
