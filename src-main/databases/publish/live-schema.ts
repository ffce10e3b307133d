// The tables of a database that belong to a design, and the record of them.
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import type { LookupTable, SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import { namesIn } from '../../../src-core/sql/migrate';
import type { ExistingPlan, Step } from '../../../src-core/sql/migrate/migration';
import { idOf } from '../../../src-core/editing/lookup';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { projectOfTables } from '../schema/live-design';
import type { LiveTable } from '../schema/live-table';
import { quoteTable, type Database } from '../connection/database';
import { matchTables, sourceTableIn } from './match-tables';
import { existingTable, type SchemaContext } from './existing-table';
import {
  COLUMN_KEYS,
  picked,
  readRecordedDesign,
  recordOf,
  writeRecordedDesign,
  type RecordedDesign,
  type RecordedTable,
} from '../schema/design-record';
import { typeFromColumns, typeFromRecord, type TableType } from '../schema/published-design';

interface Reading {
  live: LiveTable;
  type: ResolvedType;
}

export class LiveSchema {
  /** As it is on the server now. */
  record: RecordedDesign = new Map();
  private older: SqlTable[] = [];
  /** The projects that have published each wanted table. */
  private publishers = new Map<SqlTable, string[]>();
  private readings = new Map<string, Reading>();

  constructor(
    private readonly database: Database,
    private readonly dialect: Dialect,
  ) {}

  async read(wanted: SqlPlan): Promise<ExistingPlan> {
    const { database, dialect } = this;
    const { project } = wanted;
    const record = (this.record = await readRecordedDesign(database));
    const names = [
      ...record.keys(),
      ...[...wanted.lookups, ...wanted.tables].map(({ name }) => name),
      ...wanted.tables.flatMap(({ type }) => sourceTableIn(database.address, project, type) ?? []),
    ];
    const live = await database.catalog.tables([...new Set(names)]);
    const matches = matchTables(
      wanted,
      new Map(live.map((one) => [one.name, one])),
      record,
      database.address,
    );
    this.readings = await readingsOf([...matches.lookups, ...matches.tables.values()]);
    this.publishers = new Map(
      [...matches.tables].map(([table, { name }]) => [table, record.get(name)?.projects ?? []]),
    );

    const sequences = (await database.catalog.sequences?.()) ?? [];
    const context: SchemaContext = {
      dialect,
      wantedNames: namesIn(wanted),
      wantedComments: new Set(
        wanted.tables.flatMap(({ columns }) => columns.map((one) => one.comment)),
      ),
      tables: new Set(this.readings.keys()),
      lookups: new Set([
        ...matches.lookups.map(({ name }) => name),
        ...[...record].flatMap(([name, { isLookup }]) => (isLookup ? name : [])),
      ]),
      sequenceOf: (table, column) =>
        sequences.find((one) => one.table === table && one.column === column)?.name,
      adopted: new Set(),
      lookalikes: new Map(),
    };
    const tableOf = (one: LiveTable, table?: SqlTable): Promise<SqlTable> => {
      const recorded = record.get(one.name);
      const { type } = this.readings.get(one.name)!;
      const properties = type.properties.map((read) => ({
        name: read.name,
        ...picked(read, [...COLUMN_KEYS, 'references']),
      }));
      const tableType = recorded
        ? typeFromRecord(recorded, type)
        : typeFromColumns({ ...type.declared, properties });
      tableType.type.id = table && idOf(table.type);
      const isSource = table && sourceTableIn(database.address, project, table.type) === one.name;
      if (table && !recorded && !isSource) takeIdsByName(tableType, table);
      return existingTable(one, tableType, recorded, context);
    };

    const lookups: LookupTable[] = [];
    const tables: SqlTable[] = [];
    for (const one of matches.lookups) lookups.push(await this.withCodes(await tableOf(one)));
    for (const [table, one] of matches.tables) tables.push(await tableOf(one, table));
    this.older = [...lookups, ...tables];
    const { adopted, lookalikes } = context;
    const { diagnostics } = matches;
    return { project, lookups, tables, names: [], diagnostics, adopted, lookalikes };
  }

  isRecorded(wanted: SqlPlan): boolean {
    const text = (table?: RecordedTable): string => JSON.stringify({ ...table, projects: [] });
    return [...wanted.lookups, ...wanted.tables].every((table) => {
      const reading = this.readings.get(table.name);
      const fresh = reading && recordOf(table, reading.live, reading.type, []);
      return fresh && text(fresh) === text(this.record.get(table.name));
    });
  }

  /** Once the tables are as wanted. */
  async write(wanted: SqlPlan): Promise<void> {
    const tables = [...wanted.lookups, ...wanted.tables];
    const names = [...this.record.keys(), ...tables.map(({ name }) => name)];
    const live = await this.database.catalog.tables(names);
    const present = new Set(live.map(({ name }) => name));
    const readings = await readingsOf(
      live.filter((one) => tables.some(({ name }) => name === one.name)),
    );

    const record = new Map([...this.record].filter(([name]) => present.has(name)));
    for (const table of tables) {
      const reading = readings.get(table.name)!;
      const projects = new Set([...(this.publishers.get(table) ?? []), wanted.project.name]);
      record.set(table.name, recordOf(table, reading.live, reading.type, [...projects]));
    }
    await this.replace(record);
  }

  /** Where steps cannot be undone, ids have to follow each rename at once. Call it before the first. */
  async recordOlder(projectName: string): Promise<void> {
    const record = new Map(this.record);
    for (const table of this.older.filter(({ name }) => !record.has(name))) {
      const { live, type } = this.readings.get(table.name)!;
      record.set(table.name, { ...recordOf(table, live, type, [projectName]), names: [] });
    }
    await this.replace(record);
  }

  async follow({ table, from, to }: NonNullable<Step['renames']>): Promise<void> {
    const record = new Map(this.record);
    const recorded = record.get(table ?? from);
    if (!recorded) return;
    if (table === undefined) {
      record.delete(from);
      record.set(to, recorded);
    } else {
      // A column that was dropped may have had the name.
      const columns = recorded.columns
        .filter(({ name }) => name !== to)
        .map((column) => (column.name === from ? { ...column, name: to } : column));
      record.set(table, { ...recorded, columns });
    }
    await this.replace(record);
  }

  async replace(record: RecordedDesign): Promise<void> {
    await writeRecordedDesign(this.database, this.record, record);
    this.record = record;
  }

  private async withCodes(table: SqlTable): Promise<LookupTable> {
    const { database, dialect } = this;
    const found = await database.query<Record<string, string | number | null>>(
      `SELECT * FROM ${quoteTable(database, table.name)}`,
    );
    const rows = found.map((row) =>
      table.columns.map(({ name, property }) => {
        const value = row[name] ?? null;
        return value === null ? 'NULL' : dialect.literal(value, property.type);
      }),
    );
    return { ...table, rows };
  }
}

/** A table with all the wanted names was made from this design: names that it swapped stay so. */
function takeIdsByName({ leaves }: TableType, { columns }: SqlTable): void {
  if (!columns.every(({ name }) => leaves.has(name))) return;
  for (const { name, property, parents } of columns) {
    if (parents.length === 0) leaves.get(name)!.id = idOf(property);
  }
}

async function readingsOf(tables: LiveTable[]): Promise<Map<string, Reading>> {
  if (tables.length === 0) return new Map();
  const types = resolveTypes((await projectOfTables(tables)).project);
  return new Map(tables.map((live, index) => [live.name, { live, type: types[index]! }]));
}
