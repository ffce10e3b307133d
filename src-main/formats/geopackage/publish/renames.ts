// Renames tables and columns. SQLite rewrites the views, triggers, checks, indexes and foreign keys
// that use them; the objects that GeoPackage names after them are renamed here.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import { isUpkeepTrigger } from '../read/describe';
import { isSameName, printed, tokensOf, unquoted, wordOf, type Token } from '../read/table-sql';
import { dropSql, isNamed, type Rehearsal, type SchemaObject } from './rehearsal';

const PROBE = 'ftstudio_probe';

export interface Renaming {
  from: string;
  to: string;
}

/** In an order that works: one whose name is wanted, be it in other letter case, steps aside first. */
export function inOrder<Move extends Renaming>(moves: Move[]): Move[] {
  const aside: Move[] = [];
  const onward = moves.map((move, at) => {
    if (!moves.some(({ to }) => isSameName(to, move.from))) return move;
    aside.push({ ...move, to: `ftstudio_renamed_${at}` });
    return { ...move, from: aside.at(-1)!.to };
  });
  return [...aside, ...onward];
}

export function spatialIndexName(table: string, column: string): string {
  return `rtree_${table}_${column}`;
}

/** These functions run their statements on the rehearsal, and return them. */
export function renameTable(
  rehearsal: Rehearsal,
  { from, to }: Renaming,
  shape?: string,
): string[] {
  const sql = ran(rehearsal, renameTableSql({ from, to }));
  const counters = rehearsal
    .objects(to)
    .filter(({ name }) => isUpkeepTrigger(name) && !name.startsWith('rtree_'));
  const counting = counters.flatMap((trigger) => {
    const name = trigger.name.replace(/(?<=_feature_count_)[^]*/, () => to);
    const text = replaced(trigger, name, (token) =>
      token.text.startsWith("'") && isSameName(unquoted(token), from) ? quoteText(to) : undefined,
    );
    return [dropSql(trigger), text];
  });
  sql.push(...ran(rehearsal, counting));
  if (shape === undefined) return sql;
  const index = { from: spatialIndexName(from, shape), to: spatialIndexName(to, shape) };
  return [...sql, ...renameSpatialIndex(rehearsal, to, index)];
}

export function renameColumn(
  rehearsal: Rehearsal,
  table: string,
  { from, to }: Renaming,
): string[] {
  const sql = ran(rehearsal, renameColumnSql(table, from, to));
  const index = { from: spatialIndexName(table, from), to: spatialIndexName(table, to) };
  return [...sql, ...renameSpatialIndex(rehearsal, table, index)];
}

/** What uses a column, with `mark` for that column in its SQL. */
export function dependantsOf(
  rehearsal: Rehearsal,
  table: string,
  column: string,
): { objects: SchemaObject[]; mark: string } {
  const objects = rehearsal
    .objectsAfter(renameColumnSql(table, column, PROBE))
    .filter(({ name, sql }) => sql.includes(PROBE) && !isUpkeepTrigger(name));
  return { objects, mark: PROBE };
}

/**
 * Lists the columns of each view that passes one of these on by name, so that it still gives that
 * name afterwards. A view of "*" is meant to follow its table.
 */
export function keepViewColumns(rehearsal: Rehearsal, table: string, columns: string[]): string[] {
  const views = rehearsal.objects().filter(({ type }) => type === 'view');
  return views.flatMap((view) => {
    const tokens = tokensOf(view.sql);
    const has = (name: string): boolean =>
      tokens.some((token) => isSameName(unquoted(token), name));
    const hasStar = tokens.some(
      ({ text }, at) =>
        text === '*' && /^(?:[,.]|SELECT|DISTINCT|ALL)$/i.test(tokens[at - 1]!.text),
    );
    if (hasStar || wordOf(tokens[3]) !== 'AS' || !has(table) || !columns.some(has)) return [];
    const names = rehearsal.columnsOf(view.name);
    if (!names.some((name) => columns.some((column) => isSameName(name, column)))) return [];
    tokens[2]!.text += ` (${names.map(quoteName).join(', ')})`;
    const triggers = rehearsal.objects(view.name).filter(({ type }) => type === 'trigger');
    return ran(rehearsal, [dropSql(view), printed(tokens), ...triggers.map(({ sql }) => sql)]);
  });
}

export function ran(rehearsal: Rehearsal, statements: string[]): string[] {
  rehearsal.run(statements);
  return statements;
}

function renameColumnSql(table: string, from: string, to: string): string[] {
  return lenient(
    `ALTER TABLE ${quoteName(table)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
  );
}

function renameTableSql({ from, to }: Renaming): string[] {
  return lenient(`ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`);
}

/**
 * Otherwise any broken view stops a rename. Those that it breaks are found afterwards.
 * https://www.sqlite.org/lang_altertable.html#errorchk
 */
function lenient(sql: string): string[] {
  return ['PRAGMA writable_schema = ON', sql, 'PRAGMA writable_schema = OFF'];
}

function renameSpatialIndex(rehearsal: Rehearsal, table: string, { from, to }: Renaming): string[] {
  if (!rehearsal.reader.has(from)) return [];
  const sql = ran(rehearsal, renameTableSql({ from, to }));
  const triggers = rehearsal
    .objects(table)
    .filter(({ name }) => isNamed(`${from}_`)({ name: name.slice(0, from.length + 1) }));
  const renaming = triggers.flatMap((one) => [
    dropSql(one),
    replaced(one, to + one.name.slice(from.length)),
  ]);
  return [...sql, ...ran(rehearsal, renaming)];
}

/** The SQL of a trigger under another name. */
function replaced(
  { sql }: SchemaObject,
  name: string,
  textOf?: (token: Token) => string | undefined,
): string {
  return printed(
    tokensOf(sql).map((token, at) => ({
      ...token,
      text: at === 2 ? quoteName(name) : (textOf?.(token) ?? token.text),
    })),
  );
}
