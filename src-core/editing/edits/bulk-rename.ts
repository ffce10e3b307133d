// Renames many items by one rule. The plan is shown first, and then applied with renameAll.
import { parentOf, valueAt, type Pointer } from '../../model/pointer';
import type { Project } from '../../model/project';
import { resolvePropertyTypes, resolveTypes } from '../../model/resolve';
import { groupBy } from '../../util/group';
import { freeName } from '../../util/text';
import { rivalsOf } from '../lookup';
import { declaredAmong, declaredIn } from '../references';
import { renameAll } from './rename-all';

export const NAME_STYLES = ['snake_case', 'camelCase', 'PascalCase', 'UPPER_CASE'] as const;
export type NameStyle = (typeof NAME_STYLES)[number];

/** Applied in this order. */
export interface RenameRule {
  /** Plain text, in any letter case. */
  find?: string;
  replace?: string;
  style?: NameStyle;
  prefix?: string;
  suffix?: string;
}

export interface Renaming {
  path: Pointer;
  from: string;
  to: string;
  /** Why `to` is not what the rule gives. */
  note?: string;
}

/** The items whose name changes. A name that is taken gets a number. */
export function planRenames(
  project: Project,
  items: readonly { name: string; path: Pointer }[],
  rule: RenameRule,
): Renaming[] {
  const changing = items
    .map(({ name, path }) => ({ path, from: name, to: applyRule(name, rule) || name }))
    .filter(({ from, to }) => from !== to);
  const newNames = new Map<unknown, string>();

  return [...groupBy(changing, ({ path }) => parentOf(path))].flatMap(([list, renamings]) => {
    const siblings = valueAt(project, list) as unknown[];
    const itemOf = ({ path }: Renaming): unknown => siblings[Number(path.slice(list.length + 1))];
    const leaving = new Set(renamings.map(itemOf));
    // A supertype or subtype that was planned earlier counts with its new names.
    const staying = rivalsOf(project, list).filter((rival) => !leaving.has(rival));
    const taken = new Set(staying.map((rival) => newNames.get(rival) ?? rival.name));
    return renamings.map((renaming) => {
      const to = freeName(renaming.to, (name) => taken.has(name));
      taken.add(to);
      newNames.set(itemOf(renaming), to);
      return to === renaming.to ? renaming : { ...renaming, to, note: `${renaming.to} is taken` };
    });
  });
}

export function applyRenames(project: Project, renamings: readonly Renaming[]): Project {
  return renameAll(project, new Map(renamings.map(({ path, to }) => [path, to])));
}

/** Respells every feature type and property of the project. */
export function restyleNames(
  project: Project,
  style: NameStyle,
): { project: Project; renamings: Renaming[] } {
  const types = resolveTypes(project);
  const members = resolvePropertyTypes(project).flatMap((one) =>
    declaredAmong(one.properties ?? []),
  );
  const renamings = planRenames(project, [...types, ...types.flatMap(declaredIn), ...members], {
    style,
  });
  return { project: applyRenames(project, renamings), renamings };
}

function applyRule(name: string, rule: RenameRule): string {
  const { find, replace = '', style, prefix = '', suffix = '' } = rule;
  const pattern = find && new RegExp(find.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'giu');
  const replaced = pattern ? name.replace(pattern, () => replace) : name;
  const stem = (style && inStyle(replaced, style)) || replaced;
  return stem.trim() && `${prefix}${stem}${suffix}`.trim();
}

/** Digits stay with the letters before them, so POP2020 gives pop2020 and ADM0_A3 adm0_a3. */
function inStyle(name: string, style: NameStyle): string {
  const words =
    name
      .replace(/(\p{Ll}\d*)(\p{Lu})/gu, '$1 $2')
      .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1 $2')
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  if (style === 'snake_case') return words.join('_');
  if (style === 'UPPER_CASE') return words.join('_').toUpperCase();
  const parts = words.map((word, index) => {
    // Without a mark between them, 1_12 and 11_2 would read alike.
    if (/^\d/.test(word) && /\d$/.test(words[index - 1] ?? '')) return `_${word}`;
    const staysSmall = index === 0 && style === 'camelCase';
    return staysSmall ? word : word.replace(/^./u, (letter) => letter.toUpperCase());
  });
  return parts.join('');
}
