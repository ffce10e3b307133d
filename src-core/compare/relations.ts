// Relations, compared by what they join, whatever that is called now.
import { describeActions } from '../constraints/actions';
import type { CompositeReference, Reference, ReferentialActions } from '../model/project';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Difference } from './comparison';
import type { Successors } from './keys';

export function pointsToSame(
  { references: before }: ResolvedProperty,
  { references: after }: ResolvedProperty,
  successors: Successors,
): boolean {
  if (!before || !after) return before === after;
  const { featureType, property } = renamed(before, successors);
  return featureType === after.featureType && property === after.property;
}

/** Continues "The relation". Absent where the actions are the same. */
export function actionChange(
  before: ReferentialActions,
  after: ReferentialActions,
): string | undefined {
  const [was, is] = [before, after].map((one) => describeActions(one).join(' and '));
  if (was === is) return undefined;
  return is ? `now acts ${is}` : `no longer acts ${was}`;
}

export function compareCompositeReferences(
  older: ResolvedType,
  newer: ResolvedType,
  successors: Successors,
): Difference[] {
  const { path } = newer;
  const identify = (
    key: CompositeReference,
    follow: (one: Reference) => Reference,
    owner: string,
  ): string =>
    key.properties
      .map((property, at) => [
        follow({ featureType: owner, property }).property,
        follow({ featureType: key.featureType, property: key.references[at] ?? '' }),
      ])
      .map((pair) => JSON.stringify(pair))
      .sort()
      .join();
  const before = new Map(
    older.foreignKeys?.map((key) => [
      identify(key, (one) => renamed(one, successors), older.name),
      key,
    ]),
  );
  const after = new Map(
    newer.foreignKeys?.map((key) => [identify(key, (one) => one, newer.name), key]),
  );

  const differences: Difference[] = [];
  for (const [id, { properties }] of before) {
    const message = `The relation on ${properties.join(', ')} is removed.`;
    if (!after.has(id)) differences.push({ kind: 'relation-changed', message, risk: 'safe', path });
  }
  for (const [id, key] of after) {
    const names = key.properties.join(', ');
    const says = actionChange(before.get(id) ?? key, key);
    if (!before.has(id)) {
      const message = `${names} must point to ${key.references.join(', ')} of ${key.featureType}.`;
      differences.push({ kind: 'relation-changed', message, risk: 'needs-check', path });
    } else if (says) {
      const message = `The relation on ${names} ${says}.`;
      differences.push({ kind: 'relation-action-changed', message, risk: 'safe', path });
    }
  }
  return differences;
}

/** A property of the older design under the names that it has in the newer one. */
function renamed(
  { featureType, property }: Reference,
  { types, properties }: Successors,
): Reference {
  const type = [...types.keys()].find(({ name }) => name === featureType);
  const key = type?.properties.find(({ name }) => name === property);
  return {
    featureType: (type && types.get(type)?.name) ?? featureType,
    property: (key && properties.get(key)?.name) ?? property,
  };
}
