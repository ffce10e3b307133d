// The features that one feature leads to, by references and by csWeb's relations, both ways.
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import { titleOf } from './format/present';
import { valueIn, type Row } from './value';

/** The features of `type` whose property `target` holds one of the `values`. */
export interface Relation {
  /** The feature's own property that leads there. Absent when the others point to this one. */
  property?: ResolvedProperty;
  title: string;
  type: ResolvedType;
  target: ResolvedProperty;
  values: string[];
}

interface Link {
  property: ResolvedProperty;
  from: ResolvedType;
  subject?: string;
  to: ResolvedType;
  target?: string;
}

export function relationsOf(
  types: ResolvedType[],
  type: ResolvedType,
  row: Row,
  locale?: string,
): Relation[] {
  function relation(
    own: string | undefined,
    other: ResolvedType,
    name: string | undefined,
    rest: Pick<Relation, 'title' | 'property'>,
  ): Relation[] {
    const target = other.properties.find((each) => each.name === name);
    const values = [valueIn(row, own ?? '')]
      .flat()
      .filter((each) => typeof each !== 'object' && each !== '')
      .map(String);
    return target && other.source && values.length > 0
      ? [{ ...rest, type: other, target, values }]
      : [];
  }

  return types
    .flatMap((from) => linksOf(types, from))
    .flatMap(({ property, from, subject, to, target }) => {
      const [name, owner] = [titleOf(property, locale), titleOf(from, locale)];
      const isPlain = from !== to && name === titleOf(to, locale);
      // A relation among features that share a value is the same in both directions.
      const isMutual = from === to && subject === target;
      return [
        ...(from === type ? relation(subject, to, target, { property, title: name }) : []),
        ...(to === type && !isMutual
          ? relation(target, from, subject, { title: isPlain ? owner : `${owner} (${name})` })
          : []),
      ];
    });
}

function linksOf(types: ResolvedType[], from: ResolvedType): Link[] {
  return from.properties.flatMap((property): Link[] => {
    const { references, display, subject = idOf(from), target, targetlayers = [] } = property;
    if (references) {
      const to = types.find(({ name }) => name === references.featureType);
      return to
        ? [{ property, from, subject: property.name, to, target: references.property ?? idOf(to) }]
        : [];
    }
    if (display !== 'relation') return [];
    const isListed = ({ name, id = name }: ResolvedType): boolean =>
      ['*', name, id].some((each) => targetlayers.includes(each));
    const targets = targetlayers.length > 0 ? types.filter(isListed) : [from];
    return targets.map((to) => ({ property, from, subject, to, target: target ?? idOf(to) }));
  });
}

function idOf({ primaryKey }: ResolvedType): string {
  return primaryKey.length === 1 ? primaryKey[0]! : 'id';
}
