import { VALUE_TYPES } from '../../model/value-types';
import { derivedName, type Context } from './naming';
import type { SqlColumn, SqlTable } from './plan';

/** Sets the defaults, and has the database number the columns that it can. Needs the keys. */
export function planDefaults(table: SqlTable, context: Context): void {
  const { dialect, findings } = context;
  // Where only one column can be numbered, the key comes first.
  for (const column of new Set([...(table.primaryKey?.columns ?? []), ...table.columns])) {
    if (column.property.generated) planGenerated(column, table, context);
    if (column.rules.defaultTo) {
      column.default = dialect.clockDefault(column.rules.defaultTo, column);
      if (column.default === undefined) {
        findings.dropped(column.property, 'defaultTo', 'Such a column cannot have that default.');
      }
      continue;
    }
    if (column.default === undefined || !dialect.defaultValue) continue;
    column.default = dialect.defaultValue(column.default, column);
    if (column.default === undefined) {
      findings.dropped(column.property, 'default', 'Such a column cannot have that default.');
    }
  }
}

function planGenerated(column: SqlColumn, table: SqlTable, context: Context): void {
  const { dialect, findings } = context;
  const { property } = column;
  if (property.list) {
    findings.dropped(property, 'generated', 'A list cannot be generated.');
  } else if (VALUE_TYPES[property.type].family === 'integer') {
    const why = whyNotNumbered(column, table, context);
    if (why) findings.dropped(property, 'generated', why);
    else number(column, table, context);
  } else if (property.type === 'uuid' && dialect.newUuid) {
    if (column.default) findings.dropped(property, 'default', 'The database makes a UUID instead.');
    column.default = dialect.newUuid;
  } else {
    findings.dropped(property, 'generated', `It cannot generate a value of type ${property.type}.`);
  }
}

function whyNotNumbered(
  column: SqlColumn,
  table: SqlTable,
  { dialect }: Context,
): string | undefined {
  if (dialect.identities === 'any') return undefined;
  if (dialect.identities === 'key') {
    const [first, ...others] = table.primaryKey?.columns ?? [];
    return first === column && others.length === 0 ? undefined : 'It numbers only a whole key.';
  }
  const isTaken = table.columns.some(({ sequence }) => sequence);
  return isTaken ? 'It numbers only one column of a table.' : undefined;
}

function number(column: SqlColumn, table: SqlTable, { dialect, findings, objects }: Context): void {
  if (column.default) {
    findings.dropped(column.property, 'default', 'The database numbers it instead.');
  }
  const stem = `${table.name}_${column.name}`;
  column.default = undefined;
  column.notNull = true;
  column.sqlType = dialect.identityType ?? column.sqlType;
  column.sequence = derivedName(stem, 'seq', { dialect, objects });

  const keys = [table.primaryKey, ...table.uniqueKeys, ...table.indexes];
  if (dialect.identities === 'indexed' && !keys.some((key) => key?.columns[0] === column)) {
    const name = derivedName(stem, 'idx', { dialect, objects });
    table.indexes.push({ name, columns: [column], spatial: false });
  }
}
