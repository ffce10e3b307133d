// Reads the rows of a table in batches, in the order of their numbers.
import type { Batch, Column } from '../../../src-core/data/batch/batch';
import type { Bounds } from '../../../src-core/geometry/bounds';
import { wantedColumns } from '../../../src-core/data/batch/row-query';
import type { ReadQuery } from '../../../src-core/data/store';
import { WkbReader } from '../../../src-core/geometry/wkb-writer';
import { type Note, RowWarnings } from '../../pipeline/row-warnings';
import { BATCH_ROWS, type Cells } from './session';
import { ROW, type ServerTable } from './table';
import { attributeColumn, geometryColumn } from './values';

/** More row numbers than this are not spelled out in a statement, but picked from all rows. */
const MOST_LISTED_ROWS = 200_000;

interface Statement {
  sql: string;
  /** Given where the rows follow each other, and so do not carry their numbers. */
  firstRow?: number;
  most?: number;
  /** Given where the statement returns other rows too. */
  among?: Set<number>;
}

export async function* readTable(table: ServerTable, query: ReadQuery): AsyncIterable<Batch> {
  const { session, schema } = table;
  const names = wantedColumns(schema, query);
  if (query.rows?.length === 0) return;
  const { sql, firstRow, most = Infinity, among } = statementFor(table, names, query);
  const isPart = query.where !== undefined || most < Infinity;
  const total = isPart || !query.onProgress ? most : await table.count();

  let done = 0;
  const poll = (): void =>
    query.onProgress ? query.onProgress(Math.min(1, done / total || 0)) : session.poll?.();
  const findings = new RowWarnings(schema.name, 'row');
  const shapes = new Map(
    schema.properties.flatMap(({ name, geometry }) =>
      table.isShape(name) ? [[name, new WkbReader(geometry)] as const] : [],
    ),
  );
  const batches = most <= BATCH_ROWS ? [await session.rows(sql, poll)] : session.stream(sql, poll);
  for await (const fetched of batches) {
    const kept: Cells[] = among ? fetched.filter((row) => among.has(Number(row[ROW]))) : fetched;
    const rows = Uint32Array.from(kept, (row, at) =>
      firstRow === undefined ? Number(row[ROW]) : firstRow + done + at,
    );
    const note: Note = (finding, index) => findings.note(finding, rows[index]!);
    const columns = new Map<string, Column>();
    names.forEach((name, index) => {
      const alias = `c${index}`;
      const [cells, reader] = [kept.map((row) => row[alias]), shapes.get(name)];
      columns.set(
        name,
        reader
          ? geometryColumn(cells, reader, note)
          : attributeColumn(cells, table.field(name), note),
      );
    });
    if (rows.length > 0) yield { length: rows.length, rows, columns };
    done += rows.length;
    poll();
  }
  for (const diagnostic of findings.diagnostics()) query.onDiagnostic?.(diagnostic);
}

function statementFor(table: ServerTable, names: string[], query: ReadQuery): Statement {
  const { rows, where, bbox, limit = Infinity } = query;
  const cells = names.map((name, index) => `${table.cell(name)} AS c${index}`);
  const conditions = [where?.sql, bbox && meeting(table, bbox)].filter(Boolean);
  const wanted = rows && Array.from(rows).filter((row) => row >= 0);
  const most = Math.min(limit, wanted?.length ?? Infinity);
  const limited = most < Infinity ? ` LIMIT ${most}` : '';

  if (conditions.length === 0 && (wanted?.every((row, at) => row === wanted[0]! + at) ?? true)) {
    const firstRow = wanted?.[0] ?? 0;
    const offset = firstRow > 0 ? ` OFFSET ${firstRow}` : '';
    const sql = `SELECT ${cells.join(', ') || 1} FROM ${table.from} ORDER BY ${table.order}`;
    return { sql: sql + limited + offset, firstRow, most };
  }
  const from = table.numbered(names, conditions.map((one) => `(${one})`).join(' AND ') || 'TRUE');
  const select = `SELECT ${[ROW, ...cells].join(', ')} FROM ${from}`;
  if (wanted && wanted.length > MOST_LISTED_ROWS && limit === Infinity) {
    return { sql: `${select} ORDER BY ${ROW}`, most, among: new Set(wanted) };
  }
  const listed = wanted ? ` AND ${ROW} IN (${[-1, ...wanted].join(',')})` : '';
  return { sql: `${select}${listed} ORDER BY ${ROW}${limited}`, most };
}

function meeting(table: ServerTable, box: Bounds): string {
  const [[name, srid] = []] = table.srids;
  return name === undefined ? 'FALSE' : table.shape(name).meets(box, srid!);
}
