// The rules of a type, for the one row that is being entered in a form.
import type { Code } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { valueIn, type Row } from '../../values/value';
import { designValue } from '../constraint';
import { rowRulesOf, type RowRule } from '.';
import { compileCondition, ruleKey, type RowAccess } from './evaluate';

/** A form has no shape. It counts as there, and of unknown size. */
const FORM: RowAccess<Row> = {
  value:
    ({ name, type, list }) =>
    (row) => {
      const value = valueIn(row, name);
      if (type === 'geometry') return '';
      return ruleKey(typeof value === 'object' || list ? value : designValue(value, type), type);
    },
  measure: () => () => null,
};

export function brokenRules(type: ResolvedType, row: Row): RowRule[] {
  return rowRulesOf(type).filter(
    ({ condition }) => compileCondition(condition, FORM)(row) === false,
  );
}

/** The codes of a property that its dependent lists leave, given the other values of the row. */
export function offeredCodes(
  type: ResolvedType,
  property: ResolvedProperty,
  row: Row,
): Code[] | undefined {
  const { name, values } = property;
  const tests = rowRulesOf(type)
    .filter(({ rule }) => rule.list?.property === name && rule.severity !== 'warning')
    .map(({ condition }) => compileCondition(condition, FORM));
  if (tests.length === 0) return values;
  return values?.filter(({ value }) =>
    tests.every((test) => test({ ...row, [name]: value }) !== false),
  );
}
