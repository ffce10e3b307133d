// Renames in an order that works, also where names are swapped.
import type { SqlColumn, ForeignKey, Key, SqlTable } from '../plan/plan';
import { OBJECT_WORDS, storedKind } from './keys';
import type { Touch } from './migration';
import type { Changes, Relations } from './relations';
import type { Steps } from './steps';
import type { Alter, ObjectKind } from './syntax';
import type { TableChange } from './table-change';

interface Rename {
  table: SqlTable;
  touches?: Touch;
  what: string;
  from: string;
  to: string;
  write(alter: Alter, from: string, to: string): string[];
}

/** Tables, keys, indexes and sequences draw their names from one stock. */
export function renameObjects(
  changes: Changes,
  relations: Relations,
  keepsName: (item: Key | ForeignKey | SqlColumn, name: string) => boolean,
  steps: Steps,
): void {
  const { dialect } = steps.syntax;
  const tables: Rename[] = [];
  const objects: Rename[] = [];
  for (const [{ older, newer, kept }, keys] of changes) {
    let tableName = older.name;
    tables.push({
      table: newer,
      touches: { kind: 'rename', table: older.name, to: newer.name },
      what: `table ${older.name}`,
      from: older.name,
      to: newer.name,
      write: (alter, from, to) => alter.renameTable(from, (tableName = to), older),
    });
    const add = (
      kind: ObjectKind,
      item: Key | ForeignKey | SqlColumn,
      from = '',
      to = '',
    ): void => {
      if (!from || !to || keepsName(item, from)) return;
      const write: Rename['write'] = (alter, ...names) => {
        steps.noteRename(...names);
        return alter.rename(kind, tableName, ...names);
      };
      objects.push({ table: newer, what: `${OBJECT_WORDS[kind]} ${from}`, from, to, write });
    };
    for (const [after, before] of keys.kept) {
      add(storedKind(before, dialect), before.key, before.key.name, after.key.name);
    }
    for (const after of newer.foreignKeys) {
      const before = relations.kept.get(after);
      if (before) add('relation', before, before.name, after.name);
    }
    for (const { older: before, newer: after } of kept.values()) {
      add('sequence', before, before.sequence, after.sequence);
    }
  }
  renameAll([...tables, ...objects], new Set(tables), undefined, steps);
}

export function renameColumns({ older: was, newer: table, kept }: TableChange, steps: Steps): void {
  const renames = [...kept.values()].map(({ older, newer }): Rename => ({
    table,
    touches: { kind: 'rename', table: was.name, column: older.name, to: newer.name },
    what: `column ${table.name}.${older.name}`,
    from: older.name,
    to: newer.name,
    write: (alter, from, to) => alter.renameColumn(table.name, from, to, older),
  }));
  renameAll(renames, new Set(renames), table.name, steps);
}

/** One that holds a name that is wanted steps aside first. Those that `hasId` are recorded. */
function renameAll(
  all: Rename[],
  hasId: Set<Rename>,
  table: string | undefined,
  steps: Steps,
): void {
  const renames = all.filter(({ from, to }) => from !== to);
  const wanted = new Set(renames.map(({ to }) => to.toLowerCase()));
  const move = (rename: Rename, from: string, to: string, message: string): void =>
    steps.alter(rename.table, message, (alter) => rename.write(alter, from, to), {
      renames: hasId.has(rename) ? { table, from, to } : undefined,
      touches: to === rename.to ? rename.touches : undefined,
    });

  const places = renames.map((rename, index) => {
    const { what, from } = rename;
    if (!steps.syntax.alter || !wanted.has(from.toLowerCase())) return from;
    const aside = `ftstudio_aside_${index}`;
    move(rename, from, aside, `Sets the ${what} aside, as its name is needed.`);
    return aside;
  });
  for (const [index, rename] of renames.entries()) {
    const { what, to } = rename;
    move(rename, places[index]!, to, `Renames the ${what} to ${to}.`);
  }
}
