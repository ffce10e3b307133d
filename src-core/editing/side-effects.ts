// What an edit took along, found by comparing the project before and after it. So it holds for
// every way of editing: the form, a fix, a suggestion.
import { isWithin, parentOf, type Pointer } from '../model/pointer';
import type { Project, Property } from '../model/project';
import { resolvePropertyTypes, resolveTypes, type ResolvedProperty } from '../model/resolve';
import type { Rule, Style } from '../model/style';
import { groupBy } from '../util/group';
import { counted } from '../util/text';
import { idOf } from './lookup';
import { mentionsIn } from './references';

interface Item {
  id?: string;
  name: string;
  path: Pointer;
  declared: object;
  properties?: ResolvedProperty[];
}

interface Changes {
  removed: Item[];
  retyped: [before: ResolvedProperty, after: ResolvedProperty][];
}

const MOST_NAMED = 3;
const SETTINGS: Partial<Record<keyof Property, string>> = {
  length: 'length',
  precision: 'number of digits',
  scale: 'number of decimals',
  min: 'minimum',
  max: 'maximum',
  pattern: 'pattern',
  default: 'default',
  unit: 'unit',
  geometry: 'geometry type and CRS',
  properties: 'nested properties',
  sourceFormat: 'source format',
  stringFormat: 'display format',
};
/** By the key of the feature type under which the name stood. */
const PLACES: Record<string, string> = {
  primaryKey: 'the key',
  indexes: 'an index',
  defaultGeometry: 'the default geometry',
  rules: 'the rules',
  style: 'the style',
  timelineConfig: 'the timeline',
};

/** One or more sentences, or nothing when the edit did only what it said. */
export function describeSideEffects(before: Project, after: Project): string | undefined {
  const changes: Changes = { removed: [], retyped: [] };
  if (before.featureTypes !== after.featureTypes)
    compare(resolveTypes(before), resolveTypes(after), changes);
  if (before.propertyTypes !== after.propertyTypes)
    compare(resolvePropertyTypes(before), resolvePropertyTypes(after), changes);
  const sentences = [...ofRetyping(changes.retyped), ...ofRemoving(before, after, changes.removed)];
  return sentences.join(' ') || undefined;
}

function compare(older: readonly Item[], newer: readonly Item[], changes: Changes): void {
  // Where a list keeps its length, items were changed or moved, and a new one may change its id.
  const isShorter = newer.length < older.length;
  let byId: Map<string, Item> | undefined;
  older.forEach((old, index) => {
    if (old.declared === newer[index]?.declared) return;
    byId ??= new Map(newer.map((item) => [idOf(item), item]));
    const item = byId.get(idOf(old));
    if (!item) return void (isShorter && changes.removed.push(old));
    if (isProperty(old) && isProperty(item)) {
      const isReplaced = item.propertyType !== undefined && item.propertyType !== old.propertyType;
      if (old.type !== item.type || isReplaced) return void changes.retyped.push([old, item]);
    }
    compare(ownProperties(old), ownProperties(item), changes);
  });
}

const isProperty = (item: Item): item is ResolvedProperty => 'type' in item;

function ownProperties({ path, properties = [] }: Item): ResolvedProperty[] {
  return properties.filter((property) => isWithin(property.path, path));
}

function ofRetyping(retyped: Changes['retyped']): string[] {
  const losers = retyped
    .map(([old, now]) => ({ now, lost: lostSettings(old, now) }))
    .filter(({ lost }) => lost.length > 0);
  if (losers.length === 0) return [];
  const lost = listed([...new Set(losers.flatMap((loser) => loser.lost))], Infinity);
  const who = listed(losers.map(({ now }) => now.name));
  const what = listed([...new Set(losers.map(({ now }) => now.propertyType ?? now.type))]);
  const owner = /^\d/.test(lost) ? '' : losers.length === 1 ? 'its ' : 'their ';
  return [`As ${what}, ${who} lost ${owner}${lost}.`];
}

function lostSettings(old: ResolvedProperty, now: ResolvedProperty): string[] {
  const isShared = now.propertyType !== undefined;
  const differs = (key: keyof Property): boolean =>
    isShared ? JSON.stringify(old[key]) !== JSON.stringify(now[key]) : now[key] === undefined;
  const [had, has] = [old.values?.length ?? 0, now.values?.length ?? 0];
  const lostList = had > 0 && differs('values');
  return [
    ...(Object.keys(SETTINGS) as (keyof Property)[])
      .filter((key) => old[key] !== undefined && differs(key))
      .map((key) => SETTINGS[key]!),
    ...(lostList ? [`code list of ${counted(had, 'code')}`] : []),
    ...(!lostList && has < had ? [`${had - has} of its ${had} codes`] : []),
  ];
}

function ofRemoving(before: Project, after: Project, removed: Item[]): string[] {
  if (removed.length === 0) return [];
  const paths = new Set(removed.map(({ path }) => path));
  const isGone = (path: Pointer): boolean =>
    paths.has(path) || (path !== '' && isGone(parentOf(path)));
  const mentions = mentionsIn(before).filter(
    ({ path, definition }) => definition !== undefined && isGone(definition) && !isGone(path),
  );
  const byFate = groupBy(mentions, ({ followsRemoval = false }) => followsRemoval);
  const places = (byFate.get(true) ?? []).map(
    ({ path }) => PLACES[path.split('/')[3]!] ?? 'the display settings',
  );
  const dangling = new Set(
    byFate.get(false)?.map(({ path }) => path.replace(/(references)\/.*/, '$1')),
  );
  const members = removed.reduce((sum, item) => sum + ownProperties(item).length, 0);
  const rules = countRules(before, isGone) - countRules(after, () => false);

  const sentences = [
    places.length > 0 && `That also changed ${listed([...new Set(places)], Infinity)}.`,
    rules > 0 && `${counted(rules, 'style rule')} went with it.`,
    dangling.size > 0 &&
      `${counted(dangling.size, 'place')} in the design still ${dangling.size === 1 ? 'names' : 'name'} it: see the problems.`,
  ].filter((sentence) => sentence !== false);
  if (sentences.length === 0 && members === 0 && removed.length === 1) return [];
  const inside = members > 0 ? `, with ${counted(members, 'property', 'properties')}` : '';
  return [`Deleted ${listed(removed.map(({ name }) => name))}${inside}.`, ...sentences];
}

/** Those that pick features: a plain rule may have been added in their place. */
function countRules(project: Project, isGone: (path: Pointer) => boolean): number {
  const rulesOf = ({ rules = [], passes = [] }: Style = {}): Rule[] => [
    ...rules,
    ...passes.flatMap((pass) => pass.rules),
  ];
  return project.featureTypes
    .flatMap(({ style }, index) => (isGone(`/featureTypes/${index}`) ? [] : rulesOf(style)))
    .filter((rule) => rule.filter !== undefined || rule.else).length;
}

function listed(names: string[], most = MOST_NAMED): string {
  const shown =
    names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join();
}
