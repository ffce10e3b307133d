import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import type { RowsToLoad } from './rows-to-load';

/**
 * Updates the rows of `target` that `stage` has by key, and inserts the others. An upsert will not
 * do: it checks the new row first, and MySQL's goes by any unique key. `ownRows` names the target
 * without the tables that inherit from it.
 */
export function mergeStatements(
  { columns, key, updated }: RowsToLoad,
  target: string,
  stage: string,
  quote: (name: string) => string,
  updateForm: 'from' | 'join' = 'from',
  { ownRows = target, insertOption = '' } = {},
): string[] {
  const each = (some: SqlColumn[], print: (name: string) => string): string =>
    some.map(({ name }) => print(quote(name))).join(', ');
  const insert = `INSERT INTO ${target} (${each(columns, String)}) ${insertOption}
    SELECT ${each(columns, (name) => `incoming.${name}`)} FROM ${stage} AS incoming`;
  if (key.length === 0) return [insert];

  const sameKey = sameKeyCondition(key, quote);
  const update =
    updateForm === 'from'
      ? `UPDATE ${ownRows} AS live SET ${each(updated, (name) => `${name} = incoming.${name}`)}
         FROM ${stage} AS incoming WHERE ${sameKey}`
      : `UPDATE ${target} AS live JOIN ${stage} AS incoming ON ${sameKey}
         SET ${each(updated, (name) => `live.${name} = incoming.${name}`)}`;
  return [
    ...(updated.length > 0 ? [update] : []),
    `${insert} WHERE NOT EXISTS (SELECT 1 FROM ${ownRows} AS live WHERE ${sameKey})`,
  ];
}

/** Pairs the rows of the tables that are called `live` and `incoming`. */
export function sameKeyCondition(key: SqlColumn[], quote: (name: string) => string): string {
  return key.map(({ name }) => `live.${quote(name)} = incoming.${quote(name)}`).join(' AND ');
}
