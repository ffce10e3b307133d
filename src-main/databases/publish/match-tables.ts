// Matches feature types to the tables of a database. A table without a match is never touched.
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { idOf } from '../../../src-core/editing/lookup';
import type { Project } from '../../../src-core/model/project';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { databaseAt } from '../../../src-core/model/address';
import { isView, type LiveTable } from '../schema/live-table';
import { endpointOf } from '../connection/endpoint';
import { RECORD_TABLE, type RecordedDesign } from '../schema/design-record';

export interface TableMatches {
  /** The live table of each wanted table that has one. */
  tables: Map<SqlTable, LiveTable>;
  lookups: LiveTable[];
  /** The wanted tables whose type reads a view, or another server's table, of their name. */
  views: SqlTable[];
  diagnostics: Diagnostic[];
}

/** The table of this very database that a type reads its rows from. */
export function sourceTableIn(
  address: string,
  project: Project,
  { source }: ResolvedType,
): string | undefined {
  const stated = source?.connection;
  const url = project.connections?.find(({ name }) => name === stated)?.url ?? stated;
  const place = (one: string): string | undefined => {
    if (!databaseAt(one)) return undefined;
    const { host, port, database, option } = endpointOf(one);
    const machine = host.replace(/^(?:127\.0\.0\.1|::1)$/, 'localhost');
    return JSON.stringify([machine, port, database, option('schema') ?? 'public']);
  };
  return url && place(url) && place(url) === place(address) ? source?.layer : undefined;
}

export function matchTables(
  wanted: SqlPlan,
  live: ReadonlyMap<string, LiveTable>,
  record: RecordedDesign,
  address: string,
): TableMatches {
  const { project } = wanted;
  const owners = new Map<string, ResolvedType>();
  const found = new Map<ResolvedType, LiveTable>();
  const plannedNames = new Map(wanted.tables.map(({ type, name }) => [type, name]));
  const take = (type: ResolvedType, name: string | undefined): void => {
    const table = name === undefined ? undefined : live.get(name);
    if (!table || !isPlain(table) || found.has(type) || owners.has(table.name)) return;
    if (record.get(table.name)?.isLookup) return;
    owners.set(table.name, type);
    found.set(type, table);
  };

  // Types that are not being published keep their tables too.
  const types = resolveTypes(project).filter(({ abstract }) => !abstract);
  for (const type of types) {
    const origin = sourceTableIn(address, project, type);
    const namesakes = [...record].filter(([, one]) => idOf(one.type) === idOf(type));
    take(type, namesakes.find(([name]) => name === origin)?.[0]);
    for (const [name, { projects }] of namesakes)
      if (projects.includes(project.name)) take(type, name);
    if (origin === idOf(type)) take(type, origin);
  }
  for (const type of types) take(type, plannedNames.get(type));

  const isLookup = (table: LiveTable): boolean =>
    isPlain(table) &&
    !owners.has(table.name) &&
    (record.get(table.name)?.isLookup ?? true) &&
    table.columns.map(({ name }) => name).join() === 'code,label,description';
  const published = new Set(wanted.tables.flatMap(({ type }) => found.get(type)?.name ?? []));
  const lookups = [...live.values()].filter(isLookup).filter(({ name }) => {
    if (wanted.lookups.some((one) => one.name === name)) return true;
    const users = [...live.values()].filter(({ foreignKeys }) =>
      foreignKeys.some((key) => key.table === name && key.schema === undefined),
    );
    const isOurs = users.length > 0 || record.get(name)?.projects.includes(project.name);
    return record.has(name) && isOurs && users.every((user) => published.has(user.name));
  });

  const views = wanted.tables.filter(({ name, type }) => {
    const table = live.get(name);
    const isOutside = table && (isView(table) || table.kind === 'foreign table');
    return isOutside && !found.has(type) && sourceTableIn(address, project, type) === name;
  });
  const free = new Set([...published, ...[...lookups, ...views].map(({ name }) => name)]);
  const diagnostics = [...wanted.lookups, ...wanted.tables].flatMap(
    ({ name, type }): Diagnostic[] => {
      if (name !== RECORD_TABLE && (!live.has(name) || free.has(name))) return [];
      const message =
        `The database has a ${live.get(name)?.kind ?? 'table'} ${name} that is not the table of ` +
        `${type.name}, and it is left alone. Rename or drop it, or give ${type.name} another name.`;
      return [{ code: 'name-taken', severity: 'error', message, path: type.path }];
    },
  );
  const tables = wanted.tables.flatMap((table): [SqlTable, LiveTable][] =>
    found.has(table.type) ? [[table, found.get(table.type)!]] : [],
  );
  return { tables: new Map(tables), lookups, views, diagnostics };
}

function isPlain({ kind, name }: LiveTable): boolean {
  return (kind === 'table' || kind === 'partitioned table') && name !== RECORD_TABLE;
}
