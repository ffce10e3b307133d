import { renameSpans } from '../values/format/template';
import type { Change } from '../model/change';
import { child, parentOf, valueAt, type Pointer } from '../model/pointer';
import type { Project } from '../model/project';
import type { Mention } from './references';

export const PATH_ORDER = new Intl.Collator('en', { numeric: true });
/** Lists that mean nothing once empty. */
const OPTIONAL_LIST =
  /\/(primaryKey|indexes|rules|propertyOrder|defaultLegendProperty|legendExpr|propertyTypes|sortBy)$/;
const INDEX_COLUMNS = /\/indexes\/\d+\/properties$/;

/** The changes that make each mention say another name. */
export function respell(project: Project, mentions: readonly Mention[], name: string): Change[] {
  const byPath = new Map(mentions.map((mention) => [mention.path, mention]));
  return [...byPath.values()].flatMap(({ path, isKey, span }): Change[] => {
    const value = valueAt(project, path);
    if (isKey) return [{ path }, { path: child(parentOf(path), name), value }];
    if (!span) return [{ path, value: name }];
    const spans = mentions.flatMap((other) => (other.path === path ? other.span! : []));
    return [{ path, value: renameSpans(value as string, spans, name) }];
  });
}

/** The changes that remove these paths, and the keys and indexes that this leaves empty. */
export function removals(project: Project, paths: readonly Pointer[]): Change[] {
  const removed = new Set(paths);
  // A Set also visits what is added on the way, so emptiness travels upwards.
  for (const path of removed) {
    const list = parentOf(path);
    if (!INDEX_COLUMNS.test(list) && !OPTIONAL_LIST.test(list)) continue;
    const items = valueAt(project, list);
    if (!Array.isArray(items) || !items.every((_, index) => removed.has(child(list, index))))
      continue;
    removed.add(INDEX_COLUMNS.test(list) ? parentOf(list) : list);
  }
  const goesWithParent = (path: Pointer): boolean =>
    path !== '' && (removed.has(parentOf(path)) || goesWithParent(parentOf(path)));
  // Last first, so that no removal shifts the index of another.
  return [...removed]
    .filter((path) => !goesWithParent(path))
    .sort((a, b) => PATH_ORDER.compare(b, a))
    .map((path) => ({ path }));
}
