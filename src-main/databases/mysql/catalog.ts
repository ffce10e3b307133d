import type { ReferentialAction, ReferentialActions } from '../../../src-core/model/project';
import { enclose } from '../../../src-core/util/quote';
import { escaped } from '../../../src-core/sql/dialects/mysql-family/create';
import type { Session } from '../connection/database';
import type { Catalog, LiveColumn, LiveTable } from '../schema/live-table';
import { syntax } from './syntax';

/** A row of information_schema, whose columns differ between servers and versions. */
type Row = Record<string, string | null | undefined>;

const SHAPES = /^(?:geometry|(?:multi)?(?:point|linestring|polygon)|geom(?:etry)?collection)$/i;

// MySQL's list of checks does not say which table each is on.
const MYSQL_CHECKS = `(SELECT t.TABLE_SCHEMA, t.TABLE_NAME, c.*
  FROM information_schema.CHECK_CONSTRAINTS c
  JOIN information_schema.TABLE_CONSTRAINTS t USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)
  WHERE t.CONSTRAINT_TYPE = 'CHECK') checks`;

const NAMES = `SELECT TABLE_NAME AS name FROM information_schema.TABLES
  WHERE TABLE_SCHEMA = ? AND TABLE_TYPE <> 'SEQUENCE' ORDER BY TABLE_NAME`;

const FOREIGN_KEY_NAMES = `SELECT CONSTRAINT_NAME AS name
  FROM information_schema.REFERENTIAL_CONSTRAINTS WHERE CONSTRAINT_SCHEMA = ?`;

const TRIGGERS = `SELECT EVENT_OBJECT_TABLE AS TABLE_NAME, TRIGGER_NAME FROM information_schema.TRIGGERS
  WHERE TRIGGER_SCHEMA = ? ORDER BY TRIGGER_NAME`;

const ACTIONS = new Map<unknown, ReferentialAction>([
  ['CASCADE', 'cascade'],
  ['SET NULL', 'set-null'],
]);

export function mysqlCatalog(session: Session, isMariaDb: boolean): Catalog {
  const { query, schema } = session;
  return {
    tableNames: async () =>
      (await query<{ name: string }>(NAMES, [schema])).map(({ name }) => name),
    tables: (names) => readTables(session, isMariaDb, names),
    takenNames: () => query(FOREIGN_KEY_NAMES, [schema]),
    createRecordTable: (name) =>
      `CREATE TABLE ${name} (table_name varchar(64) PRIMARY KEY, design longtext NOT NULL)
       ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin`,
  };
}

async function readTables(
  session: Session,
  isMariaDb: boolean,
  names?: readonly string[],
): Promise<LiveTable[]> {
  if (names?.length === 0) return [];
  const read = async (view: string, order: string, schema = 'TABLE_SCHEMA'): Promise<Row[]> => {
    const from = view.startsWith('(') ? view : `information_schema.${view}`;
    const name = view === 'GEOMETRY_COLUMNS' ? 'G_TABLE_NAME' : 'TABLE_NAME';
    return session.query<Row>(
      `SELECT * FROM ${from} WHERE ${schema} = ? ${names ? `AND ${name} IN (?)` : ''} ORDER BY ${order}`,
      [session.schema, names],
    );
  };

  const tables = new Map<unknown, LiveTable>();
  for (const row of await read('TABLES', 'TABLE_NAME')) {
    const isView = row.TABLE_TYPE!.includes('VIEW');
    if (row.TABLE_TYPE === 'SEQUENCE' || names?.includes(row.TABLE_NAME!) === false) continue;
    tables.set(row.TABLE_NAME, {
      name: row.TABLE_NAME!,
      dialect: isMariaDb ? 'mariadb' : 'mysql',
      syntax,
      kind: isView ? 'view' : 'table',
      comment: (!isView && row.TABLE_COMMENT) || undefined,
      estimatedRows: Number(row.TABLE_ROWS) || undefined,
      collation: row.TABLE_COLLATION ?? undefined,
      extras: [
        ...(row.CREATE_OPTIONS?.includes('partitioned') ? ['the partitioning'] : []),
        ...(row.TABLE_TYPE === 'SYSTEM VERSIONED' ? ['the system versioning'] : []),
        ...(/_ci$/.test(row.TABLE_COLLATION ?? '') ? [`the collation ${row.TABLE_COLLATION}`] : []),
      ],
      columns: [],
      checks: [],
      indexes: [],
      foreignKeys: [],
    });
  }
  for (const row of await read('COLUMNS', 'ORDINAL_POSITION')) {
    tables.get(row.TABLE_NAME)?.columns.push(columnOf(row, isMariaDb));
  }
  for (const row of isMariaDb ? await read('GEOMETRY_COLUMNS', '1', 'G_TABLE_SCHEMA') : []) {
    const { columns = [] } = tables.get(row.G_TABLE_NAME) ?? {};
    const { geometry } = columns.find(({ name }) => name === row.G_GEOMETRY_COLUMN) ?? {};
    if (geometry) geometry.srid = Number(row.SRID);
  }
  for (const row of await read('STATISTICS', 'INDEX_NAME, SEQ_IN_INDEX')) {
    addIndexPart(tables.get(row.TABLE_NAME), row);
  }
  const checks = isMariaDb ? 'CHECK_CONSTRAINTS' : MYSQL_CHECKS;
  for (const row of await read(checks, 'CONSTRAINT_NAME', 'CONSTRAINT_SCHEMA')) {
    // MySQL escapes the whole condition once more.
    const condition = isMariaDb ? row.CHECK_CLAUSE! : row.CHECK_CLAUSE!.replace(/\\(.)/g, '$1');
    const table = tables.get(row.TABLE_NAME);
    table?.checks.push({
      name: row.CONSTRAINT_NAME!,
      columns: table.columns
        .map(({ name }) => name)
        .filter((name) => condition.includes(enclose(name, '`'))),
      condition,
      isOnColumn: row.LEVEL === 'Column',
    });
  }
  const rules = await read('REFERENTIAL_CONSTRAINTS', '1', 'CONSTRAINT_SCHEMA');
  const actions = new Map(rules.map((rule) => [rule.CONSTRAINT_NAME, actionsOf(rule)]));
  for (const row of await read('KEY_COLUMN_USAGE', 'CONSTRAINT_NAME, ORDINAL_POSITION')) {
    const keys = tables.get(row.TABLE_NAME)?.foreignKeys;
    if (!keys || !row.REFERENCED_TABLE_NAME) continue;
    const schema = row.REFERENCED_TABLE_SCHEMA!;
    if (keys.at(-1)?.name !== row.CONSTRAINT_NAME) {
      keys.push({
        name: row.CONSTRAINT_NAME!,
        columns: [],
        table: row.REFERENCED_TABLE_NAME,
        schema: schema === row.TABLE_SCHEMA ? undefined : schema,
        targetColumns: [],
        ...actions.get(row.CONSTRAINT_NAME),
      });
    }
    keys.at(-1)!.columns.push(row.COLUMN_NAME!);
    keys.at(-1)!.targetColumns.push(row.REFERENCED_COLUMN_NAME!);
  }
  const triggers = await session.query<Row>(TRIGGERS, [session.schema]);
  for (const { TABLE_NAME, TRIGGER_NAME } of triggers) {
    tables.get(TABLE_NAME)?.extras!.push(`the trigger ${TRIGGER_NAME}`);
  }
  return [...tables.values()];
}

/** A key that states no action reads as RESTRICT. */
function actionsOf({ UPDATE_RULE, DELETE_RULE }: Row): ReferentialActions {
  return { onDelete: ACTIONS.get(DELETE_RULE), onUpdate: ACTIONS.get(UPDATE_RULE) };
}

function columnOf(row: Row, isMariaDb: boolean): LiveColumn {
  const type = row.DATA_TYPE!.toUpperCase().replace('GEOMCOLL', 'GEOMETRYCOLL');
  const srid = Number(row.SRS_ID ?? 0);
  return {
    name: row.COLUMN_NAME!,
    sqlType: row.COLUMN_TYPE!,
    notNull: row.IS_NULLABLE === 'NO',
    default: defaultOf(row, isMariaDb),
    identity: row.EXTRA?.includes('auto_increment') ? 'by default' : undefined,
    computed: row.GENERATION_EXPRESSION || undefined,
    extra: row.EXTRA || undefined,
    comment: row.COLUMN_COMMENT || undefined,
    collation: row.COLLATION_NAME ?? undefined,
    geometry: SHAPES.test(type)
      ? { type, srid, z: false, m: false, isGeography: false }
      : undefined,
  };
}

/** MariaDB gives an expression; MySQL gives the bare value, unless it marks it as an expression. */
function defaultOf({ COLUMN_DEFAULT: text, EXTRA }: Row, isMariaDb: boolean): string | undefined {
  if (text === null || text === undefined) return undefined;
  if (isMariaDb) return text === 'NULL' ? undefined : text;
  if (EXTRA?.includes('DEFAULT_GENERATED')) return text.replace(/\\(.)/g, '$1');
  return /^b'[01]+'$/.test(text) ? text : escaped(text);
}

function addIndexPart(table: LiveTable | undefined, row: Row): void {
  if (!table) return;
  const name = row.INDEX_NAME!;
  if (name === 'PRIMARY') {
    (table.primaryKey ??= { name, columns: [] }).columns.push(row.COLUMN_NAME!);
    return;
  }
  if (table.indexes.at(-1)?.name !== name) {
    table.indexes.push({
      name,
      columns: [],
      unique: Number(row.NON_UNIQUE) === 0,
      spatial: row.INDEX_TYPE === 'SPATIAL',
      isConstraint: false,
      isSpecial: row.INDEX_TYPE === 'FULLTEXT',
    });
  }
  const index = table.indexes.at(-1)!;
  if (row.SUB_PART && !index.spatial) index.traits = ['prefix length'];
  if (row.COLUMN_NAME) index.columns.push(row.COLUMN_NAME);
  else index.isSpecial = true;
}
