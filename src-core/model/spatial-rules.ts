// Which shapes a spatial rule can be about.
import type { Project } from './project';
import { findType, type ResolvedType } from './resolve';
import type { FeatureRule, SpatialRelation } from './rules';

type Kind = 'Point' | 'LineString' | 'Polygon';

const ANY: Kind[] = ['Point', 'LineString', 'Polygon'];
const PLURALS = { Point: 'points', LineString: 'lines', Polygon: 'polygons' };

/** The shapes that a relation takes of its own type and of `of`, and what one finding is called. */
export const RELATIONS: Record<
  SpatialRelation,
  { own: Kind[]; other: Kind[]; finding: [one: string, many: string] }
> = {
  'no-overlap': { own: ANY, other: ANY, finding: ['overlap', 'overlaps'] },
  'no-gaps': { own: ['Polygon'], other: [], finding: ['gap', 'gaps'] },
  within: { own: ANY, other: ['Polygon'], finding: ['shape outside', 'shapes outside'] },
  'no-dangles': { own: ['LineString'], other: ANY, finding: ['loose end', 'loose ends'] },
  'no-crossing': {
    own: ['LineString'],
    other: ['LineString', 'Polygon'],
    finding: ['crossing', 'crossings'],
  },
};

export interface SpatialFault {
  key: 'spatial' | 'of';
  /** Absent for an `of` that names nothing, which is reported with all other such names. */
  reason?: string;
}

/** Why a spatial rule cannot be used, if it cannot. */
export function spatialFault(
  project: Project,
  type: ResolvedType,
  { spatial, of }: FeatureRule,
): SpatialFault | undefined {
  const { own, other } = RELATIONS[spatial!];
  const misfit = misfitOf(type, own);
  if (misfit) return { key: 'spatial', reason: misfit };
  if (of === undefined || of === type.name) {
    const reason = 'Name the other feature type that its shapes lie within, in "of".';
    return spatial === 'within' ? { key: of === undefined ? 'spatial' : 'of', reason } : undefined;
  }
  if (other.length === 0)
    return { key: 'of', reason: `${spatial} concerns one feature type. Remove "of".` };
  const otherType = findType(project, of);
  if (!otherType) return { key: 'of' };
  const reason = misfitOf(otherType, other);
  return reason === undefined ? undefined : { key: 'of', reason };
}

export function takesShapesOf(type: ResolvedType, kinds: Kind[]): boolean {
  return misfitOf(type, kinds) === undefined;
}

function misfitOf({ name, geometry: property }: ResolvedType, kinds: Kind[]): string | undefined {
  if (!property) return `${name} has no geometry.`;
  const declared = property.geometry?.type ?? 'Geometry';
  if (declared === 'Geometry' || kinds.some((kind) => declared.endsWith(kind))) return undefined;
  return `It takes ${kinds.map((kind) => PLURALS[kind]).join(' or ')}, and ${name} has ${declared} shapes.`;
}
