import { freeName } from '../../util/text';
import { child, parentOf, type Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { idOf, itemAt, replaceAt, rivalsOf } from '../lookup';
import { renameItem } from './rename';

/** Names an item that was just added. Unlike a rename, its placeholder does not become its id. */
export function nameNewItem(project: Project, path: Pointer, newName: string): Project {
  const renamed = renameItem(project, path, newName);
  const item = itemAt(renamed, path);
  const others = rivalsOf(renamed, parentOf(path)).filter((rival) => rival !== item);
  const id = freeName(item.name, (one) => others.some((rival) => idOf(rival) === one));
  return replaceAt(renamed, child(path, 'id'), id === item.name ? undefined : id);
}
