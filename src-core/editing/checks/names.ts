import { memoize } from '../../util/memoize';
import { freeName } from '../../util/text';
import type { Diagnostic, Fix } from '../../model/diagnostic';
import { idOf } from '../lookup';
import { removals, respell } from '../mentions';
import { parentOf, valueAt, type Pointer } from '../../model/pointer';
import type { Named, Namespace, Project } from '../../model/project';
import { mentionsIn, type Mention } from '../references';
import {
  resolvePropertyTypes,
  resolveTypes,
  sourceFieldOf,
  type ResolvedProperty,
} from '../../model/resolve';
import { closestWord, didYouMean } from '../../util/spelling';
import { error, fix, warning } from './finding';

type Item = Named & { path: Pointer; inheritedFrom?: string };

export function duplicateNames(project: Project, linked: ResolvedProperty[]): Diagnostic[] {
  const types = resolveTypes(project);
  return [
    ...duplicatesAmong(types, 'feature type'),
    ...duplicatesAmong(resolvePropertyTypes(project), 'property type'),
    ...[...types, ...linked.filter((property) => property.declared.properties)].flatMap(
      duplicateProperties,
    ),
  ];
}

const duplicateProperties = memoize((owner: { properties?: ResolvedProperty[] }) =>
  duplicatesAmong(owner.properties ?? [], 'property'),
);

function duplicatesAmong(items: readonly Item[], kind: string): Diagnostic[] {
  const byName = new Map<string, Item>();
  const byId = new Map<string, Item>();
  let taken: Set<string> | undefined;
  const free = (wanted: string): string => {
    const names = (taken ??= new Set(items.flatMap((item) => [item.name, idOf(item)])));
    return freeName(wanted, (name) => names.has(name));
  };
  const found: Diagnostic[] = [];

  for (const item of items) {
    const namesake = byName.get(item.name);
    const twin = byId.get(idOf(item));
    if (!namesake) byName.set(item.name, item);
    if (!twin) byId.set(idOf(item), item);
    if (item.inheritedFrom !== undefined) continue;

    if (namesake) {
      const clash = namesake.inheritedFrom
        ? `is already inherited from "${namesake.inheritedFrom}"`
        : 'appears twice';
      const path = `${item.path}/name`;
      const name = free(item.name);
      found.push(
        error(
          'duplicate-name',
          path,
          `The ${kind} "${item.name}" ${clash}. Rename or remove one.`,
          fix(`Rename to "${name}"`, path, name),
        ),
      );
    } else if (twin) {
      const path = `${item.path}/id`;
      const id = free(idOf(item));
      const newId = fix(`Use the id "${id}"`, path, id);
      if (kind === 'property')
        newId.changes.push({ path: `${item.path}/from`, value: sourceFieldOf(item) });
      found.push(
        error(
          'duplicate-id',
          path,
          `"${item.name}" and "${twin.name}" have the same id, "${idOf(item)}". Give one another id.`,
          newId,
        ),
      );
    }
  }
  return found;
}

export function danglingNames(project: Project): Diagnostic[] {
  const groups = new Map<string, Mention[]>();
  for (const mention of mentionsIn(project)) {
    if (mention.definition !== undefined) continue;
    const key = JSON.stringify([mention.path, mention.owner, mention.name]);
    groups.set(key, [...(groups.get(key) ?? []), mention]);
  }
  return [...groups.values()].map((mentions) => {
    const { path, kind, name, owner, items, span, isCosmetic, dependant } = mentions[0]!;
    const meant = closestWord(
      name,
      items.map((item) => item.name),
    );
    const fixes: Fix[] = [];
    if (meant !== undefined && !/[{}]/.test(meant)) {
      fixes.push({ label: `Change to "${meant}"`, changes: respell(project, mentions, meant) });
    }
    if (!span && valueAt(project, path) !== undefined) {
      const whole = /\/references\/\w+$/.test(path) ? parentOf(path) : (dependant ?? path);
      fixes.push({ label: `Stop using "${name}"`, changes: removals(project, [whole]) });
    }
    const cause =
      owner === undefined
        ? `There is no ${kind} "${name}".`
        : `"${owner}" has no property "${name}".`;
    const message = cause + (didYouMean(meant) || ' Add it, or name another.');
    return (isCosmetic ? warning : error)(
      `unknown-${kind.replace(' ', '-')}`,
      path,
      message,
      ...fixes,
    );
  });
}

export function badNamespaces(project: Project): Diagnostic[] {
  return [{ namespace: project.namespace, path: '' }, ...resolveTypes(project)].flatMap(
    ({ namespace, path }) => (namespace ? namespaceFaults(namespace, `${path}/namespace`) : []),
  );
}

function namespaceFaults({ prefix, uri }: Namespace, path: Pointer): Diagnostic[] {
  const found: Diagnostic[] = [];
  if (!/^(?!xml)[\p{L}_][\p{L}\d_.-]*$/iu.test(prefix)) {
    const message = `"${prefix}" cannot be an XML prefix. Start with a letter, but not with "xml", and use only letters, digits, _ and -.`;
    found.push(error('bad-namespace', `${path}/prefix`, message));
  }
  if (!/^[a-z][a-z\d+.-]*:[^\s<>"]+$/i.test(uri)) {
    const message = `"${uri}" is not a full address. Write one without spaces, such as "https://example.org/town".`;
    found.push(error('bad-namespace', `${path}/uri`, message));
  }
  return found;
}
