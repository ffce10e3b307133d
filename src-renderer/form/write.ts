import { applyChanges } from '../../src-core/model/change';
import { parentOf, valueAt, type Pointer } from '../../src-core/model/pointer';
import type { Project } from '../../src-core/model/project';
import { doc } from '../state/document.svelte';

export function pathOf(owner: Pointer, key: string): Pointer {
  return `${owner}/${key}`;
}

/** Sets a key of each owner as one undo step, and leaves no empty object or list behind. */
export function writeKey(owners: Pointer[], key: string, value: unknown, group?: string): void {
  const changes = owners.map((owner) => ({ path: pathOf(owner, key), value }));
  doc.edit(
    (project) =>
      owners.reduce(
        (current, owner) => pruned(current, owner, key),
        applyChanges(project, changes),
      ),
    group,
  );
}

function pruned(project: Project, owner: Pointer, key: string): Project {
  let path = pathOf(owner, key);
  let result = project;
  for (; path !== owner; path = parentOf(path)) {
    if (isEmpty(valueAt(result, path))) result = applyChanges(result, [{ path }]);
  }
  return result;
}

function isEmpty(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length === 0;
}
