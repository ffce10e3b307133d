import { applyChanges, type Change } from './change';
import type { Diagnostic } from './diagnostic';
import { child, type Pointer } from './pointer';
import type { Project } from './project';
import { resolvePropertyTypes, resolveTypes, type ResolvedProperty } from './resolve';

export interface Subset {
  project: Project;
  /** The relations that were left out, with paths into the whole project. */
  diagnostics: Diagnostic[];
  /** Where a path into the subset lies in the whole project. */
  pathInWhole(path: Pointer): Pointer;
}

/** A project of only these types. Their supertypes come along, as abstract ones without rows. */
export function subsetOf(whole: Project, names: readonly string[]): Subset {
  const types = resolveTypes(whole);
  const byName = new Map(types.map((type) => [type.name, type]));
  const chosen = new Set(names);
  const needed = new Set(names);
  for (const name of needed) needed.add(byName.get(name)?.extends ?? name);
  const kept = types.filter(({ name }) => needed.has(name));

  const changes: Change[] = kept
    .filter(({ name }) => !chosen.has(name))
    .flatMap(({ path }) => [
      { path: child(path, 'abstract'), value: true },
      { path: child(path, 'source') },
    ]);
  const diagnostics: Diagnostic[] = [];
  const cutRelations = (
    owner: string,
    { name, path, declared, properties }: ResolvedProperty,
  ): void => {
    if (declared.properties)
      properties?.forEach((inner) => cutRelations(`${owner}${name}.`, inner));
    const target = declared.references?.featureType;
    // A supertype that came along holds the relation only if it had no rows of its own anyway.
    const isThere =
      target === undefined ||
      chosen.has(target) ||
      (needed.has(target) && byName.get(target)?.abstract);
    if (isThere) return;
    changes.push({ path: child(path, 'references') });
    diagnostics.push({
      code: 'relation-left-out',
      severity: 'warning',
      message: `${owner}${name} loses its relation to ${target}, which is not among the chosen types.`,
      path: child(path, 'references'),
    });
  };
  for (const shared of resolvePropertyTypes(whole)) cutRelations('', shared);
  for (const { name, properties } of kept)
    for (const property of properties)
      if (!property.inheritedFrom) cutRelations(`${name}.`, property);

  // The last first, so that no removal shifts the place of another.
  for (const { name, of, path, inheritedFrom } of kept
    .flatMap(({ rules }) => rules ?? [])
    .reverse()) {
    if (of === undefined || needed.has(of) || inheritedFrom) continue;
    changes.push({ path });
    const message = `The rule "${name}" is left out, as ${of} is not among the chosen types.`;
    diagnostics.push({ code: 'rule-left-out', severity: 'warning', message, path });
  }

  const edited = applyChanges(whole, changes);
  return {
    project: {
      ...edited,
      featureTypes: edited.featureTypes.filter(({ name }) => needed.has(name)),
    },
    diagnostics,
    pathInWhole: (path) =>
      path.replace(/^\/featureTypes\/(\d+)/, (start, index) => kept[Number(index)]?.path ?? start),
  };
}
