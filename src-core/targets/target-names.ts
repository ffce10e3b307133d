// The names that a user chose for one format, in `targetNames`.
import { child, type Pointer } from '../model/pointer';
import type { DiagnosticList } from '../model/diagnostic-list';
import type { NameScope } from './name-scope';

export interface Nameable {
  name: string;
  path: Pointer;
  targetNames?: Record<string, string>;
}

export function chosenName({ targetNames }: Nameable, targetId: string): string | undefined {
  return targetNames?.[targetId] || undefined;
}

/**
 * A distinct name for each of the items that stand side by side; chosen names have first pick.
 * `spell` makes a name legal, and must leave the letter case of a chosen one alone.
 */
export function claimTargetNames(
  items: readonly Nameable[],
  targetId: string,
  scope: NameScope,
  spell: (name: string, isChosen: boolean) => string = (name) => name,
): string[] {
  return scope.claimAll(
    items.map((item) => {
      const chosen = chosenName(item, targetId);
      const name = chosen ?? item.name;
      const isChosen = chosen !== undefined;
      return { name, wanted: spell(name, isChosen), isChosen };
    }),
  );
}

/** Warns when an item did not get the name it asked for. `why` continues after "because". */
export function reportTargetName(
  item: Nameable,
  targetName: string,
  targetId: string,
  findings: DiagnosticList,
  why: (asked: string, isChosen: boolean) => string = () => 'that name is taken',
): void {
  const chosen = chosenName(item, targetId);
  if (targetName === (chosen ?? item.name)) return;
  if (chosen === undefined) {
    findings.renamed(item.path, item.name, targetName, why(item.name, false));
    return;
  }
  const message =
    `"${chosen}", the name chosen for ${item.name}, becomes "${targetName}" in ` +
    `${findings.format}, because ${why(chosen, true)}. Choose another.`;
  findings.add('warning', 'renamed', child(child(item.path, 'targetNames'), targetId), message);
}
