import type { Fix } from '../model/diagnostic';
import { idOf } from '../editing/lookup';
import { child, type Pointer } from '../model/pointer';
import type { Named } from '../model/project';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import { closestWord } from '../util/spelling';
import { isConvertible } from './value-type';

type Item = Named & { path: Pointer };

/** Beyond this many pairs a list was replaced rather than renamed. */
const MOST_PAIRS = 10_000;

/** For each dropped item that resembles an added one, the fix that makes them one. */
export function possibleRenames<One extends Item>(
  dropped: One[],
  added: One[],
  likeness: (older: One, newer: One, isOnlyPair: boolean) => number,
): Map<One, Fix> {
  const count = dropped.length * added.length;
  const fixes = new Map<One, Fix>();
  if (count > MOST_PAIRS) return fixes;
  const pairs = dropped
    .flatMap((older) =>
      added.map((newer) => ({ older, newer, score: likeness(older, newer, count === 1) })),
    )
    .filter(({ score }) => score > 0)
    .sort((one, other) => other.score - one.score);
  const taken = new Set<One>();
  for (const { older, newer } of pairs) {
    if (fixes.has(older) || taken.has(newer)) continue;
    taken.add(newer);
    fixes.set(older, {
      label: `Treat as renamed to ${newer.name}`,
      changes: [{ path: child(newer.path, 'id'), value: idOf(older) }],
    });
  }
  return fixes;
}

export function likenessOfProperties(
  older: ResolvedProperty,
  newer: ResolvedProperty,
  isOnlyPair: boolean,
): number {
  if (!isConvertible(older.type, newer.type)) return 0;
  const isSameType = older.type === newer.type;
  const isCalledAlike = areCalledAlike(older, newer);
  if (!isCalledAlike && !(isSameType && (isOnlyPair || older.type === 'geometry'))) return 0;
  return 2 * Number(isCalledAlike) + Number(isSameType);
}

export function likenessOfTypes(older: ResolvedType, newer: ResolvedType): number {
  const ids = new Set(older.properties.map(idOf));
  const shared = newer.properties.filter((property) => ids.has(idOf(property))).length;
  const share = shared / Math.max(ids.size, newer.properties.length, 1);
  return share > 0.5 || areCalledAlike(older, newer) ? 1 + share : 0;
}

function areCalledAlike(older: Named, newer: Named): boolean {
  const [short = '', long = ''] = [older.name, newer.name]
    .map((name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ''))
    .sort((one, other) => one.length - other.length);
  return (
    (older.title !== undefined && older.title === newer.title) ||
    (short.length > 2 && (long.includes(short) || closestWord(short, [long]) !== undefined))
  );
}
