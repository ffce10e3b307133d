// The tables of a database that belong to a design, and the record of them.
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import {
  columnPairsOf,
  type LookupTable,
  type SqlColumn,
  type SqlPlan,
  type SqlTable,
} from '../../../src-core/sql/plan/plan';
import { planSql } from '../../../src-core/sql/plan/planner';
import { asSubtypeOf } from '../../../src-core/data/infer/subtype';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Project } from '../../../src-core/model/project';
import { planBaseline } from './baseline';
import type { ExistingPlan, Step } from '../../../src-core/sql/migrate/migration';
import { idOf } from '../../../src-core/editing/lookup';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { projectOfTables } from '../schema/live-design';
import type { LiveColumn, LiveTable } from '../schema/live-table';
import { quoteTable, type Database } from '../connection/database';
import { matchTables, sourceTableIn } from './match-tables';
import { existingTable, type SchemaContext, type StatedRelation } from './existing-table';
import {
  COLUMN_KEYS,
  namesOf,
  picked,
  readRecordedDesign,
  recordOf,
  writeRecordedDesign,
  type RecordedDesign,
  type RecordedTable,
} from '../schema/design-record';
import { typeFromColumns, typeFromRecord, type TableType } from '../schema/published-design';
import { declaredRules } from '../schema/recorded-rules';
import { editsOfViews } from './views';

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
  /** Of each wanted table that someone else made: the names that they gave to its keys and checks. */
  private othersNames = new Map<SqlTable, Set<string>>();
  /** Wanted tables that are views here. */
  private views = new Set<SqlTable>();
  private readonly columns = new Map<SqlColumn, { table: LiveTable; column: LiveColumn }>();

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
    keepReservedNames(wanted, matches.tables, dialect);
    const { readings, design } = await readingsOf(
      [...matches.lookups, ...matches.tables.values()],
      matches.tables,
    );
    this.readings = readings;
    this.views = new Set(matches.views);
    this.othersNames = new Map();
    for (const [table, one] of matches.tables) {
      const recorded = record.get(one.name);
      if (recorded && !recorded.isAdopted) continue;
      const others = [...namesOf(one)].filter((name) => !recorded?.names.includes(name));
      this.othersNames.set(table, new Set(others));
    }
    this.publishers = new Map(
      [...matches.tables].map(([table, { name }]) => [table, record.get(name)?.projects ?? []]),
    );

    const sequences = (await database.catalog.sequences?.()) ?? [];
    const context: SchemaContext = {
      dialect,
      relationsOf: statedRelations(design, dialect),
      lookups: new Set([
        ...matches.lookups.map(({ name }) => name),
        ...[...record].flatMap(([name, { isLookup }]) => (isLookup ? name : [])),
      ]),
      sequenceOf: (table, column) =>
        sequences.find((one) => one.table === table && one.column === column)?.name,
      adopted: new Set(),
      implied: new Set(),
    };
    const tableOf = async (one: LiveTable, table?: SqlTable): Promise<SqlTable> => {
      const recorded = record.get(one.name);
      const { type } = this.readings.get(one.name)!;
      const properties = type.properties.map((read) => ({
        name: read.name,
        ...picked(read, [...COLUMN_KEYS, 'references']),
      }));
      const tableType = recorded
        ? typeFromRecord(recorded, type)
        : typeFromColumns({
            name: type.name,
            description: type.description,
            primaryKey: type.primaryKey,
            indexes: type.indexes,
            foreignKeys: type.foreignKeys,
            rules: declaredRules(type),
            properties,
          });
      tableType.type.id = table && idOf(table.type);
      const isSource = table && sourceTableIn(database.address, project, table.type) === one.name;
      if (table && !recorded && !isSource) takeIdsByName(tableType, table);
      const match = { live: one, recorded, wanted: table };
      const baseline = await planBaseline(match, tableType, database, dialect);
      for (const column of baseline.columns) {
        const real = one.columns.find(({ name }) => name === column.name);
        if (real) this.columns.set(column, { table: one, column: real });
      }
      return existingTable(match, baseline, context);
    };

    const lookups: LookupTable[] = [];
    const tables: SqlTable[] = [];
    for (const one of matches.lookups) lookups.push(await this.withCodes(await tableOf(one)));
    for (const [table, one] of matches.tables) tables.push(await tableOf(one, table));
    this.older = [...lookups, ...tables];
    const { adopted, implied } = context;
    const viewTypes = [...(wanted.readOnly ?? []), ...matches.views].map(({ type }) => type);
    const diagnostics = [
      ...matches.diagnostics,
      ...(await editsOfViews(database, project, viewTypes)),
    ];
    for (const [index, table] of [...matches.tables.keys()].entries()) {
      const missing = tables[index]!.indexes.filter((one) => one.spatial && implied.has(one));
      diagnostics.push(...missing.map(({ columns }) => indexSuggestion(table, columns[0]!)));
    }
    const takenNames = new Set([...readings.values()].flatMap((one) => [...namesOf(one.live)]));
    for (const { name } of await database.catalog.takenNames()) takenNames.add(name.toLowerCase());
    // A view is as it is wanted, so that no step concerns it.
    tables.push(...matches.views);
    return { project, lookups, tables, names: [], diagnostics, adopted, implied, takenNames };
  }

  /** The matched table of this name, as it was read. */
  tableNamed(name: string): LiveTable | undefined {
    return this.readings.get(name)?.live;
  }

  /** What a column of the existing plan stands for. */
  behind(column: SqlColumn): { table: LiveTable; column: LiveColumn } {
    return this.columns.get(column)!;
  }

  /**
   * Only the design and its ids count. How the tables read may differ without any change to them:
   * a newer release reads more, and PostgreSQL rewords checks when it restores a dump.
   */
  isRecorded(wanted: SqlPlan): boolean {
    const text = (table?: RecordedTable): string =>
      JSON.stringify([table?.type, table?.columns.map(({ name, id }) => [name, id])]);
    return this.recordable(wanted).every((table) => {
      const reading = this.readings.get(table.name);
      const fresh =
        reading && recordOf(table, reading.live, reading.type, [], this.othersNames.get(table));
      return fresh && text(fresh) === text(this.record.get(table.name));
    });
  }

  /** Once the tables are as wanted. */
  async write(wanted: SqlPlan): Promise<void> {
    const tables = this.recordable(wanted);
    const names = [...this.record.keys(), ...tables.map(({ name }) => name)];
    const live = await this.database.catalog.tables(names);
    const present = new Set(live.map(({ name }) => name));
    const byName = new Map(live.map((one) => [one.name, one]));
    const matched = new Map(tables.map((table) => [table, byName.get(table.name)!]));
    const { readings } = await readingsOf([...matched.values()], matched);

    const record = new Map([...this.record].filter(([name]) => present.has(name)));
    for (const table of tables) {
      const reading = readings.get(table.name)!;
      const projects = new Set([...(this.publishers.get(table) ?? []), wanted.project.name]);
      const others = this.othersNames.get(table);
      record.set(table.name, recordOf(table, reading.live, reading.type, [...projects], others));
    }
    await this.replace(record);
  }

  /** Where steps cannot be undone, ids have to follow each rename at once. Call it before the first. */
  async recordOlder(projectName: string): Promise<void> {
    const record = new Map(this.record);
    for (const table of this.older.filter(({ name }) => !record.has(name))) {
      const { live, type } = this.readings.get(table.name)!;
      record.set(table.name, recordOf(table, live, type, [projectName], namesOf(live)));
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

  private recordable({ lookups, tables }: SqlPlan): SqlTable[] {
    return [...lookups, ...tables.filter((table) => !this.views.has(table))];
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

/** A plan avoids some names, such as "raster". A table that has one already is not renamed for that. */
function keepReservedNames(
  wanted: SqlPlan,
  matched: ReadonlyMap<SqlTable, LiveTable>,
  { id }: Dialect,
): void {
  for (const [table, { name }] of matched) {
    const asked = table.type.targetNames?.[id] ?? table.type.name.toLowerCase();
    if (asked !== name || table.name === name || wanted.tables.some((one) => one.name === name))
      continue;
    for (const key of wanted.tables.flatMap(({ foreignKeys }) => foreignKeys)) {
      if (key.target.table === table.name) key.target = { ...key.target, table: name };
    }
    table.name = name;
  }
}

/** A table with all the wanted names was made from this design: names that it swapped stay so. */
function takeIdsByName({ leaves }: TableType, { columns }: SqlTable): void {
  if (!columns.every(({ name }) => leaves.has(name))) return;
  for (const { name, property, parents } of columns) {
    if (parents.length === 0) leaves.get(name)!.id = idOf(property);
  }
}

/** The tables as an import gives them. One inherits where its wanted type extends its parent's. */
async function readingsOf(
  tables: LiveTable[],
  matched: ReadonlyMap<SqlTable, LiveTable>,
): Promise<{ readings: Map<string, Reading>; design: Project }> {
  const { project } = await projectOfTables(tables);
  const flat = resolveTypes(project);
  const wantedTypes = new Map([...matched].map(([{ type }, { name }]) => [name, type]));
  const featureTypes = tables.map(({ name, parent = '' }, index) => {
    const supertype = wantedTypes.get(name)?.extends;
    const inherits = supertype !== undefined && supertype === wantedTypes.get(parent)?.name;
    const parentType = inherits ? flat[tables.findIndex((one) => one.name === parent)] : undefined;
    return (parentType && asSubtypeOf(parentType, flat[index]!)) ?? project.featureTypes[index]!;
  });
  const design = { ...project, featureTypes };
  const types = resolveTypes(design);
  const readings = new Map(tables.map((live, index) => [live.name, { live, type: types[index]! }]));
  return { readings, design };
}

function statedRelations(design: Project, dialect: Dialect): (table: string) => StatedRelation[] {
  const { tables } = planSql(design, { settings: {} }, dialect);
  const byName = new Map(tables.map((table) => [table.name, table]));
  const relationsOf = ({ foreignKeys }: SqlTable): StatedRelation[] =>
    foreignKeys.map((key) => {
      const target = byName.get(key.target.table)!;
      const pairs = columnPairsOf(key);
      return {
        table: target.type.name,
        columns: pairs.map(({ column }) => column.property.name),
        targetColumns: pairs.map(
          (pair) => target.columns.find(({ name }) => name === pair.target)!.property.name,
        ),
        onDelete: key.onDelete,
        onUpdate: key.onUpdate,
      };
    });
  const relations = new Map(tables.map((table) => [table.type.name, relationsOf(table)]));
  return (name) => relations.get(name) ?? [];
}

function indexSuggestion({ name, type }: SqlTable, column: SqlColumn): Diagnostic {
  const message = `${name}.${column.name} has no spatial index, so maps of it may be slow. Make the property indexed to get one.`;
  return { code: 'suggestion', severity: 'info', message, path: type.path };
}
