// Row rules as the checks of a table.
import { Inexpressible, ruleSql, type SqlRow } from '../../constraints/sql';
import { expressRules } from '../../targets/rules';
import type { Dialect } from '../syntax/dialect';
import { storedType } from '../syntax/standard';
import { columnOf } from './keys';
import { derivedName, newScope, wantedName, type Context } from './naming';
import type { SqlTable } from './plan';

export function planRuleChecks(table: SqlTable, context: Context): void {
  const { type, columns, checks, uniqueKeys, primaryKey } = table;
  if (!type.rules) return;
  const { dialect, findings } = context;
  const taken = [...columns, ...checks, ...uniqueKeys, ...(primaryKey ? [primaryKey] : [])];
  const ownNames = newScope([...dialect.systemObjects, ...taken.map(({ name }) => name)], dialect);
  const row = sqlRowOf(table, dialect);

  table.ruleChecks = expressRules(type, findings, (source) => {
    const condition = ruleSql(source.condition, row);
    const wanted = wantedName(source.rule.name, context);
    const name = dialect.rules.namesPerTable
      ? ownNames.claim(wanted)
      : derivedName(`${table.name}_${wanted}`, 'rule', context);
    return {
      name,
      source,
      condition,
      columns: source.properties.map((one) => columnOf(table, one.name)!),
    };
  });
}

export function sqlRowOf(table: SqlTable, dialect: Dialect): SqlRow {
  return {
    syntax: dialect.rules,
    column({ name }, isCompared) {
      const column = columnOf(table, name);
      if (!column) throw new Inexpressible(`${name} has no column of its own.`);
      const why = dialect.whyNoChecks?.(column);
      if (why) throw new Inexpressible(why);
      const isLong = storedType(column) === 'text' && column.length === undefined;
      if (isCompared && isLong && dialect.cannotCompareLongText)
        throw new Inexpressible(`It cannot compare long text. Give ${name} a length.`);
      return dialect.identifier(column.name);
    },
    literal(value, type) {
      if (value === '' && dialect.emptyTextIsNull)
        throw new Inexpressible('It does not tell empty text from no value.');
      return dialect.literal(type === 'boolean' ? value === 'true' : value, type);
    },
    length: (value) => `(${dialect.lengthOf(value, 'text')})`,
    comparable: dialect.comparable,
    mostInList: dialect.limits.listItems,
  };
}
