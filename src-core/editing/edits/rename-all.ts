import { applyChanges, type Change } from '../../model/change';
import { child, type Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { mentionsIn } from '../references';
import { idOf, itemAt } from '../lookup';
import { respell } from '../mentions';
import { followInMappings } from './follow-mappings';

/** Renames the items at these paths at once, so that two may swap names. Their ids stay. */
export function renameAll(project: Project, names: ReadonlyMap<Pointer, string>): Project {
  if (names.size === 0) return project;
  const mentions = mentionsIn(project)
    .filter(({ definition }) => definition !== undefined && names.has(definition))
    // The last in a text first, so that the places of the others hold.
    .sort((a, b) => (b.span?.start ?? 0) - (a.span?.start ?? 0));

  let renamed = project;
  const [removed, added]: [Change[], Change[]] = [[], []];
  for (const mention of mentions) {
    const changes = respell(renamed, [mention], names.get(mention.definition!)!);
    if (!mention.isKey) renamed = applyChanges(renamed, changes);
    else for (const one of changes) (one.value === undefined ? removed : added).push(one);
  }
  const own = [...names].flatMap(([path, name]): Change[] => {
    const id = idOf(itemAt(project, path));
    return [
      { path: child(path, 'id'), value: id === name ? undefined : id },
      { path: child(path, 'name'), value: name },
    ];
  });
  return followInMappings(project, applyChanges(renamed, [...removed, ...added, ...own]));
}
