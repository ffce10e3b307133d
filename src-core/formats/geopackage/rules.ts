// Row rules as the checks of a feature table.
import { Inexpressible, ruleSql, type SqlRow } from '../../constraints/sql';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { isNumeric } from '../../model/value-types';
import { SQLITE_RULES } from '../../sql/syntax/rules';
import { expressRules } from '../../targets/rules';
import { quoteName } from '../../util/quote';
import { quoteText } from './ddl';
import type { GpkgRuleCheck, GpkgTable } from './plan';

export function planRuleChecks(table: GpkgTable, findings: DiagnosticList): GpkgRuleCheck[] {
  const row: SqlRow = {
    syntax: SQLITE_RULES,
    column(property, isCompared) {
      const column = table.columns.find((one) => one.property === property);
      if (!column) throw new Inexpressible(`${property.name} is in a table of its own.`);
      if (isCompared && property.type === 'decimal' && column.storage === 'text')
        throw new Inexpressible(`It would compare the values of ${property.name} as text.`);
      return quoteName(column.name);
    },
    literal(value, type) {
      if (type === 'boolean') return value === 'true' ? '1' : '0';
      return isNumeric(type) ? value : quoteText(value);
    },
    length: (value) => `length(${value})`,
    comparable: (value, type) => (type === 'datetime' ? `julianday(${value})` : value),
  };
  return expressRules(table.type, findings, (source) => ({
    name: source.rule.name.replace(/[\p{Cc}\p{Cs}]/gu, '_'),
    source,
    condition: ruleSql(source.condition, row),
  }));
}
