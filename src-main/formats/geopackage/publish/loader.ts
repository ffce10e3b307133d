// Loads rows into the tables of a layer, and reads them back.
import { setImmediate } from 'node:timers/promises';
import type { Statement } from 'libsql';
import type { Column } from '../../../../src-core/data/batch/batch';
import { textAt } from '../../../../src-core/data/batch/column';
import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import { messageOf } from '../../../../src-core/model/diagnostic';
import { pragma } from '../read/keys';
import { firstValue } from '../write/catalog';
import { boundAt, type Bound } from '../write/insert';
import { ShapeEncoder } from '../write/shapes';
import { FILE, type SqliteFile, type SqlValue } from '../../../pipeline/sqlite';
import { quoteText, withMilliseconds } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import { errorCodeOf } from '../../../system/file-errors';
import type { RowsToLoad, ServerFill } from '../../../pipeline/publish/load/rows-to-load';
import type { Loader } from '../../../pipeline/publish/load/loader';
import type { StoredRow } from '../../../pipeline/publish/load/verify';
import type { TargetFile } from './file';
import { placedIn, type Layer, type Placed } from './plan';
import { wkbStart } from './stored-shapes';

const ROWS_AT_ONCE = 2000;

/** Takes the integer key of a row, and a value for each column to load. */
type Put = (key: Bound, values: Bound[]) => void;

/** Gives the integer key of the row to update. */
type Finder = (values: Bound[]) => bigint | undefined;

/** The columns of a table that SQLite fills by itself. */
export function fillsIn(file: SqliteFile, table: string): Map<string, ServerFill> {
  const filled = `${pragma('table_xinfo', table)} WHERE hidden OR upper(dflt_value) <> 'NULL'`;
  const columns = file.records(['name', 'hidden'], filled);
  return new Map(
    columns.map(({ name = '', hidden }) => [name, hidden === '0' ? 'default' : 'computed']),
  );
}

export class LayerLoader implements Loader {
  private readonly placed: Placed[];
  private readonly table: string;
  private readonly key: string;

  constructor(
    private readonly file: TargetFile,
    private readonly layer: Layer,
    private readonly toLoad: RowsToLoad,
  ) {
    this.placed = placedIn(layer);
    this.table = `${FILE}.${quoteName(layer.name)}`;
    this.key = layer.parts[0].key.name;
  }

  async prepare(): Promise<void> {
    const fills = fillsIn(this.file.reader!, this.layer.name);
    this.toLoad.leaveToServer(({ name }) => fills.get(name));
  }

  async lastNumber({ name }: Pick<SqlColumn, 'name'>): Promise<string> {
    const isCounted = name === this.key && this.file.reader!.has('sqlite_sequence');
    const used = `SELECT seq FROM ${FILE}.sqlite_sequence WHERE name = ${quoteText(this.layer.name)}`;
    const highest = `max(coalesce(max(${quoteName(name)}), 0), coalesce((${isCounted ? used : 0}), 0))`;
    return String(this.file.reader!.values(`SELECT ${highest} FROM ${this.table}`)[0]![0]);
  }

  async countRows(): Promise<number> {
    return firstValue(this.file.db, `SELECT count(*) FROM ${this.table}`)!;
  }

  async write(progress: (fraction: number) => void): Promise<void> {
    const { toLoad, layer } = this;
    const placed = toLoad.columns.map((column) => this.placeOf(column));
    const encoders = placed.map(({ part }) => this.encoderOf(part.name));
    const keyAt = toLoad.columns.findIndex(({ name }) => name === this.key);
    const [insert, update, find] = [this.inserter(), this.updater(), this.finder()];
    let last = BigInt(await this.lastNumber({ name: this.key }));

    for await (const { length, rows, values } of toLoad.batches(progress)) {
      for (let index = 0; index < length; index++) {
        const bound = placed.map(({ column }, at) =>
          boundAt(column, values[at]!, index, 0, encoders[at]!),
        );
        try {
          const found = find && (find(bound) ?? this.findWithOffsets(find, bound, values, index));
          if (found === undefined) insert(keyAt < 0 ? ++last : bound[keyAt]!, bound);
          else update(found, bound);
        } catch (error) {
          if (!errorCodeOf(error)?.startsWith('SQLITE_CONSTRAINT')) throw error;
          const reason = messageOf(error);
          const named = layer.columns.filter(
            ({ name }) => `${reason},`.includes(`.${name},`) || reason.includes(`"${name}"`),
          );
          throw toLoad.refusal(rows[index], named, reason, error);
        }
      }
      // The index is made from the table afterwards.
      for (const { boxes } of encoders) boxes.count = 0;
      // The driver frees its results only between turns.
      await setImmediate();
    }
  }

  async *read(columns: SqlColumn[]): AsyncIterable<StoredRow> {
    const id = quoteName(this.key);
    const placed = columns.map((column) => this.placeOf(column));
    const cells = placed.map(({ part, column }) => {
      const name = quoteName(column.name);
      if (!part.owner) return `iif(typeof(${name}) = 'text', CAST(${name} AS BLOB), ${name})`;
      return `(SELECT ${name} FROM ${FILE}.${quoteName(part.name)} WHERE ${id} = own.${id})`;
    });
    for (let after = 'true'; ; await setImmediate()) {
      const rows = this.file.reader!
        .values(`SELECT ${[id, ...cells].join()} FROM ${this.table} AS own
        WHERE ${after} ORDER BY ${id} LIMIT ${ROWS_AT_ONCE}`);
      if (rows.length === 0) return;
      for (const row of rows) yield placed.map((one, at) => storedCell(one, row[at + 1] ?? null));
      after = `${id} > ${rows.at(-1)![0] as bigint}`;
    }
  }

  private placeOf(column: SqlColumn): Placed {
    return this.placed[this.layer.columns.indexOf(column)]!;
  }

  private encoderOf(table: string): ShapeEncoder {
    const query = `SELECT srs_id FROM ${FILE}.gpkg_geometry_columns WHERE table_name = ${quoteText(table)} COLLATE NOCASE`;
    return new ShapeEncoder(firstValue(this.file.db, query) ?? 0);
  }

  private inserter(): Put {
    return this.putter(this.toLoad.columns, (table, names, isFurther) => {
      const marks = names.map(() => '?, ').join('');
      const list = [...names, quoteName(this.key)].join();
      return `${isFurther ? 'REPLACE' : 'INSERT'} INTO ${table} (${list}) VALUES (${marks}?)`;
    });
  }

  private updater(): Put {
    const id = quoteName(this.key);
    return this.putter(this.toLoad.updated, (table, names, isFurther) => {
      if (names.length === 0) return undefined;
      if (isFurther) return `REPLACE INTO ${table} (${names.join()}, ${id}) VALUES (?, ?)`;
      return `UPDATE ${table} SET ${names.map((name) => `${name} = ?`).join()} WHERE ${id} = ?`;
    });
  }

  /** One statement for each table, which takes the values of its columns and then the key. */
  private putter(
    columns: SqlColumn[],
    sqlOf: (table: string, names: string[], isFurther: boolean) => string | undefined,
  ): Put {
    const statements = this.layer.parts.flatMap(
      (part): { statement: Statement; places: number[] }[] => {
        const own = columns.filter(
          (one) => one.name !== this.key && this.placeOf(one).part === part,
        );
        const places = own.map((column) => this.toLoad.columns.indexOf(column));
        const names = own.map(({ name }) => quoteName(name));
        const sql = sqlOf(`${FILE}.${quoteName(part.name)}`, names, part.owner !== undefined);
        return sql ? [{ statement: this.file.db.prepare(sql), places }] : [];
      },
    );
    return (key, values) => {
      for (const { statement, places } of statements)
        statement.run([...places.map((at) => values[at]), key]);
    };
  }

  /** Another program, or an earlier version, may have stored a key with the offset of its source. */
  private findWithOffsets(
    find: Finder,
    bound: Bound[],
    values: Column[],
    index: number,
  ): bigint | undefined {
    if (!this.toLoad.key.some(({ property }) => property.type === 'datetime')) return undefined;
    return find(
      values.map((column, at) =>
        column.kind === 'bytes' && column.type === 'datetime' && !column.nulls[index]
          ? withMilliseconds(textAt(column, index))
          : bound[at]!,
      ),
    );
  }

  private finder(): Finder | undefined {
    const { key } = this.toLoad;
    if (key.length === 0) return undefined;
    const same = key.map(({ name }) => `${quoteName(name)} = ?`).join(' AND ');
    const query = `SELECT ${quoteName(this.key)} FROM ${this.table} WHERE ${same}`;
    const select = this.file.db.prepare(query).raw().safeIntegers();
    const places = key.map((column) => this.toLoad.columns.indexOf(column));
    return (values) => (select.get(places.map((at) => values[at])) as [bigint] | undefined)?.[0];
  }
}

function storedCell({ column: { storage } }: Placed, cell: SqlValue): StoredRow[number] {
  if (cell === null) return null;
  if (!Buffer.isBuffer(cell) || (storage !== 'shape' && storage !== 'blob')) return cell.toString();
  return storage === 'shape' ? cell.subarray(wkbStart(cell)) : cell;
}
