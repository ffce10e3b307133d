import { freeName } from '../util/text';
import { applyChanges } from '../model/change';
import { InputError } from '../util/input-error';
import { child, parentOf, valueAt, type Pointer } from '../model/pointer';
import type { Named, Project } from '../model/project';
import { allDeclared } from './references';
import { findType, resolveTypes, type ResolvedProperty, type ResolvedType } from '../model/resolve';

/** The edited project, and where the new or moved item is. */
export interface Added {
  project: Project;
  path: Pointer;
}

export const ITEM_PATH = /^\/(?:featureTypes|propertyTypes)\/\d+(?:\/properties\/\d+)*/;

export function itemAt<T extends Named>(project: Project, path: Pointer): T {
  const item = ITEM_PATH.exec(path)?.[0] === path ? valueAt(project, path) : undefined;
  if (!item) throw new InputError('Select a feature type, a property or a property type first.');
  return item as T;
}

/** The property or property type at a path. */
export function propertyAt(project: Project, path: Pointer): ResolvedProperty {
  const property = allDeclared(project).find((one) => one.path === path);
  if (!property) throw new InputError('Select a property first.');
  return property;
}

export function typeNamed(project: Project, name: string): ResolvedType {
  const type = findType(project, name);
  if (!type) throw new InputError(`There is no feature type "${name}".`);
  return type;
}

export function propertyNamed(type: ResolvedType, name: string): ResolvedProperty {
  const property = type.properties.find((one) => one.name === name);
  if (!property) throw new InputError(`"${type.name}" has no property "${name}".`);
  return property;
}

/** The items whose names must differ from those in a list: also inherited ones, and subtypes'. */
export function rivalsOf(project: Project, listPath: Pointer): Named[] {
  const types = resolveTypes(project);
  const owner = types.find((type) => type.path === parentOf(listPath));
  if (!owner) return (valueAt(project, listPath) ?? []) as Named[];
  const family = new Set([owner]);
  for (const member of family) {
    types.filter((type) => type.extends === member.name).forEach((type) => family.add(type));
  }
  return [...family].flatMap((type) => type.properties.map((property) => property.declared));
}

export function idOf(item: Named): string {
  return item.id ?? item.name;
}

/** Inserts items with a free name each, and a fresh id where the name is already an id. */
export function insertItems<T extends Named>(
  project: Project,
  listPath: Pointer,
  items: readonly T[],
  index?: number,
): Added {
  const rivals = rivalsOf(project, listPath);
  const names = new Set(rivals.map((rival) => rival.name));
  const ids = new Set(rivals.map(idOf));
  const inserted = items.map(({ id: wantedId, ...item }) => {
    const name = freeName(item.name, (one) => names.has(one));
    const id = freeName(wantedId ?? name, (one) => ids.has(one));
    names.add(name);
    ids.add(id);
    return id === name ? { ...item, name } : { ...item, id, name };
  });

  const list = (valueAt(project, listPath) ?? []) as Named[];
  const at = Math.max(0, Math.min(index ?? list.length, list.length));
  const value = [...list.slice(0, at), ...inserted, ...list.slice(at)];
  return { project: applyChanges(project, [{ path: listPath, value }]), path: child(listPath, at) };
}

export function replaceAt(project: Project, path: Pointer, value: unknown): Project {
  return applyChanges(project, [{ path, value }]);
}

export function without<T extends object>(object: T, keys: readonly string[]): T {
  const kept = Object.entries(object).filter(
    ([key, value]) => value !== undefined && !keys.includes(key),
  );
  return Object.fromEntries(kept) as T;
}
