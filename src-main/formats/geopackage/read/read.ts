// Reads the rows of a table in batches, in the order of their rowids.
import { isUtf8 } from 'node:buffer';
import type { Batch, Column } from '../../../../src-core/data/batch/batch';
import type { Bounds } from '../../../../src-core/geometry/bounds';
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import { storedType } from '../../../../src-core/data/profile';
import { shapesMeeting, wantedColumns } from '../../../../src-core/data/batch/row-query';
import type { LayerSchema, ReadQuery } from '../../../../src-core/data/store';
import { WkbReader } from '../../../../src-core/geometry/wkb-writer';
import type { Value } from '../../../../src-core/values/value';
import { valueAt } from '../../../../src-core/data/batch/column';
import { buildColumn, type AttributeType } from '../../../../src-core/data/batch/column-builder';
import { quoteName } from '../../../../src-core/util/quote';
import { RowWarnings, type Note } from '../../../pipeline/row-warnings';
import { fetchCells } from './cells';
import { attributeColumn, geometryColumn, type LegacyEncoding } from './columns';
import type { SqliteFile } from '../../../pipeline/sqlite';
import { guessEncoding } from '../../../pipeline/encoding/guess';

/** A table whose columns have the names of the schema's properties. */
export interface StoredTable {
  schema: LayerSchema;
  name: string;
  /** Where its rows are, quoted for SQL. */
  sqlName: string;
  /** A name for the rowid that no column has taken. */
  rowid: string;
  /** For text that is not UTF-8. */
  encoding?: string;
  /** For the columns whose values are stored as text, in a spelling of their own. */
  parsers?: Map<string, (text: string) => Value>;
}

/** Some rows: their numbers, and what selects them in SQL. */
interface Stretch {
  rows: Uint32Array;
  where: string;
}

const ENCODING_SAMPLES = 200;
const FIRST_ROWS = 64;
const MOST_ROWS = 8192;
const BATCH_BYTES = 8 * 2 ** 20;

export function countRows(db: SqliteFile, { sqlName }: StoredTable): number {
  return Number(db.values(`SELECT count(*) FROM ${sqlName}`)[0]![0]);
}

export function* readTable(db: SqliteFile, table: StoredTable, query: ReadQuery): Generator<Batch> {
  const { schema, sqlName, rowid, parsers } = table;
  let legacy: LegacyEncoding | undefined;
  const encoding = (): LegacyEncoding => (legacy ??= legacyEncodingOf(db, table));
  const columnNames = new Set(wantedColumns(schema, query));
  const properties = schema.properties.filter(({ name }) => columnNames.has(name));
  const names = properties.map(({ name }) => name);
  const readers = properties.map(({ type, geometry }) =>
    type === 'geometry' ? new WkbReader(geometry) : undefined,
  );
  const findings = new RowWarnings(`${db.name}, ${schema.name}`);
  const wanted = query.bbox ? rowsMeeting(db, table, query.bbox, query.rows) : query.rows;
  const walk = new RowWalk(db, table, wanted);
  const total = Math.min(walk.total, query.limit ?? Infinity);

  for (let done = 0, size = FIRST_ROWS; done < total;) {
    const { rows, where } = walk.next(Math.min(size, total - done));
    const selection = `${sqlName} NOT INDEXED WHERE ${where} ORDER BY ${rowid} LIMIT ${rows.length}`;
    const fetched = fetchCells(db, names, selection, rows.length);
    const note: Note = (finding, index) => findings.note(finding, rows[index]!);
    const columns = new Map<string, Column>();
    properties.forEach((property, index) => {
      const [cells, reader] = [fetched[index]!, readers[index]];
      const [type, parse] = [storedType(property, schema), parsers?.get(property.name)];
      const column = reader
        ? geometryColumn(cells, reader, note)
        : attributeColumn(cells, parse ? 'text' : type, encoding, note);
      columns.set(property.name, parse ? parsed(column, type, parse) : column);
    });
    yield { length: rows.length, rows, columns };

    done += rows.length;
    query.onProgress?.(done / total);
    const bytes = fetched.reduce((sum, cells) => sum + cells.bytes.length + 16 * rows.length, 1);
    size = Math.min(MOST_ROWS, 4 * size, Math.ceil((rows.length * BATCH_BYTES) / bytes));
  }
  for (const diagnostic of findings.diagnostics()) query.onDiagnostic?.(diagnostic);
}

function parsed(texts: Column, type: AttributeType, parse: (text: string) => Value): Column {
  const values = Array.from(texts.nulls, (isNull, index) =>
    isNull ? null : parse(String(valueAt(texts, index))),
  );
  return buildColumn(type, values);
}

/** One guess for the whole table, so that a value reads the same in every batch. */
function legacyEncodingOf(
  db: SqliteFile,
  { schema, sqlName, encoding }: StoredTable,
): LegacyEncoding {
  if (encoding !== undefined) return { name: encoding };
  const samples = schema.properties
    .filter(({ type }) => type === 'text')
    .flatMap(({ name }) => {
      const column = quoteName(name);
      const beyondAscii = `typeof(${column}) = 'text' AND ${column} GLOB '*[^ -~]*'`;
      return db.values(
        `SELECT CAST(${column} AS BLOB) FROM ${sqlName} WHERE ${beyondAscii} LIMIT ${ENCODING_SAMPLES}`,
      );
    })
    .map(([bytes]) => bytes as Buffer)
    .filter((bytes) => !isUtf8(bytes));
  const crs = schema.properties.find(({ geometry }) => geometry)?.geometry?.crs;
  const { value } = guessEncoding({ samples, crs });
  const name = value === 'UTF-8' ? 'windows-1252' : value;
  const text = `text that is not UTF-8 is read as ${name}. Choose another encoding if that looks wrong.`;
  return { name, doubt: { code: 'encoding-unsure', text } };
}

/** Each batch of the default geometry. */
export function* readShapes(
  db: SqliteFile,
  table: StoredTable,
  rows?: ArrayLike<number>,
): Generator<[GeometryColumn, Uint32Array]> {
  const name = table.schema.properties.find(({ type }) => type === 'geometry')?.name;
  if (name === undefined) return;
  for (const batch of readTable(db, table, { columns: [name], rows })) {
    yield [batch.columns.get(name) as GeometryColumn, batch.rows];
  }
}

function rowsMeeting(
  db: SqliteFile,
  table: StoredTable,
  box: Bounds,
  among?: ArrayLike<number>,
): number[] {
  const found: number[] = [];
  for (const [column, rows] of readShapes(db, table, among)) {
    for (const index of shapesMeeting(column, box)) found.push(rows[index]!);
  }
  return found;
}

/** Finds the rowids of row numbers, which differ wherever rows have been deleted. */
class RowWalk {
  readonly total: number;
  private readonly wanted: Uint32Array | undefined;
  private readonly hasGaps: boolean;
  private taken = 0;
  private row = 0;
  private id: bigint;

  constructor(
    private readonly db: SqliteFile,
    private readonly table: StoredTable,
    wanted: ArrayLike<number> | undefined,
  ) {
    const count = countRows(db, table);
    const [first = 0n, last = 0n] = ['min', 'max'].map(
      (end) =>
        (db.values(`SELECT ${end}(${table.rowid}) FROM ${table.sqlName}`)[0]![0] as
          bigint | null) ?? 0n,
    );
    this.id = first;
    this.hasGaps = last - first + 1n !== BigInt(count);
    this.wanted =
      wanted &&
      Uint32Array.from(new Set(Array.from(wanted).filter((row) => row >= 0 && row < count)));
    this.total = this.wanted?.length ?? count;
  }

  next(count: number): Stretch {
    const { rowid } = this.table;
    const first = this.taken;
    this.taken += count;
    if (!this.wanted) {
      const rows = new Uint32Array(count).map((_, index) => first + index);
      return { rows, where: `${rowid} >= ${this.idOf(first)}` };
    }
    const rows = this.wanted.subarray(first, first + count);
    return { rows, where: `${rowid} IN (${Array.from(rows, (row) => this.idOf(row)).join()})` };
  }

  private idOf(row: number): bigint {
    const { rowid, sqlName } = this.table;
    const step = row - this.row;
    this.row = row;
    if (!this.hasGaps) return (this.id += BigInt(step));
    const onward = `${sqlName} WHERE ${rowid} >= ${this.id} ORDER BY ${rowid}`;
    const [found] = this.db.values(`SELECT ${rowid} FROM ${onward} LIMIT 1 OFFSET ${step}`);
    return (this.id = (found?.[0] as bigint | undefined) ?? this.id);
  }
}
