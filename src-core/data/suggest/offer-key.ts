import { idOf, rivalsOf } from '../../editing/lookup';
import { child } from '../../model/pointer';
import type { Project, Property } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { freeName } from '../../util/text';
import type { Suggestion } from '../profile/report';

/**
 * A new, numbered key for a type that has none. No row asks for it, so it is offered by itself and
 * is no part of accepting all suggestions. `fields` are the source's, which it must not read.
 */
export function offerKey(
  project: Project,
  type: ResolvedType,
  fields: string[] = [],
): Suggestion | undefined {
  if (type.primaryKey.length > 0 || type.abstract || type.locked) return undefined;
  const list = child(type.path, 'properties');
  const names = rivalsOf(project, list).flatMap((rival) => [rival.name, idOf(rival)]);
  const taken = new Set([...names, ...fields].map((name) => name.toLowerCase()));
  const name =
    ['id', 'fid'].find((one) => !taken.has(one)) ?? freeName('id', (one) => taken.has(one));
  const key: Property = { name, type: 'int32', generated: true };
  return {
    kind: 'new-key',
    featureType: type.name,
    property: name,
    label: 'Add a key',
    evidence: `${type.name} has no key, which editing and relations need. The database can number its rows.`,
    changes: [
      { path: list, value: [key, ...(type.declared.properties ?? [])] },
      { path: child(type.path, 'primaryKey'), value: [name] },
    ],
  };
}
