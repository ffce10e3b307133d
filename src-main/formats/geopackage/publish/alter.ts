// Brings the tables of one layer to their new form. SQLite can rename and add columns; for all
// else a table is made anew and its rows are copied.
import { columnSql, createTableSql, quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { messageOf } from '../../../../src-core/model/diagnostic';
import { InputError } from '../../../../src-core/util/input-error';
import { isNumbered } from '../../../pipeline/export/numbering';
import { FILE } from '../../../pipeline/sqlite';
import { runInFile } from './actions';
import type { GeoPackageCatalog } from './catalog';
import { needsConverting, type LayerChange } from './change';
import type { TargetFile } from './file';
import { convertInto } from './live-rows';
import { placedIn } from './plan';

const ASIDE = 'ftstudio_older_';

interface Renaming {
  table: string;
  from: string;
  to: string;
}

/** Runs after the tables have their new names. */
export class Alteration {
  private readonly renamings: Renaming[] = [];
  private readonly converted: GpkgColumn[];
  /** What each older column is called after the renamings, by table and older name. */
  private readonly names = new Map<GpkgTable, Map<string, string>>();

  constructor(
    private readonly change: LayerChange,
    private readonly isRebuild: boolean,
  ) {
    const { older, newer, origins } = change;
    for (const part of older.parts) this.planRenamings(part);
    this.converted = placedIn(newer)
      .map(({ column }) => column)
      .filter((column) => {
        const origin = origins.get(column);
        if (origin) return needsConverting(origin.column, column);
        const { name, property, rules } = column;
        const isFilled =
          isNumbered(property) || (property.default !== undefined && rules.default === undefined);
        return isFilled && name !== newer.parts[0].key.name;
      });
  }

  get sql(): string[] {
    return [...this.preparing(), ...this.changing()];
  }

  async run(file: TargetFile, catalog: GeoPackageCatalog): Promise<void> {
    const { change } = this;
    const { db } = file;
    const tables = change.older.parts.map((part) => ({ ...part, name: change.nameNow(part) }));
    for (const [at, column] of this.converted.entries()) {
      const origin = change.origins.get(column);
      const table = tables[origin ? change.older.parts.indexOf(origin.part) : 0]!;
      await convertInto(`converted_${at}`, db, file.reader!, table, {
        column,
        from: origin?.column.name,
      });
    }
    for (const table of [...tables, ...change.newer.parts]) catalog.open(table);
    for (const { part, column } of change.dropped)
      catalog.renameColumn(change.nameNow(part), column.name);
    for (const { table, from, to } of this.renamings) catalog.renameColumn(table, from, to);
    runInFile(db, this.preparing());

    const kept = [...change.parts.keys()].map(({ name }) => quoteText(name)).join();
    const theirs = `${FILE}.sqlite_master WHERE type IN ('index', 'trigger') AND sql NOTNULL AND tbl_name COLLATE NOCASE IN (${kept})`;
    const extras = this.isRebuild ? file.reader!.records(['name', 'sql'], theirs) : [];
    runInFile(db, this.changing());
    for (const { name, sql } of extras) {
      try {
        runInFile(db, [sql!]);
      } catch (error) {
        throw new InputError(
          `"${name}" does not fit the new ${change.newer.name}: ${messageOf(error)}. Remove it first.`,
        );
      }
    }
    for (const { name } of tables) {
      if (!change.newer.parts.some((part) => part.name === name)) catalog.forget(name);
    }
  }

  /** A real rename, so that views, triggers and the relations of other tables follow. */
  private planRenamings(part: GpkgTable): void {
    const { newer, origins, keepsNumbers } = this.change;
    const wanted = new Map<string, string>();
    if (keepsNumbers || part.owner) wanted.set(part.key.name, newer.parts[0].key.name);
    for (const [column, origin] of origins)
      if (origin.part === part) wanted.set(origin.column.name, column.name);
    if (new Set(wanted.values()).size < wanted.size) wanted.delete(part.key.name);

    const table = this.change.nameNow(part);
    const all = [...new Set([part.key.name, ...part.columns.map(({ name }) => name)])];
    const moves = [...wanted].filter(([from, to]) => from !== to);
    const names = new Map(all.map((name) => [name, name]));
    const rename = (older: string, to: string): void => {
      this.renamings.push({ table, from: names.get(older)!, to });
      names.set(older, to);
    };
    for (const [at, name] of all.entries()) {
      const isInTheWay = moves.some(
        ([from, to]) => from !== name && to.toLowerCase() === name.toLowerCase(),
      );
      if (isInTheWay) rename(name, ASIDE + at);
    }
    for (const [from, to] of moves) rename(from, to);
    this.names.set(part, names);
  }

  private preparing(): string[] {
    return [
      ...this.change.older.parts[0].indexes.map(
        ({ name }) => `DROP INDEX IF EXISTS ${quoteName(name)}`,
      ),
      ...this.renamings.map(
        ({ table, from, to }) =>
          `ALTER TABLE ${quoteName(table)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
      ),
    ];
  }

  private changing(): string[] {
    const { older, newer, origins } = this.change;
    const [main] = newer.parts;
    if (!this.isRebuild) {
      const added = main.columns.filter((column) => !origins.has(column));
      return added.map(
        (column) => `ALTER TABLE ${quoteName(main.name)} ADD COLUMN ${columnSql(column)}`,
      );
    }
    return [
      // So that what refers to a table does not follow it aside.
      'PRAGMA legacy_alter_table = ON',
      ...older.parts.map(
        (part, at) => `ALTER TABLE ${quoteName(this.change.nameNow(part))} RENAME TO ${ASIDE}${at}`,
      ),
      'PRAGMA legacy_alter_table = OFF',
      createTableSql(main),
      // The numbers of deleted rows stay used.
      `UPDATE sqlite_sequence SET name = ${quoteText(main.name)} WHERE name = '${ASIDE}0'`,
      ...newer.parts.slice(1).map((part) => createTableSql(part)),
      ...newer.parts.map((part) => this.copying(part)),
      ...older.parts.map((_, at) => `DROP TABLE ${ASIDE}${at}`),
      ...this.converted.map((_, at) => `DROP TABLE converted_${at}`),
    ];
  }

  private copying(part: GpkgTable): string {
    const { older, newer, origins, keepsNumbers } = this.change;
    const cell = (from: GpkgTable, name: string): string =>
      `${ASIDE}${older.parts.indexOf(from)}.${quoteName(this.names.get(from)!.get(name)!)}`;
    const number = cell(older.parts[0], older.parts[0].key.name);
    const valueOf = (column: GpkgColumn): string | undefined => {
      const at = this.converted.indexOf(column);
      if (at >= 0) return `(SELECT value FROM converted_${at} WHERE id = ${number})`;
      const origin = origins.get(column);
      return origin && cell(origin.part, origin.column.name);
    };
    const { key } = part;
    const keyColumn = newer.parts[0].columns.find(({ name }) => name === key.name);
    const values = new Map([[key.name, keepsNumbers ? number : valueOf(keyColumn!)!]]);
    for (const column of part.columns) {
      const value = valueOf(column);
      if (value && column !== keyColumn) values.set(column.name, value);
    }
    const joins = older.parts
      .slice(1)
      .map((one, at) => ` LEFT JOIN ${ASIDE}${at + 1} ON ${cell(one, one.key.name)} = ${number}`);
    return (
      `INSERT INTO ${quoteName(part.name)} (${[...values.keys()].map(quoteName).join(', ')})\n` +
      `SELECT ${[...values.values()].join(', ')}\nFROM ${ASIDE}0${joins.join('')}`
    );
  }
}
