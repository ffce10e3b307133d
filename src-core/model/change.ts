import { segmentsOf, type Pointer } from './pointer';
import type { Project } from './project';

/** Sets the value at a path, or removes it when there is no value. A last segment "-" appends. */
export interface Change {
  path: Pointer;
  value?: unknown;
}

/** Returns a new project that shares everything the changes did not touch. */
export function applyChanges(project: Project, changes: readonly Change[]): Project {
  const copies = new Set<unknown>();
  return changes.reduce(
    (current, { path, value }) => withValue(current, segmentsOf(path), value, copies) as Project,
    project,
  );
}

/** `copies` are the lists made so far: changed in place, so that a list is copied only once. */
function withValue(
  parent: unknown,
  segments: string[],
  value: unknown,
  copies: Set<unknown>,
): unknown {
  const [key, ...rest] = segments;
  if (key === undefined) return value;
  if (parent === undefined && value === undefined) return undefined;

  if (Array.isArray(parent) || key === '-') {
    const list = Array.isArray(parent) ? (parent as unknown[]) : [];
    const items = copies.has(list) ? list : [...list];
    copies.add(items);
    const index = key === '-' ? items.length : Number(key);
    const item = withValue(items[index], rest, value, copies);
    if (item === undefined) items.splice(index, 1);
    else items[index] = item;
    return items;
  }

  // A Map keeps keys such as "__proto__" as plain data.
  const members = new Map<string, unknown>(Object.entries(parent ?? {}));
  const member = withValue(members.get(key), rest, value, copies);
  if (member === undefined) members.delete(key);
  else members.set(key, member);
  return Object.fromEntries(members);
}
