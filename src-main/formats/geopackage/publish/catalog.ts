// Keeps what a GeoPackage says about a table true while the table changes.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import { withColumnRenamed } from '../../../pipeline/publish/stored-styles';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { prepareFile } from '../write/catalog';
import { Boxes, createSpatialIndex, refillSpatialIndex, setExtent } from '../write/rtree';
import { DATA_COLUMNS } from '../write/tables';
import { runInFile } from './actions';
import type { TargetFile } from './file';
import { RECORDS } from './record';
import { dropSql, objectsIn, type SchemaObject } from './rehearsal';
import { spatialIndexName, type Renaming } from './renames';
import { storedShapes } from './stored-shapes';

const COLUMN_ENTRIES = [
  DATA_COLUMNS,
  'gpkg_geometry_columns',
  'gpkg_extensions',
  'gpkg_metadata_reference',
];
const TABLE_ENTRIES = [...COLUMN_ENTRIES, 'gpkg_contents', 'gpkg_ogr_contents', RECORDS];

export interface StoredStyle {
  id?: string;
  styleName?: string;
  styleQML?: string;
  styleSLD?: string;
}

export function stylesOf(file: SqliteFile, table: string): StoredStyle[] {
  if (!file.has(STYLES_TABLE)) return [];
  const rows = `(SELECT rowid AS id, styleName, styleQML, styleSLD FROM ${FILE}.${STYLES_TABLE} WHERE f_table_name = ${sameAs(table)})`;
  return file.records(['id', 'styleName', 'styleQML', 'styleSLD'], rows);
}

export class GeoPackageCatalog {
  readonly now = new Date().toISOString();
  /** The newer names of the tables whose form or rows changed. */
  readonly changed = new Set<string>();
  /** Of those, the tables whose shapes changed, and whether each needs a spatial index made. */
  private readonly reshaped = new Map<string, boolean>();

  constructor(private readonly file: TargetFile) {}

  /** `finish` brings its extent, and any spatial index, up to date. */
  noteShapes(table: string, needsIndex = false): void {
    this.changed.add(table);
    this.reshaped.set(table, needsIndex || this.reshaped.get(table) === true);
  }

  /** The triggers of a spatial index need functions that libsql lacks. */
  async withoutIndexTriggers<Result>(
    tables: GpkgTable[],
    work: () => Result | Promise<Result>,
  ): Promise<Result> {
    const triggers = tables.flatMap(({ name }) => indexTriggersOf(this.reader, name));
    runInFile(this.file.db, triggers.map(dropSql));
    const result = await work();
    runInFile(
      this.file.db,
      triggers.map(({ sql }) => sql),
    );
    return result;
  }

  renameTable({ from, to }: Renaming): void {
    const rename = (table: string, column: string, also = 'true'): void =>
      this.run(
        table,
        `UPDATE $ SET ${column} = ${quoteText(to)} WHERE ${column} = ${sameAs(from)} AND ${also}`,
      );
    const isFree = `NOT EXISTS (SELECT 1 FROM ${FILE}.gpkg_contents WHERE identifier = ${quoteText(to)})`;
    rename('gpkg_contents', 'identifier', `identifier = table_name AND ${isFree}`);
    for (const table of TABLE_ENTRIES) rename(table, 'table_name');
    for (const role of ['base', 'related', 'mapping'])
      rename('gpkgext_relations', `${role}_table_name`);
    rename(STYLES_TABLE, 'styleName', 'styleName = f_table_name');
    rename(STYLES_TABLE, 'f_table_name');
  }

  renameColumn(table: string, { from, to }: Renaming): void {
    const rename = (entries: string, owner: string, column: string): void =>
      this.run(
        entries,
        `UPDATE $ SET ${column} = ${quoteText(to)} WHERE ${owner} = ${sameAs(table)} AND ${column} = ${sameAs(from)}`,
      );
    for (const entries of COLUMN_ENTRIES) rename(entries, 'table_name', 'column_name');
    for (const role of ['base', 'related'])
      rename('gpkgext_relations', `${role}_table_name`, `${role}_primary_column`);
  }

  renameInStyles(table: string, { from, to }: Renaming): void {
    for (const { id, styleQML, styleSLD } of stylesOf(this.reader, table)) {
      for (const [column, style] of Object.entries({ styleQML, styleSLD })) {
        const next = style && withColumnRenamed(style, from, to);
        if (next !== style)
          this.file.db
            .prepare(`UPDATE ${FILE}.${STYLES_TABLE} SET ${column} = ? WHERE rowid = ${id}`)
            .run([next]);
      }
    }
  }

  forgetColumn(table: string, column: string): void {
    for (const entries of COLUMN_ENTRIES)
      this.remove(entries, table, `column_name = ${sameAs(column)}`);
  }

  forget(table: string): void {
    for (const entries of TABLE_ENTRIES) this.remove(entries, table);
    this.run(STYLES_TABLE, `DELETE FROM $ WHERE f_table_name = ${sameAs(table)}`);
  }

  /** Gives the tables that changed their spatial index, extent and time of change. */
  finish(tables: GpkgTable[]): void {
    for (const table of tables.filter(({ name }) => this.changed.has(name))) {
      if (table.shape && this.reshaped.has(table.name)) this.indexShapes(table);
      this.run(
        'gpkg_contents',
        `UPDATE $ SET last_change = '${this.now}' WHERE table_name = ${sameAs(table.name)}`,
      );
    }
  }

  remove(entries: string, table: string, also = 'true'): void {
    this.run(entries, `DELETE FROM $ WHERE table_name = ${sameAs(table)} AND ${also}`);
  }

  /** Only if the file has that table, for which the first $ stands. */
  run(table: string, sql: string): void {
    if (this.reader.has(table)) this.file.db.exec(sql.replace('$', `${FILE}.${table}`));
  }

  private get reader(): SqliteFile {
    return this.file.reader!;
  }

  private indexShapes(table: GpkgTable): void {
    const { db } = this.file;
    const boxes = new Boxes();
    for (const { key, box } of storedShapes(this.reader, table, table.shape!.name)) {
      if (box[0] <= box[2]) boxes.add(key, box[0], box[2], box[1], box[3]);
    }
    if (this.reader.has(spatialIndexName(table.name, table.shape!.name)))
      return refillSpatialIndex(db, table, boxes);
    if (!this.reshaped.get(table.name)) return setExtent(db, table, boxes);
    prepareFile(db);
    createSpatialIndex(db, table, boxes);
  }
}

export function indexTriggersOf(file: SqliteFile, table: string): SchemaObject[] {
  return objectsIn(file, table).filter(
    ({ type, name }) => type === 'trigger' && /^rtree_/i.test(name),
  );
}

export function sameAs(name: string): string {
  return `${quoteText(name)} COLLATE NOCASE`;
}
