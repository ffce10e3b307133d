// The spatial rules that suit a feature type, and how the Rules view words them.
import type { ResolvedType } from '../../../src-core/model/resolve';
import type { FeatureRule, SpatialRelation } from '../../../src-core/model/rules';
import { RELATIONS, takesShapesOf } from '../../../src-core/model/spatial-rules';
import { doc } from '../../state/document.svelte';

/** `other` labels the choice of `of`, and `alone` stands for having none. */
export const RELATION_WORDS: Record<
  SpatialRelation,
  { label: string; other?: string; alone?: string }
> = {
  'no-overlap': { label: 'Do not overlap', other: 'With', alone: 'Each other' },
  'no-gaps': { label: 'Leave no gaps', alone: 'None' },
  within: { label: 'Lie within another type', other: 'Within' },
  'no-dangles': { label: 'Have no loose ends', other: 'May also end on', alone: 'Nothing else' },
  'no-crossing': { label: 'Do not cross', other: 'With', alone: 'Each other' },
};

export function relationsFor(type: ResolvedType): SpatialRelation[] {
  return (Object.keys(RELATIONS) as SpatialRelation[]).filter(
    (relation) =>
      takesShapesOf(type, RELATIONS[relation].own) &&
      (relation !== 'within' || otherTypesFor(type, relation).length > 0),
  );
}

export function otherTypesFor(type: ResolvedType, relation: SpatialRelation): string[] {
  const { other } = RELATIONS[relation];
  const suits = (one: ResolvedType): boolean =>
    one.name !== type.name && !one.abstract && takesShapesOf(one, other);
  return other.length > 0 ? doc.types.filter(suits).map(({ name }) => name) : [];
}

export function startOf(type: ResolvedType, spatial: SpatialRelation): FeatureRule {
  const of = spatial === 'within' ? otherTypesFor(type, spatial)[0] : undefined;
  return { name: spatial.replace('-', '_'), spatial, ...(of !== undefined && { of }) };
}
