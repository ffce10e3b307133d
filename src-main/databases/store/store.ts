import type { Batch } from '../../../src-core/data/batch/batch';
import type { Bounds } from '../../../src-core/geometry/bounds';
import type {
  CandidateRowQuery,
  RowCondition,
  ServerSide,
  SpatialOutcome,
  SpatialRuleQuery,
} from '../../../src-core/data/server';
import type { DataStore, LayerSchema, ReadQuery } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { warning } from '../../pipeline/row-warnings';
import { quoteTable } from '../connection/database';
import { readRecordedDesign, RECORD_TABLE, type RecordedDesign } from '../schema/design-record';
import { describeTable } from './describe';
import { profileShapes, profileTable } from './profile';
import { readTable } from './read';
import { selectRows } from './selection';
import { ReadSession } from './session';
import { findOnServer } from './spatial';
import { anyOf, NO_ROW, candidateSqlOf } from './candidate-rows';
import type { ServerTable } from './table';

/** The tables and views of one schema of PostGIS, or of one database of MySQL or MariaDB. */
export class DatabaseStore implements DataStore {
  private readonly tables = new Map<string, Promise<ServerTable>>();

  readonly server: ServerSide = {
    version: async () => JSON.stringify(await this.session.rows(this.session.queries.version)),
    watch: (poll) => (this.session.poll = poll),
    profile: (name, options) => profileTable(this, (one) => this.table(one), name, options),
    candidateRows: (query) => this.candidateRows(query),
    spatialOutcome: (query) => this.spatialOutcome(query),
    select: async (reader, selection) =>
      selectRows(await this.table(reader.layer.typeName), reader, selection),
  };

  private constructor(
    readonly session: ReadSession,
    private readonly source: Source,
    private readonly record: RecordedDesign,
  ) {}

  static async open(source: Source): Promise<DatabaseStore> {
    const session = await ReadSession.open(source.connection!);
    try {
      return new DatabaseStore(session, source, await readRecordedDesign(session.database));
    } catch (error) {
      await session.database.close();
      throw error;
    }
  }

  get label(): string {
    return this.session.queries.dialect.label;
  }

  /** A lookup table comes back as the code list that it was made for. */
  async typeNames(): Promise<string[]> {
    const names = await this.session.database.catalog.tableNames();
    return names.filter((name) => name !== RECORD_TABLE && !this.record.get(name)?.isLookup);
  }

  async schema(name: string): Promise<LayerSchema> {
    return (await this.table(name)).schema;
  }

  async count(name: string): Promise<number> {
    return (await this.table(name)).count();
  }

  async bounds(name: string): Promise<Bounds | undefined> {
    const table = await this.table(name);
    const [column] = table.srids.keys();
    return column === undefined ? undefined : (await profileShapes(table, column)).extent;
  }

  async *read(name: string, query: ReadQuery = {}): AsyncIterable<Batch> {
    yield* readTable(await this.table(name), query);
  }

  close(): Promise<void> {
    return this.session.database.close();
  }

  table(name: string): Promise<ServerTable> {
    const table =
      this.tables.get(name) ??
      describeTable(this.session, name, this.source, this.record).then(withUnseenRows);
    this.tables.set(name, table);
    return table;
  }

  private async spatialOutcome(query: SpatialRuleQuery): Promise<SpatialOutcome | undefined> {
    const other = query.other?.layer;
    // A store that wraps this one filters or corrects the rows, which the server does not know.
    if (query.reader.layer.store !== this) return undefined;
    if (other && !this.sharesDatabaseWith(other.store)) return undefined;
    const table = await this.table(query.reader.layer.typeName);
    return findOnServer(table, query, other && (await this.table(other.typeName)));
  }

  private sharesDatabaseWith(store: DataStore): boolean {
    return store instanceof DatabaseStore && store.source.connection === this.source.connection;
  }

  private async candidateRows(
    query: CandidateRowQuery,
  ): Promise<RowCondition | 'none' | undefined> {
    const table = await this.table(query.reader.layer.typeName);
    const [other, ...more] = query.target?.readers.map(({ layer }) => layer) ?? [];
    const isNear = more.length === 0 && other !== undefined && this.sharesDatabaseWith(other.store);
    const found = candidateSqlOf(
      table,
      query,
      isNear ? await this.table(other.typeName) : undefined,
    );
    if (!found) return undefined;
    const { condition, contextRows = NO_ROW } = found;
    if (condition === NO_ROW || !(await table.hasRowWhere(condition))) return 'none';
    return { sql: anyOf([condition, contextRows]) };
  }
}

/** Adds what the user must know of the rows that reading the table does not give. */
async function withUnseenRows(table: ServerTable): Promise<ServerTable> {
  const { session, live, schema } = table;
  const sql = session.queries.unseenRows?.(quoteTable(session.database, live.name));
  const [found] = sql ? await session.rows(sql) : [];
  if (found?.isFiltered) {
    const message = `Row-level security may hide rows of ${live.name} from this user. Connect as one who sees them all, such as a role with BYPASSRLS.`;
    schema.diagnostics.push(warning('rows-hidden', message));
  }
  if (found?.children) {
    const message = `${live.name} is read without the rows of the tables that inherit from it: ${found.children as string}.`;
    schema.diagnostics.push({ code: 'inherited-rows', severity: 'info', message, path: '' });
  }
  return table;
}
