// Edits of the selection, as the buttons, menus and keys ask for them.
import {
  addProperties,
  addPropertyType,
  duplicateItem,
  moveItem,
  removeItems,
} from '../../src-core/editing/edits/items';
import { child, parentOf, segmentsOf, valueAt, type Pointer } from '../../src-core/model/pointer';
import type { Project, Property } from '../../src-core/model/project';
import type { ResolvedProperty } from '../../src-core/model/resolve';
import { fallBackToSingleSymbol } from '../../src-core/style/fallback';
import { doc } from './document.svelte';
import { view } from './view.svelte';

type Adding = (project: Project) => { project: Project; path: Pointer };

/** Runs an edit that yields an item, and selects that item. */
export function editAndSelect(edit: Adding): Pointer | undefined {
  let path: Pointer | undefined;
  doc.edit((project) => {
    const result = edit(project);
    path = result.path;
    return result.project;
  });
  if (path !== undefined) view.select(path);
  return path;
}

function addAndName(edit: Adding): void {
  const path = editAndSelect(edit);
  if (path === undefined) return;
  view.tab = 'properties';
  view.naming = path;
}

export function newPropertyType(kind: 'plain' | 'codeList'): void {
  addAndName((project) => addPropertyType(project, kind));
}

/** Adds properties after the selected one, or at the end. */
export function newProperties(given?: Property[]): void {
  const owner = view.item;
  if (!owner) return;
  const after = view.properties.filter(isOwn).at(-1)?.path;
  const list = after ? parentOf(after) : child(owner.path, 'properties');
  const index = after ? indexOf(after) + 1 : undefined;
  // Without "from", it would be taken for a property whose field has gone.
  const hasSource = 'source' in owner && list === child(owner.path, 'properties');
  const properties = given ?? [{ name: 'property', type: 'text', ...(hasSource && { from: '' }) }];
  addAndName((project) => addProperties(project, list, properties, index));
}

export function newNestedProperty(parent: ResolvedProperty): void {
  const list = child(parent.path, 'properties');
  addAndName((project) => addProperties(project, list, [{ name: 'part', type: 'text' }]));
}

export function duplicate(path: Pointer): void {
  addAndName((project) => duplicateItem(project, path));
}

export function moveTo(path: Pointer, index: number): void {
  const siblings = valueAt(doc.project, parentOf(path));
  if (!Array.isArray(siblings) || !(index in siblings) || index === indexOf(path)) return;
  editAndSelect((project) => moveItem(project, path, index));
}

export function moveBy(path: Pointer, steps: number): void {
  moveTo(path, indexOf(path) + steps);
}

/** Removes items, and selects the one that takes the place of the first. */
export function remove(paths: Pointer[]): void {
  const [first] = paths;
  const edit = (project: Project): Project =>
    fallBackToSingleSymbol(project, removeItems(project, paths));
  if (first === undefined || !doc.edit(edit)) return;
  const before = child(parentOf(first), Math.max(0, indexOf(first) - 1));
  view.select(valueAt(doc.project, first) ? first : before);
}

/** Whether the selected item itself declares the property, rather than a supertype or shared type. */
export function isOwn(property: ResolvedProperty): boolean {
  return property.path.startsWith(`${view.item?.path}/`);
}

export function indexOf(path: Pointer): number {
  return Number(segmentsOf(path).at(-1));
}
