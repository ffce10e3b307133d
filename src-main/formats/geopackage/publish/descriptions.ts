// Writes those titles, domains and geometry entries of a layer that the design changes.
import { crsOf } from '../../../../src-core/compare/value-type';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import { freeName } from '../../../../src-core/util/text';
import { FILE } from '../../../pipeline/sqlite';
import { isSameName, tokensOf, unquoted } from '../read/table-sql';
import { firstValue, prepareFile, srsIdOf, type Cell } from '../write/catalog';
import {
  addContents,
  DATA_COLUMNS,
  DOMAINS,
  ensureSchemaTables,
  freeAlias,
  freeIdentifier,
  isJson,
  registerShape,
  replaceDomain,
} from '../write/tables';
import { sameAs, type GeoPackageCatalog } from './catalog';
import { needsConverting, type LayerChange } from './change';
import type { TargetFile } from './file';
import { placedIn, type Layer } from './plan';
import { objectsIn } from './rehearsal';

export class Descriptions {
  /** The columns whose domain changes in this publish, as `placeOf` gives them. */
  private readonly redomained = new Set<string>();
  /** The contents of the domains that were written, by name. */
  private readonly stored = new Map<string, string>();

  constructor(
    private readonly file: TargetFile,
    private readonly catalog: GeoPackageCatalog,
  ) {}

  /** What to do once the tables have their new form. Without `change` the layer is new. */
  editsOf(layer: Layer, change?: LayerChange): (() => void)[] {
    const tables = layer.parts.flatMap((part) => this.tableEdits(part, change));
    const columns = placedIn(layer).flatMap(({ part, column }) => {
      const origin = change?.origins.get(column);
      const isKept = origin && origin.part === change!.parts.get(part);
      return this.columnEdits(part.name, isKept ? origin.column : undefined, column);
    });
    return [...tables, ...columns];
  }

  private tableEdits(part: GpkgTable, change?: LayerChange): (() => void)[] {
    const { name, shape } = part;
    const older = change?.parts.get(part);
    const namedIn = (one: GpkgTable): { title?: string; description?: string } =>
      one.owner ? one.shape!.property : one.type;
    const { title, description } = namedIn(part);
    const edits: (() => void)[] = [];
    const set = (cells: () => Record<string, Cell>): void =>
      void edits.push(() => this.update('gpkg_contents', name, cells()));
    if (!older) {
      edits.push(() => {
        prepareFile(this.file.db);
        addContents(this.file.db, name, this.catalog.now, { title, description });
      });
    } else {
      if (namedIn(older).title !== title)
        set(() => ({ identifier: freeIdentifier(this.file.db, name, title) }));
      if (namedIn(older).description !== description)
        set(() => ({ description: description ?? '' }));
    }

    const column = shape && part.columns.find((one) => one.name === shape.name)!;
    const before =
      older && column && change!.origins.get(column)?.part === older ? older.shape : undefined;
    if (older?.shape && older.shape.name !== shape?.name) {
      const sql = `UPDATE $ SET f_geometry_column = ${quoteText(shape?.name ?? '')} WHERE f_table_name = ${sameAs(name)}`;
      edits.push(() => this.catalog.run(STYLES_TABLE, sql));
    }
    if (!shape) {
      const none = {
        srs_id: undefined,
        min_x: undefined,
        min_y: undefined,
        max_x: undefined,
        max_y: undefined,
      };
      if (older?.shape) set(() => ({ data_type: 'attributes', ...none }));
      return edits;
    }
    const srsId = (): number => (prepareFile(this.file.db), srsIdOf(this.file.db, shape.spec));
    const isReshaped = before && needsConverting(before, shape);
    const views = isReshaped ? this.viewsOf(older!.name, before.name) : [];
    const setShape = (cells: () => Record<string, Cell>): void =>
      void edits.push(() => {
        const own = cells();
        for (const table of [name, ...views]) {
          this.update('gpkg_geometry_columns', table, own);
          if ('srs_id' in own) this.update('gpkg_contents', table, own);
        }
      });
    if (!before) edits.push(() => registerShape(this.file.db, part, srsId()));
    if (!before || crsOf(before.spec) !== crsOf(shape.spec)) {
      set(() => ({ data_type: 'features' }));
      setShape(() => ({ srs_id: srsId() }));
    }
    if (before && before.sqlType !== shape.sqlType)
      setShape(() => ({ geometry_type_name: shape.sqlType }));
    for (const axis of ['z', 'm'] as const) {
      if (before && !before.spec[axis] !== !shape.spec[axis])
        setShape(() => ({ [axis]: shape.spec[axis] ? 1 : 0 }));
    }
    return edits;
  }

  /** The views that show the shapes of a table: they name it, and are registered just like it. */
  private viewsOf(table: string, column: string): string[] {
    const reader = this.file.reader!;
    const srs = `(SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = ${sameAs(table)})`;
    const alike = reader.records(
      ['table_name'],
      `gpkg_geometry_columns WHERE column_name = ${sameAs(column)} AND srs_id = ${srs}`,
    );
    const shapeTables = reader
      .records(['table_name'], 'gpkg_geometry_columns')
      .map((row) => row.table_name!);
    return alike
      .flatMap(({ table_name }) => objectsIn(reader, table_name))
      .filter(({ type, name, sql }) => {
        const names = type === 'view' ? tokensOf(sql).map(unquoted) : [];
        const read = shapeTables.filter(
          (one) => one !== name && names.some((other) => isSameName(one, other)),
        );
        return read.length === 1 && isSameName(read[0], table);
      })
      .map(({ name }) => name);
  }

  private columnEdits(
    table: string,
    before: GpkgColumn | undefined,
    column: GpkgColumn,
  ): (() => void)[] {
    const { title, description } = column.property;
    const edits: (() => void)[] = [];
    const set = (cells: () => Record<string, Cell>): void =>
      void edits.push(() => this.describe(table, column.name, cells));
    if (before?.property.title !== title) set(() => this.titleCells(table, column));
    if (before?.property.description !== description) set(() => ({ description }));
    if ((before ? isJson(before) : false) !== isJson(column)) {
      set(() => ({ mime_type: isJson(column) ? 'application/json' : undefined }));
    }
    const rulesOf = (one?: GpkgColumn): string => {
      const { codes, min, max, pattern } = one?.rules ?? {};
      return JSON.stringify([codes, min, max, pattern, one?.domain !== undefined]);
    };
    if (before ? rulesOf(before) !== rulesOf(column) : column.domain !== undefined) {
      this.redomained.add(placeOf(table, column.name));
      edits.push(() => {
        const domain = this.storeDomain(table, before, column);
        if (domain) this.describe(table, column.name, () => ({ constraint_name: domain.name }));
      });
    }
    return edits;
  }

  /** Sets some cells of a column's entry, which exists only while it says something. */
  private describe(table: string, column: string, cells: () => Record<string, Cell>): void {
    ensureSchemaTables(this.file.db);
    const own = `column_name = ${sameAs(column)}`;
    const entry = `SELECT 1 FROM ${FILE}.${DATA_COLUMNS} WHERE table_name = ${sameAs(table)} AND ${own}`;
    const names = `${quoteText(table)}, ${quoteText(column)}`;
    this.catalog.run(
      DATA_COLUMNS,
      `INSERT INTO $ (table_name, column_name) SELECT ${names} WHERE NOT EXISTS (${entry})`,
    );
    this.update(DATA_COLUMNS, table, cells(), own);
    this.catalog.remove(
      DATA_COLUMNS,
      table,
      `${own} AND coalesce(name, title, description, mime_type, constraint_name) ISNULL`,
    );
  }

  /** "name" is the alias in GDAL and QGIS. One that is a short name beside the title stays. */
  private titleCells(
    table: string,
    { name: column, property: { title } }: GpkgColumn,
  ): Record<string, Cell> {
    const entry = this.entries().find((one) => one.place === placeOf(table, column));
    const isShortName = entry?.title && entry.name && !entry.name.startsWith(entry.title);
    if (title && isShortName) return { title };
    this.update(DATA_COLUMNS, table, { name: undefined }, `column_name = ${sameAs(column)}`);
    return { title, name: title && freeAlias(this.file.db, table, column, title) };
  }

  /** Returns the column's domain from now on, unless it keeps the one it has. */
  private storeDomain(
    table: string,
    before: GpkgColumn | undefined,
    column: GpkgColumn,
  ): { name?: string } | undefined {
    const { db } = this.file;
    const entries = this.entries();
    const place = placeOf(table, column.name);
    const live = entries.find((one) => one.place === place)?.constraint_name;
    const usersOf = (name: string): string[] =>
      entries.flatMap((one) =>
        one.constraint_name === name && one.place !== place ? one.place : [],
      );
    const rowsOf = (name: string): string =>
      `${FILE}.${DOMAINS} WHERE constraint_name = ${quoteText(name)}`;
    const has = (name: string, kind = '%'): boolean =>
      this.file.reader!.has(DOMAINS) &&
      Boolean(firstValue(db, `SELECT 1 FROM ${rowsOf(name)} AND constraint_type LIKE '${kind}'`));
    const { codes, min, max, pattern } = column.rules;
    // A rule that was a check alone stays one.
    if (!live && before?.domain !== undefined) return undefined;
    if (live && has(live, 'glob') && before?.rules.pattern === pattern && !codes) return undefined;
    // Another program may have given a range to numbers that would get none here.
    const keepsRange =
      live && has(live, 'range') && (min ?? max) !== undefined && before?.domain === undefined;
    const wanted = column.domain ?? (keepsRange ? live : undefined);
    if (wanted === undefined) {
      if (live && usersOf(live).length === 0)
        this.catalog.run(DOMAINS, `DELETE FROM $ WHERE constraint_name = ${quoteText(live)}`);
      return live ? {} : undefined;
    }

    // A domain may serve columns that do not change, or that change in another way.
    const contents = JSON.stringify([codes, min, max]);
    const isFree = (name: string): boolean =>
      this.stored.has(name)
        ? this.stored.get(name) === contents
        : usersOf(name).every((user) => this.redomained.has(user)) && (name === live || !has(name));
    const isShared = column.domain === column.property.propertyType;
    const name =
      live && isFree(live) && (!isShared || live === wanted)
        ? live
        : (this.equalDomain(wanted, column) ?? freeName(wanted, (one) => !isFree(one)));
    if (live && live !== name && usersOf(live).length === 0)
      this.catalog.run(DOMAINS, `DELETE FROM $ WHERE constraint_name = ${quoteText(live)}`);
    ensureSchemaTables(db);
    if (isFree(name)) replaceDomain(db, name, column);
    this.stored.set(name, contents);
    return { name };
  }

  /** The name, if the file has that domain already just as the column needs it. */
  private equalDomain(
    name: string,
    { rules: { codes, min, max } }: GpkgColumn,
  ): string | undefined {
    if (!this.file.reader!.has(DOMAINS)) return undefined;
    const rows = this.file.reader!.records(
      ['value', 'min', 'max', 'description'],
      `${DOMAINS} WHERE constraint_name = ${quoteText(name)} ORDER BY rowid`,
    );
    const live = rows.map((row) =>
      codes ? [row.value, row.description] : [Number(row.min), Number(row.max)],
    );
    const own = codes?.map(({ value, label, description }) => [
      String(value),
      label ?? description,
    ]) ?? [[Number(min ?? -Infinity), Number(max ?? Infinity)]];
    return JSON.stringify(live) === JSON.stringify(own) ? name : undefined;
  }

  private entries(): { place: string; name?: string; title?: string; constraint_name?: string }[] {
    if (!this.file.reader!.has(DATA_COLUMNS)) return [];
    return this.file
      .reader!.records(
        ['table_name', 'column_name', 'name', 'title', 'constraint_name'],
        DATA_COLUMNS,
      )
      .map((entry) => ({ ...entry, place: placeOf(entry.table_name!, entry.column_name!) }));
  }

  private update(entries: string, table: string, cells: Record<string, Cell>, also = 'true'): void {
    const settings = Object.keys(cells).map((name) => `${name} = ?`);
    this.file.db
      .prepare(
        `UPDATE ${FILE}.${entries} SET ${settings.join()} WHERE table_name = ${sameAs(table)} AND ${also}`,
      )
      .run(Object.values(cells).map((cell) => cell ?? null));
  }
}

function placeOf(table: string, column: string): string {
  return JSON.stringify([table, column]).toLowerCase();
}
