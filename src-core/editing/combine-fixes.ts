import type { Change } from '../model/change';
import type { Fix } from '../model/diagnostic';
import { parentOf, type Pointer } from '../model/pointer';
import { PATH_ORDER } from './mentions';

/**
 * The changes of several fixes, each made for the project as it is now, as one edit. A fix that
 * touches what an earlier one changed is left out: its problem is found again if it remains.
 */
export function combineFixes(fixes: readonly Fix[]): Change[] {
  const changed = new Set<Pointer>();
  const around = new Set<Pointer>();
  const changes: Change[] = [];
  for (const fix of fixes) {
    const collides = ({ path }: Change): boolean =>
      around.has(path) || lineageOf(path).some((outer) => changed.has(outer));
    if (fix.changes.some(collides)) continue;
    for (const change of fix.changes) {
      changed.add(change.path);
      for (const outer of lineageOf(change.path)) around.add(outer);
      changes.push(change);
    }
  }
  // Items leave their lists last, from the end, so that no path shifts before it is used.
  const shifts = ({ path, value }: Change): boolean => value === undefined && /\/\d+$/.test(path);
  return [
    ...changes.filter((change) => !shifts(change)),
    ...changes.filter(shifts).sort((a, b) => PATH_ORDER.compare(b.path, a.path)),
  ];
}

function lineageOf(path: Pointer): Pointer[] {
  return path === '' ? [] : [path, ...lineageOf(parentOf(path))];
}
