import { areSame, memoize } from '../../util/memoize';
import type { Dialect } from '../syntax/dialect';
import type {
  SqlColumn,
  ForeignKey,
  Key,
  LookupTable,
  SqlPlan,
  SqlTable,
  TableIndex,
} from './plan';
import { columnPairsOf } from './plan';
import { actionClauses } from '../../constraints/actions';
import { isShape, keyBytesOf, oneLine, quoted } from '../syntax/standard';

const LONGEST_LINE = 100;
const ROWS_PER_INSERT = 1000;
const DEFERRED = ' DEFERRABLE INITIALLY DEFERRED';

/** The script that creates the tables of a plan. */
export function writeDdl(plan: SqlPlan, dialect: Dialect): string {
  const title = plan.project.title || plan.project.name;
  const blocks = [
    dialect.opening(plan),
    ...createAll(plan, dialect, keptStatementsOf),
    dialect.closing,
  ]
    .filter((statements) => statements.length > 0)
    .map(textOf);
  return [`-- ${oneLine(title)}: tables for ${dialect.label}\n`, ...blocks].join('\n');
}

const textOf = memoize((statements: string[]) =>
  statements.map((statement) => `${statement};\n`).join(''),
);

/** The statements between the opening and the closing, in groups that belong together. */
export function createAll(
  { lookups, tables }: SqlPlan,
  dialect: Dialect,
  print = statementsOf,
): string[][] {
  const lateKeys = tables.flatMap((table) =>
    table.foreignKeys
      .filter((key) => isAddedLater(key, dialect))
      .map((key) => addForeignKey(table, key, dialect)),
  );
  return [
    ...lookups.flatMap((table) => [[createTable(table, dialect)], insertCodes(table, dialect)]),
    ...tables.flatMap((table) => print(table, dialect)),
    lateKeys,
  ];
}

function statementsOf(table: SqlTable, dialect: Dialect): string[][] {
  return [
    [createTable(table, dialect)],
    [
      ...table.columns.filter(isShape).flatMap((shape) => dialect.register?.(shape, table) ?? []),
      ...createIndexes(table, dialect),
    ],
    comments(table, dialect),
  ];
}

const printed = new WeakMap<SqlColumn[], { inputs: unknown[]; statements: string[][] }>();

/** A table out of the TableCache has the very same columns, and only its foreign keys anew. */
function keptStatementsOf(table: SqlTable, dialect: Dialect): string[][] {
  const keys = table.foreignKeys.map((key) => key.late + addForeignKey(table, key, dialect));
  const inputs = [dialect, ...keys];
  const known = printed.get(table.columns);
  if (known && areSame(known.inputs, inputs)) return known.statements;
  const statements = statementsOf(table, dialect);
  printed.set(table.columns, { inputs, statements });
  return statements;
}

export function createTable(table: SqlTable, dialect: Dialect): string {
  const { identifier, inlineIndex } = dialect;
  const constraint = (name: string, clause: string): string => {
    const head = `CONSTRAINT ${identifier(name)}`;
    return head + (head.length + clause.length < LONGEST_LINE - 4 ? ' ' : '\n    ') + clause;
  };
  const { primaryKey } = table;
  const lines = [
    ...table.columns.map((column) => columnDefinition(column, table, dialect)),
    ...(primaryKey
      ? [constraint(primaryKey.name, `PRIMARY KEY ${columnList(primaryKey, dialect)}`)]
      : []),
    ...table.uniqueKeys
      .filter((key) => !isUniqueIndex(key, dialect))
      .map((key) => constraint(key.name, uniqueClause(key, dialect))),
    ...(inlineIndex
      ? table.indexes.map(
          (index) =>
            `${inlineIndex(index)} ${identifier(index.name)} ${indexParts(index, dialect)}`,
        )
      : []),
    ...[...table.checks, ...(table.ruleChecks ?? [])].map(({ name, condition }) =>
      constraint(name, `CHECK (${condition})`),
    ),
    ...table.foreignKeys
      .filter((key) => !isAddedLater(key, dialect))
      .map((key) => constraint(key.name, foreignKeyClause(key, dialect))),
  ];
  const body = lines.length > 0 ? `\n  ${lines.join(',\n  ')}\n` : '';
  return spaced(
    `CREATE ${dialect.tableKind?.(table) ?? 'TABLE'} ${identifier(table.name)} (${body})`,
    dialect.tableOptions,
    table.comment && dialect.commentClause?.(table.comment),
  );
}

export function columnDefinition(column: SqlColumn, table: SqlTable, dialect: Dialect): string {
  const clauses = column.sequence
    ? [dialect.identity(column, table.name)]
    : [column.notNull && 'NOT NULL', column.default !== undefined && `DEFAULT ${column.default}`];
  return spaced(
    dialect.identifier(column.name),
    column.sqlType,
    ...(dialect.defaultBeforeNotNull ? clauses.reverse() : clauses),
    column.comment && dialect.commentClause?.(column.comment),
  );
}

export function uniqueClause(key: Key, dialect: Dialect): string {
  return dialect.uniqueClause?.(key) ?? `UNIQUE ${columnList(key, dialect)}`;
}

/** Whether a unique key has to be an index, which no foreign key can point to. */
export function isUniqueIndex({ columns }: Key, dialect: Dialect): boolean {
  return dialect.skipNulls !== undefined && columns.some(({ notNull }) => !notNull);
}

export function createIndexes(table: SqlTable, dialect: Dialect): string[] {
  const { identifier } = dialect;
  const uniques = table.uniqueKeys
    .filter((key) => isUniqueIndex(key, dialect))
    .map(
      (key) =>
        `CREATE UNIQUE INDEX ${identifier(key.name)} ON ${identifier(table.name)} ` +
        `${columnList(key, dialect)}\n  ` +
        dialect.skipNulls?.(key.columns.map(({ name }) => identifier(name))),
    );
  const others = dialect.inlineIndex ? [] : table.indexes;
  return [...uniques, ...others.map((index) => createIndex(index, table, dialect))];
}

export function createIndex(index: TableIndex, table: SqlTable, dialect: Dialect): string {
  const name = dialect.identifier(index.name);
  const on = `${dialect.identifier(table.name)} ${indexParts(index, dialect)}`;
  if (index.spatial && dialect.spatialIndex) {
    return dialect.spatialIndex({ index: name, on }, index.columns[0]!, table);
  }
  return `CREATE ${dialect.inlineIndex?.(index) ?? 'INDEX'} ${name} ON ${on}`;
}

function indexParts({ columns, spatial }: TableIndex, dialect: Dialect): string {
  const parts = columns.map((column) => {
    const isCut = dialect.indexPrefix && !spatial && keyBytesOf(column, 1) === Infinity;
    return dialect.identifier(column.name) + (isCut ? `(${dialect.indexPrefix})` : '');
  });
  return `(${parts.join(', ')})`;
}

export function comments(table: SqlTable, dialect: Dialect): string[] {
  if (dialect.commentClause) return [];
  const tableName = dialect.identifier(table.name);
  const comment = (text?: string, column?: SqlColumn): string[] => {
    if (!text) return [];
    if (dialect.commentStatement) return [dialect.commentStatement(text, table, column)];
    const subject = column
      ? `COLUMN ${tableName}.${dialect.identifier(column.name)}`
      : `TABLE ${tableName}`;
    // Only a plain literal will do, and some dialects join the lines of one.
    const literal = dialect.literal(text, 'text');
    return [
      `COMMENT ON ${subject} IS ${literal.startsWith('(') ? quoted(oneLine(text)) : literal}`,
    ];
  };
  return [
    ...comment(table.comment),
    ...table.columns.flatMap((column) => comment(column.comment, column)),
  ];
}

export function insertCodes(table: LookupTable, dialect: Dialect): string[] {
  const { insertRows = ROWS_PER_INSERT } = dialect.limits;
  const head = `INSERT INTO ${dialect.identifier(table.name)} ${columnList(table, dialect)} VALUES`;
  const rows = table.rows.map((row) => `\n  (${row.join(', ')})`);
  const statements: string[] = [];
  for (let start = 0; start < rows.length; start += insertRows) {
    statements.push(head + rows.slice(start, start + insertRows).join(','));
  }
  return statements;
}

function isAddedLater({ late }: ForeignKey, dialect: Dialect): boolean {
  return late && dialect.foreignKeys !== 'ahead';
}

export function addForeignKey(table: SqlTable, key: ForeignKey, dialect: Dialect): string {
  return (
    `ALTER TABLE ${dialect.identifier(table.name)} ADD CONSTRAINT ${dialect.identifier(key.name)}\n` +
    `  ${foreignKeyClause(key, dialect)}`
  );
}

function foreignKeyClause(key: ForeignKey, dialect: Dialect): string {
  const { identifier } = dialect;
  const pairs = columnPairsOf(key);
  return (
    `FOREIGN KEY (${pairs.map(({ column }) => identifier(column.name)).join(', ')}) ` +
    `REFERENCES ${identifier(key.target.table)} ` +
    `(${pairs.map(({ target }) => identifier(target)).join(', ')})` +
    actionClauses(key) +
    (key.late && dialect.foreignKeys !== 'immediate' ? DEFERRED : '')
  );
}

export function columnList({ columns }: Pick<Key, 'columns'>, dialect: Dialect): string {
  return `(${columns.map(({ name }) => dialect.identifier(name)).join(', ')})`;
}

function spaced(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
