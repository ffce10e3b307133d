import { applyChanges } from '../../model/change';
import { InputError } from '../../util/input-error';
import { child, parentOf, valueAt, type Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { mentionsIn } from '../references';
import { idOf, ITEM_PATH, itemAt, rivalsOf } from '../lookup';
import { respell } from '../mentions';
import { followInMappings } from './follow-mappings';

/** Renames a feature type, property type or property, and every mention of it. Its id stays. */
export function renameItem(project: Project, path: Pointer, newName: string): Project {
  const item = itemAt(project, path);
  const name = newName.trim();
  if (item.name === name || item.name === newName) return project;
  if (name === '') throw new InputError('A name cannot be empty.');
  const rivals = rivalsOf(project, parentOf(path));
  if (rivals.some((rival) => rival.name === name)) {
    throw new InputError(`The name "${name}" is already in use. Choose another.`);
  }

  const mentions = mentionsIn(project).filter((mention) => mention.definition === path);
  const renamed = applyChanges(project, [
    { path: child(path, 'id'), value: idOf(item) },
    { path: child(path, 'name'), value: name },
    ...respell(project, mentions, name),
  ]);
  return followInMappings(project, renamed);
}

/**
 * The item that the name or reference at a pointer means. In an expression or template, `offset`
 * is the place within its text; without one the text must name a single property.
 */
export function definitionAt(
  project: Project,
  pointer: Pointer,
  offset?: number,
): Pointer | undefined {
  const item = ITEM_PATH.exec(pointer)?.[0];
  if (item && (pointer === item || pointer === child(item, 'name'))) {
    return valueAt(project, item) ? item : undefined;
  }
  const definitions = mentionsIn(project)
    .filter(({ path, kind }) => path === pointer && kind !== 'legend')
    .filter(
      ({ span }) => !span || offset === undefined || (span.start <= offset && offset <= span.end),
    )
    .map((mention) => mention.definition);
  return offset !== undefined || new Set(definitions).size === 1 ? definitions[0] : undefined;
}
