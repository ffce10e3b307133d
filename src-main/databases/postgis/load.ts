// Loads by binary COPY: straight into the table where that can be, else by way of a temporary one.
import { pipeline } from 'node:stream/promises';
import type { ClientBase, DatabaseError } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { BytesColumn, Column as Values } from '../../../src-core/data/batch/batch';
import { textAt } from '../../../src-core/data/batch/column';
import { VALUE_TYPES } from '../../../src-core/model/value-types';
import type { SqlColumn } from '../../../src-core/sql/plan/plan';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { InputError } from '../../../src-core/util/input-error';
import type { RowsToLoad, ServerFill } from '../../pipeline/publish/load/rows-to-load';
import { copyData } from './copy-format';
import { decimalsWithin, secondsWithin, type TypeLimits } from '../../pipeline/publish/load/limits';
import { requireCount, type Loader } from '../../pipeline/publish/load/loader';
import { mergeStatements } from '../../pipeline/publish/load/merge';
import { advanceSequence, lastNumberOf } from './sequences';
import type { StoredRow } from '../../pipeline/publish/load/verify';

const STAGE = 'pg_temp.ftstudio_incoming';
const ROW = '"ftstudio source row"';
const FETCHED_ROWS = 2000;
/** Bad data, a broken constraint, a value too large to index, or a trigger's refusal. */
const ABOUT_A_ROW = /^(?:22|23|54|P0|XX000)/;

const { identifier } = postgis;

interface LiveColumn {
  /** Without sizes, as a cast to a size would cut values in silence. */
  type: string;
  isAsPlanned: boolean;
  itemType: number;
  secondDigits: number | null;
  /** The one that numbers it, whether the column owns it or only calls nextval. */
  sequence: string | null;
  fill: ServerFill | null;
  isAlwaysIdentity: boolean;
  /** It takes only curves, such as CurvePolygon. */
  isCurved: boolean;
}

const COLUMNS = `
  SELECT json_build_object('type', format_type(atttypid, -1), 'itemType', planned.typelem::int8,
    'isAsPlanned', atttypid = planned.oid,
    'secondDigits', CASE WHEN format_type(atttypid, -1) ~ '^time[a-z ]*$' THEN nullif(atttypmod, -1) END,
    'sequence', coalesce(pg_get_serial_sequence($1::text, attname),
      (SELECT min(refobjid::regclass::text) FROM pg_depend JOIN pg_sequence ON seqrelid = refobjid
       WHERE classid = 'pg_attrdef'::regclass AND objid = initial.oid
         AND pg_get_expr(adbin, adrelid) LIKE 'nextval(%')),
    'fill', CASE WHEN attgenerated <> '' THEN 'computed'
      WHEN atthasdef OR attidentity <> '' OR own.typdefault IS NOT NULL THEN 'default' END,
    'isAlwaysIdentity', attidentity = 'a',
    'isCurved', format_type(atttypid, atttypmod) ~ 'geometry[(](CompoundCurve|CurvePolygon|MultiCurve|MultiSurface)'
    )::text AS live
  FROM unnest($2::text[], $3::text[]) WITH ORDINALITY AS wanted (name, type, place)
  JOIN pg_attribute ON attrelid = $1::text::regclass AND attname = wanted.name
  JOIN pg_type own ON own.oid = atttypid
  LEFT JOIN pg_attrdef initial ON adrelid = attrelid AND adnum = attnum
  JOIN pg_type planned ON planned.oid = wanted.type::regtype ORDER BY place`;

export const TYPE_LIMITS: TypeLimits = { text: withoutZeroByte, json: withoutZeroEscape };

export class PostgisLoader implements Loader {
  private readonly name: string;
  /** Without the rows of the tables that inherit from it. */
  private ownRows = '';
  /** COPY cannot write to a table whose policies apply to the user. */
  private hasPolicies = false;
  private readonly live = new Map<SqlColumn, LiveColumn>();

  private constructor(
    private readonly client: ClientBase,
    schema: string,
    private readonly rowsToLoad: RowsToLoad,
    private readonly isNew: boolean,
  ) {
    this.name = `${identifier(schema)}.${identifier(rowsToLoad.table.name)}`;
  }

  static async open(
    client: ClientBase,
    schema: string,
    rowsToLoad: RowsToLoad,
    isNew: boolean,
  ): Promise<PostgisLoader> {
    const loader = new PostgisLoader(client, schema, rowsToLoad, isNew);
    await loader.describe();
    return loader;
  }

  async lastNumber(column: SqlColumn): Promise<string> {
    return lastNumberOf(this.client, this.name, column.name, this.live.get(column)!.sequence);
  }

  async countRows(): Promise<number> {
    return Number(await this.value(`SELECT count(*) FROM ${this.ownRows}`));
  }

  async write(progress: (fraction: number) => void): Promise<void> {
    const { columns, key } = this.rowsToLoad;
    const isDirect = columns.every((column) => {
      const { isAsPlanned, isCurved } = this.live.get(column)!;
      return isAsPlanned && !isCurved;
    });
    if (isDirect && !this.hasPolicies && key.length === 0) await this.copy(this.name, progress);
    else await this.merge(progress);
    for (const column of columns) {
      const { sequence } = this.live.get(column)!;
      if (sequence && VALUE_TYPES[column.property.type].family === 'integer') {
        await advanceSequence(this.client, this.name, column.name, sequence);
      }
    }
  }

  async *read(columns: SqlColumn[]): AsyncIterable<StoredRow> {
    const cells = columns.map((column) => readBack(column, this.live.get(column)!));
    // Rows that earlier transactions wrote are older than this one.
    await this.client.query(`SET LOCAL TimeZone = 'UTC'; SET LOCAL extra_float_digits = 3;
      SET LOCAL synchronize_seqscans = off;
      DECLARE ftstudio_verify NO SCROLL CURSOR FOR SELECT ${cells.join(', ')}
      FROM ${this.ownRows} ${this.rowsToLoad.key.length > 0 ? '' : 'WHERE age(xmin) <= 0'}`);
    const fetch = { text: `FETCH ${FETCHED_ROWS} FROM ftstudio_verify`, rowMode: 'array' as const };
    for (;;) {
      const { rows } = await this.client.query<StoredRow>(fetch);
      if (rows.length === 0) break;
      yield* rows;
    }
    await this.client.query('CLOSE ftstudio_verify');
  }

  private async describe(): Promise<void> {
    const { columns, name } = this.rowsToLoad.table;
    const { rows } = await this.client.query<{ live: string }>(COLUMNS, [
      this.name,
      columns.map((one) => one.name),
      columns.map((one) => one.sqlType),
    ]);
    if (rows.length < columns.length) {
      throw new InputError(`The table ${name} lacks a column of the design. Publish again.`);
    }
    columns.forEach((column, at) => {
      const live = JSON.parse(rows[at]!.live) as LiveColumn;
      this.live.set(column, live);
      if (live.secondDigits !== null)
        this.rowsToLoad.limits.set(column, secondsWithin(live.secondDigits));
      if (live.type === 'money') this.rowsToLoad.limits.set(column, decimalsWithin(2, live.type));
      if (live.isAlwaysIdentity) this.rowsToLoad.insertOnly.add(column);
    });
    // In a new table the numbers are sent, which is faster than having the server make them.
    if (!this.isNew)
      this.rowsToLoad.leaveToServer((column) => this.live.get(column)!.fill ?? undefined);

    const table = `${postgis.literal(this.name, 'text')}::regclass`;
    const kind = await this.value(`SELECT relkind FROM pg_class WHERE oid = ${table}`);
    this.ownRows = kind === 'r' ? `ONLY ${this.name}` : this.name;
    this.hasPolicies = (await this.value(`row_security_active(${table})`)) === 'true';
  }

  private async copy(target: string, progress: (fraction: number) => void): Promise<void> {
    const { rowsToLoad } = this;
    const isStage = target === STAGE;
    const names = [
      ...rowsToLoad.columns.map(({ name }) => identifier(name)),
      ...(isStage ? [ROW] : []),
    ];
    const list = names.length > 0 ? `(${names.join(', ')})` : '';
    const options = this.isNew && !isStage ? 'FORMAT binary, FREEZE' : 'FORMAT binary';
    const columns = rowsToLoad.columns.map((column) => ({ column, ...this.live.get(column)! }));
    const stream = this.client.query(copyFrom(`COPY ${target} ${list} FROM STDIN (${options})`));
    try {
      await pipeline(copyData(columns, rowsToLoad.batches(progress), isStage), stream);
    } catch (error) {
      if (!isAboutRow(error)) throw error;
      const context = `COPY ${isStage ? STAGE.split('.')[1] : rowsToLoad.table.name}`;
      // The words between are in the server's language.
      const [, line, column] =
        /^\D+(\d+)(?:, \S+ (.*))?/.exec(error.where?.split(context)[1] ?? '') ?? [];
      throw await this.refusal(
        error,
        line ? rowsToLoad.rowAt(Number(line) - 1) : undefined,
        column,
      );
    }
    // A trigger that drops rows says nothing.
    requireCount(rowsToLoad, stream.rowCount, rowsToLoad.count);
  }

  private async merge(progress: (fraction: number) => void): Promise<void> {
    const { rowsToLoad, client } = this;
    const lines = rowsToLoad.columns.map(({ name, sqlType }) => `${identifier(name)} ${sqlType}`);
    await client.query(`CREATE TEMP TABLE ${STAGE} (${[...lines, `${ROW} bigint`].join(', ')})`);
    await this.copy(STAGE, (fraction) => progress(0.7 * fraction));
    // The policies say which rows the user may write.
    await client.query(`ANALYZE ${STAGE}; SET LOCAL row_security = on; SAVEPOINT ftstudio_merge`);

    const casts = rowsToLoad.columns.map((column) => {
      const name = identifier(column.name);
      return `${asStored(name, this.live.get(column)!)} AS ${name}`;
    });
    const attempt = async (end: number): Promise<DatabaseError | undefined> => {
      progress(0.7);
      const stage = `(SELECT ${casts.join(', ')} FROM ${STAGE} WHERE ${ROW} < ${end})`;
      try {
        await client.query(
          mergeStatements(rowsToLoad, this.name, stage, identifier, 'from', {
            ownRows: this.ownRows,
            insertOption: 'OVERRIDING SYSTEM VALUE',
          }).join(';'),
        );
        return undefined;
      } catch (error) {
        if (isAboutRow(error)) return error;
        throw error;
      }
    };
    let [good, bad] = [0, rowsToLoad.rowAt(rowsToLoad.count)];
    let failure = await attempt(bad);
    if (!failure) {
      await client.query(
        `RELEASE ftstudio_merge; DROP TABLE ${STAGE}; SET LOCAL row_security = off`,
      );
      return;
    }

    // The server does not say which row it was, so halve the rows until one is left.
    while (failure.code !== '23503' && bad - good > 1) {
      await client.query('ROLLBACK TO ftstudio_merge');
      const middle = Math.floor((good + bad) / 2);
      const found = await attempt(middle);
      if (found && found.code === failure.code) [failure, bad] = [found, middle];
      else good = middle;
    }
    throw await this.refusal(failure, failure.code === '23503' ? undefined : bad - 1);
  }

  private async refusal(error: DatabaseError, row?: number, column?: string): Promise<InputError> {
    const columns = this.rowsToLoad.columnsNamed(column, error.column, error.constraint);
    const value = /\)=\((.*)\)/s.exec(error.detail ?? '')?.[1];
    if (value === undefined) return this.rowsToLoad.refusal(row, columns, error.message, error);
    // A relation is checked after the last row, and names only the value.
    if (columns.length === 1) row ??= await this.rowsToLoad.rowWith(columns[0]!, value);
    return this.rowsToLoad.refusal(row, columns, `${error.message}. ${error.detail}`, error);
  }

  private async value(query: string): Promise<string> {
    const { rows } = await this.client.query<{ value: string }>(`SELECT (${query})::text AS value`);
    return rows[0]!.value;
  }
}

function isAboutRow(error: unknown): error is DatabaseError {
  return (
    error instanceof Error &&
    'severity' in error &&
    ABOUT_A_ROW.test(String((error as DatabaseError).code))
  );
}

const HSTORE = /(?:^|\.)hstore$/;

/** A value of the planned type as one of the column's own. */
function asStored(value: string, { type, isCurved }: LiveColumn): string {
  if (isCurved) return `ST_ForceCurve(${value})`;
  if (!HSTORE.test(type)) return `${value}::${type}`;
  const each = (part: string): string => `ARRAY(SELECT ${part} FROM jsonb_each_text(${value}))`;
  // The function has the name and the schema of the type.
  return `CASE WHEN ${value} IS NOT NULL THEN ${type}(${each('key')}, ${each('value')}) END`;
}

/** As text that the server spells, so that a fault in the binary format would show. */
function readBack({ name, storage, property: { type } }: SqlColumn, live: LiveColumn): string {
  const value = identifier(name);
  if (HSTORE.test(live.type)) return `to_jsonb(${value})::text`;
  if (live.type === 'time with time zone') return `(${value} AT TIME ZONE 'UTC')::time::text`;
  if (storage === 'json') return `${value}::text`;
  if (type === 'geometry') {
    return `ST_AsBinary(${value}${storage === 'array' ? '[1]' : ''}::geometry, 'NDR')`;
  }
  if (storage === 'value') {
    if (type === 'binary') return value;
    return type === 'date' || type === 'datetime' ? `to_json(${value}) #>> '{}'` : `${value}::text`;
  }
  if (type !== 'binary') return `to_json(${value})::text`;
  const items = `SELECT translate(encode(item, 'base64'), E'\\n', '') FROM unnest(${value}) item`;
  return `CASE WHEN ${value} IS NOT NULL THEN to_json(ARRAY(${items}))::text END`;
}

const ZERO_ESCAPE = /(?<!\\)(?:\\\\)*\\u0000/;
const HAS_ZERO = 'has a zero character, which PostgreSQL cannot store';

function withoutZeroByte(values: Values, index: number): string | undefined {
  const { bytes, starts, ends } = values as BytesColumn;
  for (let at = starts[index]!, end = ends[index]!; at < end; at++) {
    if (bytes[at] === 0) return HAS_ZERO;
  }
  return undefined;
}

function withoutZeroEscape(values: Values, index: number): string | undefined {
  return ZERO_ESCAPE.test(textAt(values as BytesColumn, index)) ? HAS_ZERO : undefined;
}
