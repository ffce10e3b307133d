// Brings the edits of a workbook into the project that it was made from.
import type { DesignReport } from '../../data/profile/report';
import { keysIn, PROJECT, PROPERTIES, TYPES } from './sheets';
import { freeName } from '../../util/text';
import type { Pointer } from '../../model/pointer';
import type { Code, FeatureType, Project, Property } from '../../model/project';
import type { FeatureRule } from '../../model/rules';
import { removeItems } from '../../editing/edits/items';
import { idOf, without } from '../../editing/lookup';
import { renameAll } from '../../editing/edits/rename-all';

const TYPE_KEYS = [...keysIn(TYPES), 'indexes'];
const PROPERTY_KEYS = [...keysIn(PROPERTIES), 'values'];
const PROJECT_KEYS = keysIn(PROJECT).filter((key) => key !== 'name');
const LONGEST_QUOTE = 60;

type Listed = Code | FeatureRule;

interface Match {
  path: Pointer;
  label: string;
  name: string;
  /** Absent for a property that the workbook no longer has. */
  newName?: string;
}

/**
 * Items are matched by id, else by name. A type or property type that the workbook lacks stays,
 * as it may hold only a part of the project; a property that its type lacks there is removed.
 */
export function applyDictionary(
  project: Project,
  design: DesignReport,
): { project: Project; changes: string[] } {
  const edited = design.project;
  const changes: string[] = [];

  const gone = matchesIn(project, edited).filter(({ newName }) => newName === undefined);
  for (const { label } of gone) changes.push(`Removed ${label}.`);
  const paths = gone.map(({ path }) => path);
  const pruned = paths.length > 0 ? removeItems(project, paths) : project;

  const renames = matchesIn(pruned, edited).filter(({ name, newName }) => name !== newName);
  for (const { label, newName } of renames) changes.push(`Renamed ${label} to ${newName}.`);
  const renamed = renameAll(pruned, new Map(renames.map((one) => [one.path, one.newName!])));

  // A dictionary without any rule may be from before there were rules.
  const typeKeys = edited.featureTypes.some(({ rules }) => rules)
    ? [...TYPE_KEYS, 'rules']
    : TYPE_KEYS;
  const types = mergeList(renamed.featureTypes, edited.featureTypes, '', typeKeys, changes);
  const shared = renamed.propertyTypes ?? [];
  const sharedTypes = mergeList(shared, edited.propertyTypes ?? [], '', PROPERTY_KEYS, changes);
  const merged: Project = {
    ...overlay(renamed, edited, PROJECT_KEYS, 'The project', changes),
    ...(sharedTypes.length > 0 && { propertyTypes: sharedTypes }),
    featureTypes: types as FeatureType[],
  };
  return { project: changes.length > 0 ? merged : project, changes };
}

/** Each item of the project with its row in the workbook. */
function pair(own: readonly Property[], edited: readonly Property[]): Map<Property, Property> {
  const pairs = new Map<Property, Property>();
  const free = new Set(edited);
  for (const keyOf of [idOf, (item: Property): string => item.name]) {
    const candidates = new Map([...free].map((item) => [keyOf(item), item]));
    for (const item of own) {
      const twin = pairs.has(item) ? undefined : candidates.get(keyOf(item));
      if (twin && free.delete(twin)) pairs.set(item, twin);
    }
  }
  return pairs;
}

function matchesIn(project: Project, edited: Project): Match[] {
  const visit = (own: Property[], rows: Property[], list: Pointer, prefix: string): Match[] => {
    const pairs = pair(own, rows);
    return own.flatMap((item, index) => {
      const [twin, path, label] = [pairs.get(item), `${list}/${index}`, prefix + item.name];
      const match = { path, label, name: item.name, newName: twin?.name };
      if (!twin) return prefix === '' ? [] : [match];
      const [inner, innerRows] = [item.properties ?? [], twin.properties ?? []];
      return [match, ...visit(inner, innerRows, `${path}/properties`, `${label}.`)];
    });
  };
  return (['featureTypes', 'propertyTypes'] as const).flatMap((key) =>
    visit(project[key] ?? [], edited[key] ?? [], `/${key}`, ''),
  );
}

/** Properties take the order of the workbook. Types keep theirs, which is the map's. */
function mergeList(
  own: Property[],
  rows: Property[],
  prefix: string,
  keys: string[],
  changes: string[],
): Property[] {
  const pairs = pair(own, rows);
  const originals = new Map([...pairs].map(([item, row]) => [row, item]));
  const ids = new Set(own.map(idOf));
  const merge = (row: Property): Property => {
    const [item, label] = [originals.get(row), prefix + row.name];
    if (!item) {
      changes.push(`Added ${label}.`);
      const id = freeName(idOf(row), (one) => ids.has(one));
      ids.add(id);
      return id === idOf(row) ? row : { ...row, id };
    }
    const merged = overlay(item, row, keys, label, changes);
    if (!item.properties && !row.properties) return merged;
    const [inner, innerRows] = [item.properties ?? [], row.properties ?? []];
    const properties = mergeList(inner, innerRows, `${label}.`, PROPERTY_KEYS, changes);
    return { ...merged, properties };
  };
  if (prefix === '') {
    const kept = own.map((item) => (pairs.has(item) ? merge(pairs.get(item)!) : item));
    return [...kept, ...rows.filter((row) => !originals.has(row)).map(merge)];
  }
  if (rows.flatMap((row) => originals.get(row) ?? []).some((item, at) => item !== own[at])) {
    changes.push(`Reordered the properties of ${prefix.slice(0, -1)}.`);
  }
  return rows.map(merge);
}

function overlay<Item extends object>(
  item: Item,
  row: object,
  keys: string[],
  label: string,
  changes: string[],
): Item {
  let merged = item;
  for (const key of keys) {
    const [before, after] = [item, row].map((one) => (one as Record<string, unknown>)[key]);
    // "No" says something only as a default, of a time zone, or where it overrides a property type.
    const isIdleNo =
      before === false && key !== 'default' && key !== 'timeZone' && !('propertyType' in row);
    if (spelled(isIdleNo ? undefined : before) === spelled(after)) continue;
    merged = after === undefined ? without(merged, [key]) : { ...merged, [key]: after };
    const said =
      key === 'values' || key === 'rules'
        ? listChanges(key, before as Listed[] | undefined, after as Listed[] | undefined)
        : `${key} was ${quote(before)}, is now ${quote(after)}`;
    changes.push(`${label}: ${said}.`);
  }
  return merged;
}

/** The same for values that a workbook cannot tell apart, such as 5 and "5", or no and nothing. */
function spelled(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== 'object') return JSON.stringify(String(value as string));
  const members = Object.entries(value!).flatMap(([key, member]) => {
    const text = member === false && key !== 'value' ? undefined : spelled(member);
    return text === undefined ? [] : `${key}:${text}`;
  });
  return members.length > 0 ? `{${members.sort().join()}}` : undefined;
}

function listChanges(key: 'values' | 'rules', before: Listed[] = [], after: Listed[] = []): string {
  const byValue = (items: Listed[]): Map<string, string | undefined> =>
    new Map(items.map((item) => ['value' in item ? String(item.value) : item.name, spelled(item)]));
  const [old, current] = [byValue(before), byValue(after)];
  const kinds = {
    added: [...current.keys()].filter((value) => !old.has(value)),
    removed: [...old.keys()].filter((value) => !current.has(value)),
    reworded: [...old.keys()].filter((one) => (current.get(one) ?? old.get(one)) !== old.get(one)),
  };
  const parts = Object.entries(kinds).flatMap(([kind, values]) =>
    values.length > 0 ? `${kind} ${values.map(quote).join(', ')}` : [],
  );
  return `${key === 'values' ? 'codes' : key} ${parts.join('; ') || 'reordered'}`;
}

function quote(value: unknown): string {
  const text = value === undefined ? 'empty' : JSON.stringify(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
