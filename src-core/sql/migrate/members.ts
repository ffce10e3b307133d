// The members of a nested value that is stored as JSON. No step rewrites the JSON in the rows.
import { changesOf } from '../../compare/property';
import type { Diagnostic } from '../../model/diagnostic';
import { idOf } from '../../editing/lookup';
import type { ResolvedProperty } from '../../model/resolve';

/** For a column that has rows: a rename is refused, and other changes are told. */
export function strandedMembers(
  older: ResolvedProperty,
  newer: ResolvedProperty,
  label = newer.name,
): Diagnostic[] {
  if (!older.properties || !newer.properties) return [];
  const successors = new Map(newer.properties.map((member) => [idOf(member), member]));
  const unchecked = (what: string): Diagnostic => ({
    code: 'json-not-migrated',
    severity: 'warning',
    message: `${label} is stored as JSON, which stays as it is in the rows that are there, though ${what}.`,
    path: newer.path,
  });
  return older.properties.flatMap((before): Diagnostic[] => {
    const after = successors.get(idOf(before));
    if (!after) return [unchecked(`${before.name} is removed`)];
    if (after.name !== before.name) {
      const message =
        `${label} is stored as JSON, in which ${before.name} cannot be renamed to ${after.name}. ` +
        'Keep the old name, or replace the rows.';
      return [{ code: 'cannot-migrate', severity: 'error', message, path: after.path }];
    }
    const risky = changesOf(before, after).filter(({ risk }) => risk !== 'safe');
    return [
      ...risky.map(({ says }) => unchecked(`${after.name} ${says}`)),
      ...strandedMembers(before, after, `${label}.${after.name}`),
    ];
  });
}
