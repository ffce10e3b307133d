// Keeps what a GeoPackage says about a table true while the table changes.
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import { emptyBounds, extendBounds } from '../../../../src-core/geometry/bounds';
import { WkbReader } from '../../../../src-core/geometry/wkb-writer';
import type { Project } from '../../../../src-core/model/project';
import { firstValue } from '../write/catalog';
import { Boxes, createSpatialIndex, dropSpatialIndex } from '../write/rtree';
import { saveStyle } from '../write/styles';
import { registerTable } from '../write/tables';
import { fetchCells } from '../read/cells';
import { ENVELOPE_BYTES } from '../read/columns';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import { RECORDS } from './existing';
import type { TargetFile } from './file';

const OWN_ENTRIES = ['gpkg_data_columns', 'gpkg_geometry_columns', 'gpkg_contents'];
const OTHER_ENTRIES = ['gpkg_extensions', 'gpkg_metadata_reference', RECORDS];
const DOMAINS = 'gpkg_data_column_constraints';
const ROWS_AT_ONCE = 5000;

export class GeoPackageCatalog {
  /** The tables whose spatial index is gone until `finish`. */
  private readonly opened = new Set<string>();
  private readonly changed = new Date().toISOString();

  constructor(private readonly file: TargetFile) {}

  /** Comes before any change to a table or its rows. */
  open(table: GpkgTable): void {
    this.opened.add(table.name);
    if (table.shape) dropSpatialIndex(this.file.db, table);
    this.remove('gpkg_extensions', table.name, "extension_name = 'gpkg_rtree_index'");
    // Without its cached count, GDAL counts the rows.
    this.remove('gpkg_ogr_contents', table.name);
    for (const event of ['insert', 'delete']) {
      const trigger = quoteName(`trigger_${event}_feature_count_${table.name}`);
      this.file.db.exec(`DROP TRIGGER IF EXISTS ${FILE}.${trigger}`);
    }
  }

  renameTable(from: string, to: string): void {
    this.opened.add(to);
    const rename = (table: string, column: string, also = 'true'): void =>
      this.run(
        table,
        `UPDATE $ SET ${column} = ${quoteText(to)} WHERE ${column} = ${sameAs(from)} AND ${also}`,
      );
    for (const table of [...OWN_ENTRIES, ...OTHER_ENTRIES]) rename(table, 'table_name');
    for (const role of ['base', 'related', 'mapping'])
      rename('gpkgext_relations', `${role}_table_name`);
    rename(STYLES_TABLE, 'styleName', 'styleName = f_table_name');
    rename(STYLES_TABLE, 'f_table_name');
  }

  /** Without `to`, the column is dropped. */
  renameColumn(table: string, from: string, to?: string): void {
    const named = `column_name = ${sameAs(from)}`;
    for (const entries of ['gpkg_extensions', 'gpkg_metadata_reference']) {
      if (to === undefined) this.remove(entries, table, named);
      else
        this.run(
          entries,
          `UPDATE $ SET column_name = ${quoteText(to)} WHERE table_name = ${sameAs(table)} AND ${named}`,
        );
    }
  }

  forget(table: string): void {
    for (const entries of [...OWN_ENTRIES, ...OTHER_ENTRIES]) this.remove(entries, table);
    this.run(STYLES_TABLE, `DELETE FROM $ WHERE f_table_name = ${sameAs(table)}`);
  }

  /** Enters the table anew, with its titles, domains and style. `own` are all that are published. */
  describe(
    table: GpkgTable,
    project: Project,
    baseDir: string,
    own: string[],
    hadStyle: boolean,
  ): void {
    const { db } = this.file;
    const { name, shape } = table;
    const ofTable = `table_name = ${sameAs(name)}`;
    const extent = db
      .prepare(`SELECT min_x, min_y, max_x, max_y FROM ${FILE}.gpkg_contents WHERE ${ofTable}`)
      .raw()
      .all()[0] as (number | null)[] | undefined;
    const usedBy = (tables: string): string =>
      `SELECT constraint_name FROM ${FILE}.gpkg_data_columns WHERE constraint_name NOTNULL AND ${tables}`;
    this.run(
      DOMAINS,
      `DELETE FROM $ WHERE constraint_name IN (${usedBy(ofTable)} EXCEPT ${usedBy(`NOT ${ofTable}`)})`,
    );
    for (const entries of OWN_ENTRIES) this.remove(entries, name);

    // A domain of that name may serve a table that is not ours to change.
    const others = usedBy(`table_name NOT IN (${own.map(quoteText).join()})`);
    const isTaken = (domain?: string): boolean =>
      domain !== undefined &&
      this.reader.has(DOMAINS) &&
      Boolean(firstValue(db, `SELECT ${quoteText(domain)} IN (${others})`));
    const columns = table.columns.map((one) =>
      isTaken(one.domain) ? { ...one, domain: `${one.domain}_${name}` } : one,
    );
    registerTable(db, { ...table, columns }, this.changed);
    if (extent && shape) {
      const sides = 'min_x = ?, min_y = ?, max_x = ?, max_y = ?';
      db.prepare(`UPDATE ${FILE}.gpkg_contents SET ${sides} WHERE ${ofTable}`).run(extent);
    }
    const styles = `f_table_name = ${sameAs(name)}`;
    if (hadStyle)
      this.run(STYLES_TABLE, `DELETE FROM $ WHERE ${styles} AND styleName = f_table_name`);
    this.run(
      STYLES_TABLE,
      `UPDATE $ SET f_geometry_column = ${quoteText(shape?.name ?? '')} WHERE ${styles}`,
    );
    saveStyle(db, project, table, this.changed, baseDir);
  }

  /** Gives the tables that changed their spatial index, extent and time of change. Returns their names. */
  finish(tables: GpkgTable[]): string[] {
    const changed = tables.filter(({ name }) => this.opened.has(name));
    for (const table of changed) {
      if (table.shape) createSpatialIndex(this.file.db, table, boxesOf(this.reader, table));
      this.run(
        'gpkg_contents',
        `UPDATE $ SET last_change = '${this.changed}' WHERE table_name = ${sameAs(table.name)}`,
      );
    }
    return changed.map(({ name }) => name);
  }

  private get reader(): SqliteFile {
    return this.file.reader!;
  }

  private remove(entries: string, table: string, also = 'true'): void {
    this.run(entries, `DELETE FROM $ WHERE table_name = ${sameAs(table)} AND ${also}`);
  }

  /** Only if the file has that table, for which the first $ stands. */
  private run(table: string, sql: string): void {
    if (this.reader.has(table)) this.file.db.exec(sql.replace('$', `${FILE}.${table}`));
  }
}

function sameAs(name: string): string {
  return `${quoteText(name)} COLLATE NOCASE`;
}

/** Where the WKB starts in a GeoPackage's geometry. */
export function wkbStart(bytes: Uint8Array, start = 0): number {
  return start + 8 + (ENVELOPE_BYTES[(bytes[start + 3]! >> 1) & 7] ?? 0);
}

function boxesOf(file: SqliteFile, { name, key, shape }: GpkgTable): Boxes {
  const boxes = new Boxes();
  const reader = new WkbReader();
  const id = quoteName(key.name);
  for (let after = 'true'; ;) {
    const rows = `${FILE}.${quoteName(name)} WHERE ${after} ORDER BY ${id} LIMIT ${ROWS_AT_ONCE}`;
    const count = Number(file.values(`SELECT count(*) FROM (SELECT 1 FROM ${rows})`)[0]![0]);
    if (count === 0) return boxes;
    const [keys, shapes] = fetchCells(file, [key.name, shape!.name], rows, count);
    const keyAt = (index: number): number | bigint =>
      keys!.huge.get(index) ?? keys!.numbers[index]!;
    const { bytes, offsets } = shapes!;
    for (let index = 0; index < count; index++) {
      reader.clear();
      reader.add(bytes, wkbStart(bytes, offsets[index]), offsets[index + 1]);
      const box = emptyBounds();
      extendBounds(box, reader.builder.xy, 0, reader.builder.pointCount);
      if (box[0] <= box[2]) boxes.add(keyAt(index), box[0], box[2], box[1], box[3]);
    }
    after = `${id} > ${keyAt(count - 1)}`;
  }
}
