import type { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { chosenName, reportTargetName, type Nameable } from '../../targets/target-names';
import type { Dialect } from '../syntax/dialect';

export interface Context {
  dialect: Dialect;
  findings: DiagnosticList;
  keepNames: boolean;
  /** Tables, indexes, keys and sequences all draw from this one. */
  objects: NameScope;
}

export function newScope(reserved: readonly string[], dialect: Dialect): NameScope {
  return new NameScope(reserved, dialect.limits.nameBytes, dialect.ignoresCase);
}

export function inUsualCase(name: string, { letterCase }: Dialect): string {
  return letterCase === 'lower' ? name.toLowerCase() : name.toUpperCase();
}

/** The name that an item would get if it were free and short enough. */
export function wantedName(
  name: string,
  { dialect, keepNames }: Context,
  isChosen = false,
): string {
  let legal = name;
  if (!/^\w+$/.test(name)) {
    legal = name.replace(/[\p{Cc}\p{Cs}]/gu, '_') || '_';
    if (dialect.illegalInNames) legal = legal.replace(dialect.illegalInNames, '_');
  }
  return keepNames || isChosen ? legal : inUsualCase(legal, dialect);
}

export function wantedTableName(name: string, context: Context, isChosen = false): string {
  const { dialect } = context;
  const wanted = wantedName(name, context, isChosen);
  return dialect.systemPrefix?.test(wanted) ? inUsualCase('t_', dialect) + wanted : wanted;
}

/** A free name for a key, check or the like. */
export function derivedName(
  stem: string,
  ending: string,
  { dialect, objects }: Pick<Context, 'dialect' | 'objects'>,
): string {
  return objects.claimDerived(stem, inUsualCase(ending, dialect));
}

/** Warns of a new name, unless it differs only by the letter case that was asked for. */
export function reportName(
  item: Nameable,
  targetName: string,
  reserved: readonly string[],
  context: Context,
): void {
  const { objects, dialect, findings } = context;
  if (targetName === item.name && !item.targetNames) return;
  if (!chosenName(item, dialect.id) && targetName === inUsualCase(item.name, dialect)) return;
  reportTargetName(item, targetName, dialect.id, findings, (asked, isChosen) => {
    const wanted = wantedName(asked, context, isChosen);
    if (wanted === targetName) return 'a name cannot hold some of its characters';
    if (!objects.fits(wanted)) return `a name has at most ${dialect.limits.nameBytes} bytes`;
    const isReserved = reserved.includes(wanted) || !targetName.startsWith(wanted.slice(0, 3));
    return isReserved ? 'the database keeps that name for itself' : 'that name is taken';
  });
}
