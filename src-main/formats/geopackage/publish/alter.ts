// Brings the tables of one layer to their new form. SQLite can rename and add columns; for all
// else a table is made anew from its own, edited, statement and its rows are copied.
import {
  columnSql,
  createTableSql,
  defaultSql,
  quoteText,
} from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { quoteName } from '../../../../src-core/util/quote';
import { counted } from '../../../../src-core/util/text';
import { isNumbered } from '../../../pipeline/export/numbering';
import { FILE } from '../../../pipeline/sqlite';
import { pragma } from '../read/keys';
import { runInFile } from './actions';
import { isRewritten, type LayerChange } from './change';
import { Definition } from './definition';
import type { TargetFile } from './file';
import { convertInto } from './live-rows';
import { placedIn, type Placed } from './plan';
import type { Rehearsal } from './rehearsal';
import { ran } from './renames';

const ASIDE = 'ftstudio_older_';
const CONVERTED = 'ftstudio_converted_';

/** Comes after all renames. */
export class Alteration {
  /** The constraints and formulas that go with a dropped column. */
  readonly losses: string[] = [];
  readonly isRebuild: boolean;
  readonly sql: string[];
  private readonly definitions = new Map<GpkgTable, Definition>();
  private readonly converted: GpkgColumn[];
  /** Each counts the rows of a new table that differ from the old in what no step is about. */
  private readonly comparisons: string[] = [];
  private readonly copying: string[] = [];
  private readonly closing: string[] = [];

  /** `droppedKeys` are the unique keys that go and are part of the table's statement. */
  constructor(
    private readonly change: LayerChange,
    private readonly rehearsal: Rehearsal,
    droppedKeys: string[][],
  ) {
    const { older, newer, origins } = change;
    const [main] = newer.parts;
    for (const part of newer.parts)
      this.definitions.set(part, this.definitionOf(part, droppedKeys));
    const definition = this.definitions.get(main)!;
    this.converted = placedIn(newer)
      .filter(
        ({ part, column }) =>
          this.definitions.get(part)!.storedColumns.includes(column.name) || !origins.has(column),
      )
      .map(({ column }) => column)
      .filter((column) => {
        const origin = origins.get(column);
        if (origin) return isRewritten(origin.column, column);
        const { name, property, rules } = column;
        const isFilled =
          isNumbered(property) || (property.default !== undefined && rules.default === undefined);
        return isFilled && name !== main.key.name;
      });
    const added = change.addedTo(main);
    this.isRebuild =
      this.converted.length > 0 ||
      older.parts.length !== newer.parts.length ||
      newer.parts.some(
        (part) => !change.parts.has(part) || this.definitions.get(part)!.isChanged,
      ) ||
      added.some(
        ({ property, storage, rules }) =>
          property.required || storage === 'shape' || rules.defaultTo,
      );
    if (!this.isRebuild) {
      this.sql = ran(
        rehearsal,
        added.map((one) => `ALTER TABLE ${quoteName(main.name)} ADD COLUMN ${columnSql(one)}`),
      );
      return;
    }
    if (!definition.hasRowids && (this.converted.length > 0 || newer.parts.length > 1)) {
      throw new InputError('its values cannot be converted, as it is a table WITHOUT ROWID');
    }
    const names = older.parts.map((part) => change.nameNow(part));
    const uncopied = rehearsal.uncopied.find(({ table }) =>
      older.parts.some(({ name }) => name === table),
    );
    if (uncopied)
      throw new InputError(
        `the ${uncopied.type} ${uncopied.name} needs another program (${uncopied.reason})`,
      );
    for (const part of newer.parts.filter((one) => !this.isFresh(one))) {
      for (const column of change.addedTo(part))
        if (column.name !== part.key.name) this.definitions.get(part)!.addColumn(column);
    }
    this.planRebuild(names);
    this.sql = [...this.copying, ...this.closing];
    rehearsal.run([
      ...this.converted.map((_, at) => `CREATE TEMP TABLE ${CONVERTED}${at} (id, value)`),
      ...this.sql,
    ]);
  }

  async run(file: TargetFile): Promise<void> {
    const { change } = this;
    const { db } = file;
    const reader = file.reader!;
    if (!this.isRebuild) return runInFile(db, this.sql);
    for (const [at, column] of this.converted.entries()) {
      const origin = change.origins.get(column);
      const part = origin?.part ?? change.older.parts[0];
      const table = {
        name: change.nameNow(part),
        key: { name: change.columnNow(part, part.key.name) },
      };
      const from = origin && change.columnNow(part, origin.column.name);
      await convertInto(CONVERTED + at, db, reader, table, { column, from });
    }
    // Rows that broke a check all along are not ours to refuse.
    const faults = reader.records(['quick_check'], pragma('quick_check', change.newer.name));
    const isLax = faults.some((one) => one.quick_check?.startsWith('CHECK'));
    db.exec(`PRAGMA ignore_check_constraints = ${isLax}`);
    runInFile(db, this.copying);
    db.exec('PRAGMA ignore_check_constraints = false');
    for (const query of this.comparisons) {
      const count = Number(reader.values(query)[0]![0]);
      if (count === 0) continue;
      throw new InputError(
        `Copying ${change.newer.name} would change or lose ${counted(count, 'row')}, which no step asks for.`,
      );
    }
    runInFile(db, this.closing);
  }

  /** The table of a further geometry says nothing but what the design does. */
  private isFresh(part: GpkgTable): boolean {
    return !this.change.parts.has(part) || (part.owner !== undefined && this.change.hasNewKey);
  }

  private definitionOf(part: GpkgTable, droppedKeys: string[][]): Definition {
    const { change } = this;
    if (this.isFresh(part)) return new Definition(createTableSql(part));
    const older = change.parts.get(part)!;
    const made = this.rehearsal.objects(part.name).find(({ type }) => type === 'table')!;
    if (made.sql.startsWith('CREATE VIRTUAL')) throw new InputError('it is a virtual table');
    const definition = new Definition(made.sql);
    if (!part.owner) definition.dropRules(change.rules!.leaving);
    for (const column of part.columns) {
      const origin = change.origins.get(column);
      if (origin?.part !== older) continue;
      if (change.hasNewKey && origin.column.name === older.key.name)
        definition.setType(column.name, column.sqlType);
      definition.editColumn(origin.column, column, column.name === part.key.name);
    }
    if (!part.owner) {
      for (const columns of droppedKeys) definition.dropUniqueKey(columns);
      for (const key of change.relations.dropped) definition.dropRelation(key);
      for (const key of change.relations.altered) definition.setActions(key);
      for (const key of change.relations.added) {
        const isOfNewColumn =
          key.columns.length === 1 &&
          change.addedTo(part).some(({ name }) => name === key.columns[0]);
        if (!isOfNewColumn) definition.addRelation(key);
      }
      for (const check of change.rules!.added) definition.addRule(check);
      if (change.hasNewKey) definition.setKey(part.key.name);
    }
    for (const name of change.leaving(older)) this.losses.push(...definition.dropColumn(name));
    return definition;
  }

  private planRebuild(names: string[]): void {
    const { newer } = this.change;
    const kept = newer.parts.flatMap((part) =>
      this.change.parts.has(part) ? this.rehearsal.objects(part.name) : [],
    );
    const keptSequence = `UPDATE sqlite_sequence SET name = ${quoteText(newer.name)} WHERE name = '${ASIDE}0'`;
    this.copying.push(
      // So that what refers to a table does not follow it aside.
      'PRAGMA legacy_alter_table = ON',
      ...names.map((name, at) => `ALTER TABLE ${quoteName(name)} RENAME TO ${ASIDE}${at}`),
      'PRAGMA legacy_alter_table = OFF',
      ...[...this.definitions.values()].map(({ sql }) => sql),
      // The numbers of deleted rows stay used.
      ...(this.definitions.get(newer.parts[0])!.countsOn ? [keptSequence] : []),
      ...newer.parts.map((part) => this.copyOf(part)),
    );
    this.closing.push(
      ...names.map((_, at) => `DROP TABLE ${ASIDE}${at}`),
      ...this.converted.map((_, at) => `DROP TABLE ${CONVERTED}${at}`),
      ...kept.flatMap(({ type, sql }) => (type === 'table' ? [] : sql)),
    );
  }

  private copyOf(part: GpkgTable): string {
    const { change } = this;
    const { older, newer, origins } = change;
    const definition = this.definitions.get(part)!;
    const cell = (from: GpkgTable, name: string): string =>
      `${ASIDE}${older.parts.indexOf(from)}.${quoteName(change.columnNow(from, name))}`;
    const number = cell(older.parts[0], older.parts[0].key.name);
    const untouched: string[] = [];
    const valueOf = (column: GpkgColumn): string | undefined => {
      const at = this.converted.indexOf(column);
      if (at >= 0) return `(SELECT value FROM ${CONVERTED}${at} WHERE id = ${number})`;
      const origin = origins.get(column);
      if (!origin) return undefined;
      const value = cell(origin.part, origin.column.name);
      if (fillsGaps(origin, column))
        return `coalesce(${value}, ${defaultSql(column).replace(' DEFAULT ', '')})`;
      return value;
    };
    const keyColumn = newer.parts[0].columns.find(({ name }) => name === part.key.name);
    const key = change.keepsNumbers ? number : valueOf(keyColumn!)!;
    const values = new Map(definition.hasRowids ? [[part.key.name, key]] : []);
    for (const column of part.columns) {
      const value =
        column !== keyColumn && definition.storedColumns.includes(column.name) && valueOf(column);
      if (!value) continue;
      values.set(column.name, value);
      if (!value.startsWith(ASIDE)) continue;
      const own = `new.${quoteName(column.name)}`;
      untouched.push(`${own} IS ${value} COLLATE BINARY`);
      if (origins.get(column)!.column.sqlType === column.sqlType)
        untouched.push(`typeof(${own}) = typeof(${value})`);
    }

    const joins = older.parts
      .slice(1)
      .map((one, at) => ` LEFT JOIN ${ASIDE}${at + 1} ON ${cell(one, one.key.name)} = ${number}`);
    const rows = `${ASIDE}0${joins.join('')}`;
    const table = quoteName(part.name);
    // A CASE, since SQLite limits how deeply ANDs nest.
    const isSame = `CASE ${untouched.map((test) => `WHEN NOT (${test}) THEN 0`).join(' ')} WHEN 1 THEN 1 END`;
    const sameRow = definition.hasRowids
      ? `new.${quoteName(part.key.name)} = ${key}`
      : untouched.join(' AND ') || 'true';
    this.comparisons.push(
      `SELECT count(*) FROM ${rows} WHERE NOT EXISTS (SELECT 1 FROM ${FILE}.${table} AS new WHERE ${sameRow} AND ${isSame})`,
    );
    const names = [...values.keys()].map(quoteName).join(', ');
    return `INSERT OR ABORT INTO ${table} (${names})\nSELECT ${[...values.values()].join(', ')}\nFROM ${rows}`;
  }
}

/** A column that becomes required gets its default where it has no value. */
function fillsGaps({ column: before }: Placed, after: GpkgColumn): boolean {
  return after.property.required && !before.property.required && defaultSql(after) !== '';
}
