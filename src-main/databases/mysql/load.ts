// Loads into MySQL and MariaDB by prepared inserts of many rows.
import type { Connection as Plain } from 'mysql2';
import type { Connection, ResultSetHeader, RowDataPacket } from 'mysql2/promise';
import type { Column as Values, NumberColumn } from '../../../src-core/data/batch/batch';
import { textAt, valueAt } from '../../../src-core/data/batch/column';
import { hasNoPoints, SHAPE, type GeometryColumn } from '../../../src-core/geometry/column';
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import { family } from '../../../src-core/sql/dialects/mysql-family/create';
import {
  columnPairsOf,
  type SqlColumn,
  type ForeignKey,
  type SqlTable,
} from '../../../src-core/sql/plan/plan';
import { isShape, utcText } from '../../../src-core/sql/syntax/standard';
import { InputError } from '../../../src-core/util/input-error';
import type { Limit } from '../../pipeline/export/outgoing-rows';
import type { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import { decimalsWithin, secondsWithin, type TypeLimits } from '../../pipeline/publish/load/limits';
import type { Loader } from '../../pipeline/publish/load/loader';
import { mergeStatements, sameKeyCondition } from '../../pipeline/publish/load/merge';
import { wkbOf } from '../../pipeline/publish/load/leaves';
import type { StoredRow } from '../../pipeline/publish/load/verify';

const STAGE = 'ftstudio_incoming';
const MAX_PARAMETERS = 30_000;
const MAX_ROWS = 500;
/** Well below the smallest max_allowed_packet that servers come with. */
const MAX_BYTES = 1 << 20;
/** Bad data, a broken constraint, a trigger's refusal, or a warning that strict mode raises. */
const ABOUT_A_ROW = /^(?:22|23|45|01|HY)/;
const INTERRUPTIONS = [1205, 1317, 1927];
const NOTE_ON_REPLICATION = 1592;

export const TYPE_LIMITS: TypeLimits = {
  float32: finite,
  float64: finite,
  geometry: storableShape,
};

const { identifier } = family;

type Parameter = string | number | Buffer | null;

interface SentRow {
  row: number;
  parameters: Parameter[];
}

export class MysqlLoader implements Loader {
  readonly isFlat = true;
  private readonly name: string;

  constructor(
    private readonly client: Connection,
    private readonly dialect: Dialect,
    private readonly rowsToLoad: RowsToLoad,
  ) {
    this.name = identifier(rowsToLoad.table.name);
  }

  async lastNumber({ name }: SqlColumn): Promise<string> {
    const highest = `CAST(coalesce(max(${identifier(name)}), 0) AS CHAR)`;
    return (await rowsOf(this.client, `SELECT ${highest} FROM ${this.name}`))[0]![0]!;
  }

  async countRows(): Promise<number> {
    return Number((await rowsOf(this.client, `SELECT count(*) FROM ${this.name}`))[0]![0]);
  }

  async write(progress: (fraction: number) => void): Promise<void> {
    const { client, rowsToLoad } = this;
    const isOrdered = unorderedRelations(rowsToLoad.table).length === 0;
    await client.query(`SET SESSION time_zone = '+00:00', foreign_key_checks = ${Number(isOrdered)},
      sql_mode = concat_ws(',', nullif(replace(@@sql_mode, 'EMPTY_STRING_IS_NULL', ''), ''),
        'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO')`);
    if (rowsToLoad.key.length > 0) {
      const names = rowsToLoad.columns.map(({ name }) => identifier(name)).join(', ');
      await client.query(`DROP TEMPORARY TABLE IF EXISTS ${STAGE}`);
      await client.query(
        `CREATE TEMPORARY TABLE ${STAGE} SELECT ${names} FROM ${this.name} LIMIT 0`,
      );
    }
    try {
      await this.sendAll(progress);
    } finally {
      await client.query('SET SESSION foreign_key_checks = 1').catch(() => undefined);
    }
  }

  async *read(columns: SqlColumn[]): AsyncIterable<StoredRow> {
    const cells = columns.map((column) => this.readBack(column));
    const sql = `SELECT ${[...cells, 'NULL'].join(', ')} FROM ${this.name}`;
    const { connection } = this.client as unknown as { connection: Plain };
    const stream = connection.query({ sql, rowsAsArray: true, typeCast: true }).stream();
    const fail = (error: Error): void => void stream.destroy(error);
    connection.once('error', fail);
    try {
      yield* stream.iterator({ destroyOnReturn: false }) as AsyncIterable<StoredRow>;
    } finally {
      connection.off('error', fail);
      // The connection takes nothing else until the rest has gone by.
      stream.on('error', () => undefined).resume();
    }
  }

  private async sendAll(progress: (fraction: number) => void): Promise<void> {
    const { columns } = this.rowsToLoad;
    const mostRows = Math.min(MAX_ROWS, Math.floor(MAX_PARAMETERS / columns.length));
    let chunk: SentRow[] = [];
    let bytes = 0;
    for await (const { length, rows, values } of this.rowsToLoad.batches(progress)) {
      const cells = columns.map((column, at) => parameterOf(column, values[at]!));
      for (let index = 0; index < length; index++) {
        const parameters = cells.map((cell, at) => (values[at]!.nulls[index] ? null : cell(index)));
        chunk.push({ row: rows[index]!, parameters });
        for (const one of parameters) bytes += typeof one === 'number' ? 8 : (one?.length ?? 0);
        if (chunk.length < mostRows && bytes < MAX_BYTES) continue;
        await this.send(chunk, chunk.length === mostRows);
        [chunk, bytes] = [[], 0];
      }
    }
    if (chunk.length > 0) await this.send(chunk, false);
  }

  /** What the server refuses is sent again in halves, to find the row. */
  private async send(chunk: SentRow[], isUsualSize: boolean): Promise<void> {
    await this.client.query('SAVEPOINT ftstudio_rows');
    const reason = await this.attempt(chunk, isUsualSize);
    if (reason === undefined) return;
    if (chunk.length === 1) throw this.refusal(chunk[0]!.row, reason);
    await this.client.query('ROLLBACK TO ftstudio_rows');
    await this.send(chunk.slice(0, chunk.length >> 1), false);
    await this.send(chunk.slice(chunk.length >> 1), false);
  }

  /** Returns why the server refused a row, or changed a value. */
  private async attempt(chunk: SentRow[], isUsualSize: boolean): Promise<string | undefined> {
    const { client, rowsToLoad, dialect } = this;
    const isUpdate = rowsToLoad.key.length > 0;
    const names = rowsToLoad.columns.map(({ name }) => identifier(name)).join(', ');
    const marks = rowsToLoad.columns.map((one) =>
      isShape(one) ? dialect.geometryValue('?', 'wkb', one) : '?',
    );
    const tuples = new Array<string>(chunk.length).fill(`(${marks.join(', ')})`).join(', ');
    const insert = `INSERT INTO ${isUpdate ? STAGE : this.name} (${names}) VALUES ${tuples}`;
    try {
      if (isUpdate) await client.query(`DELETE FROM ${STAGE}`);
      const parameters = chunk.flatMap((one) => one.parameters);
      let warning = await this.warningOf(client.execute<ResultSetHeader>(insert, parameters));
      // The server keeps a limited number of prepared statements.
      if (!isUsualSize) client.unprepare(insert);
      if (isUpdate) warning ??= await this.mistakenKey();
      const merges = isUpdate
        ? mergeStatements(rowsToLoad, this.name, STAGE, identifier, 'join')
        : [];
      for (const sql of merges)
        warning ??= await this.warningOf(client.query<ResultSetHeader>(sql));
      return warning;
    } catch (error) {
      const { sqlState = '', errno = 0, message } = error as Error & ServerError;
      if (!ABOUT_A_ROW.test(sqlState) || INTERRUPTIONS.includes(errno)) throw error;
      return message;
    }
  }

  /** Even strict mode only notes that it rounded a decimal or cut off spaces. */
  private async warningOf(run: Promise<[ResultSetHeader, unknown]>): Promise<string | undefined> {
    if ((await run)[0].warningStatus === 0) return undefined;
    const warnings = await rowsOf(this.client, 'SHOW WARNINGS');
    return warnings.find(([, code]) => Number(code) !== NOTE_ON_REPLICATION)?.[2];
  }

  private refusal(row: number, reason: string): InputError {
    const { table } = this.rowsToLoad;
    const quoted = [
      ...reason.replace(/^Duplicate entry '.*' for/s, '').matchAll(/['`]([^'`]+)['`]/g),
    ];
    const names = quoted.map(([, name]) => name!.replace(`${table.name}.`, ''));
    const named = names.map((name) => (name === 'PRIMARY' ? table.primaryKey?.name : name));
    const columns = this.rowsToLoad.columnsNamed(...named.filter((name) => name !== table.name));
    return this.rowsToLoad.refusal(row, columns, reason.replace(/ at row 1$/, ''));
  }

  async prepare(): Promise<void> {
    const types = await rowsOf(this.client, `SHOW COLUMNS FROM ${this.name}`);
    for (const [name, type] of types) {
      const limit = limitOfType(String(type));
      const column = this.rowsToLoad.columns.find((one) => one.name === name);
      if (limit && column) this.rowsToLoad.limits.set(column, limit);
    }
    this.rowsToLoad.leaveToServer((column) => {
      const [, , , , initial = null, extra = ''] =
        types.find(([name]) => name === column.name) ?? [];
      if (/(?:VIRTUAL|STORED) GENERATED/i.test(extra)) return 'computed';
      return initial !== null || /auto_increment/i.test(extra) ? 'default' : undefined;
    });
  }

  /** Under most collations the server takes "é" for the key "e", and would update that row. */
  private async mistakenKey(): Promise<string | undefined> {
    const { key } = this.rowsToLoad;
    const texts = key.filter(({ property }) => property.type === 'text');
    if (texts.length === 0) return undefined;
    const other = texts.map(
      ({ name }) => `BINARY live.${identifier(name)} <> BINARY incoming.${identifier(name)}`,
    );
    const [found] = await rowsOf(
      this.client,
      `SELECT live.${identifier(texts[0]!.name)} FROM ${this.name} AS live
       JOIN ${STAGE} AS incoming ON ${sameKeyCondition(key, identifier)}
       WHERE ${other.join(' OR ')} LIMIT 1`,
    );
    return found && `The table takes its key for "${found[0]}", which is spelled otherwise`;
  }

  private readBack(column: SqlColumn): string {
    const value = identifier(column.name);
    const type = column.storage === 'json' ? 'json' : column.property.type;
    if (type === 'binary') return value;
    if (type === 'geometry') {
      return `ST_AsBinary(${value}${this.dialect.id === 'mysql' ? ", 'axis-order=long-lat'" : ''})`;
    }
    // A float would be printed with six digits.
    return `CONVERT(${type === 'float32' ? `${value} + 0e0` : value} USING utf8mb4)`;
  }
}

/** The server changes these values without even a note. */
function limitOfType(type: string): Limit | undefined {
  const seconds = /^(?:datetime|timestamp|time)\b(?:\((\d)\))?/.exec(type);
  if (seconds) return secondsWithin(Number(seconds[1] ?? 0));
  const decimals = /^(?:float|double)\(\d+,(\d+)\)/.exec(type);
  if (decimals) return decimalsWithin(Number(decimals[1]), type);
  return type.startsWith('year') ? fullYear : undefined;
}

interface ServerError {
  sqlState?: string;
  errno?: number;
}

/** The server checks a relation at each row, which fails where the other row is yet to come. */
function unorderedRelations({ name, foreignKeys }: SqlTable): ForeignKey[] {
  return foreignKeys.filter(({ late, target }) => late || target.table === name);
}

/** Checks the relations of the tables that were loaded without that check. */
export async function checkRelations(client: Connection, tables: SqlTable[]): Promise<void> {
  for (const table of tables.filter((one) => unorderedRelations(one).length > 0)) {
    for (const key of table.foreignKeys) {
      const { column, target } = key;
      const pairs = columnPairsOf(key);
      const values = pairs.map((pair) => `own.${identifier(pair.column.name)}`);
      const same = pairs.map((pair, at) => `other.${identifier(pair.target)} = ${values[at]}`);
      const [orphan] = await rowsOf(
        client,
        `SELECT CAST(concat_ws(', ', ${values.join(', ')}) AS CHAR) FROM ${identifier(table.name)} AS own
         WHERE ${values.map((value) => `${value} IS NOT NULL`).join(' AND ')} AND NOT EXISTS
           (SELECT 1 FROM ${identifier(target.table)} AS other WHERE ${same.join(' AND ')}) LIMIT 1`,
      );
      if (!orphan) continue;
      throw new InputError(
        `${table.type.name}, ${column.property.name}: "${orphan[0]}" points to no row of ${target.table}. Load that row too, or correct the value.`,
      );
    }
  }
}

async function rowsOf(client: Connection, sql: string): Promise<string[][]> {
  const [rows] = await client.query<RowDataPacket[]>({ sql, rowsAsArray: true });
  return rows as string[][];
}

function parameterOf(column: SqlColumn, values: Values): (index: number) => Parameter {
  switch (values.kind) {
    case 'number':
      return (index) =>
        values.type === 'float32' ? Math.fround(values.values[index]!) : values.values[index]!;
    case 'boolean':
      return (index) => values.values[index]!;
    case 'geometry':
      return wkbOf(column, values, true);
    case 'bytes':
      if (values.type === 'datetime') return (index) => utcText(textAt(values, index));
      if (values.type !== 'binary') return (index) => textAt(values, index);
      return (index) =>
        Buffer.from(values.bytes.subarray(values.starts[index], values.ends[index]));
    default:
      return (index) => String(valueAt(values, index) as string);
  }
}

function finite(values: Values, index: number): string | undefined {
  const isFinite = Number.isFinite((values as NumberColumn).values[index]);
  return isFinite ? undefined : 'is not a finite number, which the server cannot store';
}

function storableShape(values: Values, index: number): string | undefined {
  const shapes = values as GeometryColumn;
  return hasNoPoints(shapes, index) && shapes.shapes[index] !== SHAPE.GeometryCollection
    ? 'is an empty shape, and of those the server holds only GEOMETRYCOLLECTION EMPTY'
    : undefined;
}

/** MySQL reads 20 as the year 2020. */
function fullYear(values: Values, index: number): string | undefined {
  const year = Number(valueAt(values, index));
  return year > 0 && year < 100
    ? 'is not a year of four digits, which its column needs'
    : undefined;
}
