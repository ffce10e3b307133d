import type { Code, Property } from '../../model/project';
import { conditionsOf } from '../../constraints/sql';
import { CONSTRAINTS, VALUE_KEYS } from '../../constraints/table';
import { pathOfKey } from '../../model/resolve';
import { exportPattern } from '../../values/pattern';
import { occurrencesOf } from '../../constraints/effective';
import type { Conditions, Dialect } from '../syntax/dialect';
import { derivedName, type Context } from './naming';
import type { SqlColumn, SqlTable } from './plan';

/** The keys of the design behind a check. */
function keysOf(check: string): (keyof Property)[] {
  return check === 'valid'
    ? ['geometry']
    : VALUE_KEYS.filter((key) => CONSTRAINTS[key].check === check);
}

export function planChecks(table: SqlTable, context: Context): void {
  const { dialect, findings } = context;
  for (const column of table.columns) {
    const { property, storage } = column;
    const value = dialect.identifier(column.name);
    let conditions = storage === 'json' ? {} : valueConditions(column, value, context);
    if (storage === 'array') conditions = forArray(column, value, conditions, context);

    const why = dialect.whyNoChecks?.(column);
    if (!why) conditions = { ...dialect.typeChecks?.(value, column), ...conditions };
    for (const rule in conditions) {
      const condition = conditions[rule];
      if (!condition) continue;
      if (!why) addCheck(table, column, rule, condition, context);
      else
        for (const key of keysOf(rule))
          if (property[key] !== undefined) findings.unenforced(property, key, why);
    }
  }
  planNestingChecks(table, context);
}

/** The codes that the database can tell apart, each with its SQL. */
export function codesOf(
  { property, rules }: SqlColumn,
  dialect: Dialect,
): (Code & { literal: string })[] {
  if (!rules.codes) return [];
  const codes = rules.codes
    .filter(({ value }) => value !== '' || !dialect.emptyTextIsNull)
    .map((code) => ({ ...code, literal: dialect.literal(code.value, property.type) }));
  return [...new Map(codes.map((code) => [code.literal, code])).values()];
}

/** A required member of an optional object is needed as soon as any other member is there. */
function planNestingChecks(table: SqlTable, context: Context): void {
  const quote = ({ name }: SqlColumn): string => context.dialect.identifier(name);
  for (const column of table.columns) {
    if (column.notNull || !column.property.required) continue;
    const object = column.parents.findLast(({ required }) => !required);
    const others = table.columns.filter(
      (other) => other !== column && other.parents.some((parent) => parent === object),
    );
    if (others.length === 0) continue;
    const why = context.dialect.whyNoChecks;
    const obstacle = why && [column, ...others].map(why).find(Boolean);
    if (obstacle) {
      context.findings.unenforced(column.property, 'required', obstacle);
      continue;
    }
    const isAbsent = others.map((other) => `${quote(other)} IS NULL`).join(' AND ');
    addCheck(table, column, 'required', `${quote(column)} IS NOT NULL OR (${isAbsent})`, context);
  }
}

function addCheck(
  table: SqlTable,
  column: SqlColumn,
  rule: string,
  condition: string,
  context: Context,
): void {
  const name = derivedName(`${table.name}_${column.name}`, rule, context);
  table.checks.push({ name, column, rule, condition });
}

function valueConditions(column: SqlColumn, value: string, context: Context): Conditions {
  const { dialect, findings } = context;
  const { property, rules } = column;
  const { type } = property;
  const comparable = (sql: string): string => dialect.comparable?.(sql, type) ?? sql;
  // A check is left out where the column's type or its lookup table enforces the rule.
  const needed = {
    ...rules,
    codes: rules.codes && !column.lookup ? codesOf(column, dialect) : undefined,
  };
  if (column.length !== undefined && !dialect.ignoresSizes) needed.length = undefined;
  if (column.scale !== undefined && !dialect.ignoresSizes) needed.scale = undefined;

  const conditions = conditionsOf(needed, {
    sql: comparable(value),
    literal: (scalar) => comparable(dialect.literal(scalar, type)),
    length: dialect.lengthOf(value, type === 'binary' ? type : 'text'),
    fitsDigits: (scale, precision) => dialect.fitsDigits?.(value, scale, precision),
    matches: (pattern) => patternCondition(column, value, pattern, context),
    usesBetween: true,
    mostInList: dialect.limits.listItems,
  });
  if (type === 'geometry' && property.geometry?.valid) {
    conditions.valid = dialect.isValidGeometry?.(value);
    if (!conditions.valid) {
      const message = `${dialect.label} cannot check that the shapes of ${property.name} are valid.`;
      findings.add('warning', 'not-enforced', `${pathOfKey(property, 'geometry')}/valid`, message);
    }
  }
  return conditions;
}

/** A check cannot loop over an array, so only comparisons carry over to its items. */
function forArray(
  column: SqlColumn,
  array: string,
  single: Conditions,
  context: Context,
): Conditions {
  const { dialect, findings } = context;
  const { arrays } = dialect;
  if (!arrays) return {};
  const { property, rules } = column;

  const { fewest, most } = occurrencesOf(property);
  const [min, max] = [rules.min, rules.max].map(
    (bound) => bound !== undefined && dialect.literal(bound, property.type),
  );
  const codes = codesOf(column, dialect).map(({ literal }) => literal);
  const allOf = (...parts: (string | false | undefined)[]): string =>
    parts.filter(Boolean).join(' AND ');
  const size = arrays.size(array);
  const conditions: Conditions = {
    count: allOf(fewest > 0 && `${size} >= ${fewest}`, most < Infinity && `${size} <= ${most}`),
    range: allOf(min && `${min} <= ALL (${array})`, max && `${max} >= ALL (${array})`),
    values: single.values && arrays.isSubset(array, arrays.literal(codes, column.sqlType)),
  };
  for (const check of Object.keys(single).filter((one) => single[one] && !(one in conditions))) {
    const key = keysOf(check).find((one) => property[one] !== undefined)!;
    const what = check === 'valid' ? 'the validity' : 'that for each value';
    findings.unenforced(property, key, `It cannot check ${what} of a list.`);
  }
  return conditions;
}

function patternCondition(
  { property }: SqlColumn,
  value: string,
  pattern: string,
  { dialect: { regex }, findings }: Context,
): string | undefined {
  let why = 'Its checks have no regular expressions.';
  if (regex) {
    const translation = exportPattern(pattern, regex.syntax);
    const condition = translation.ok ? regex.matches(value, translation.regex) : undefined;
    if (condition) return condition;
    why = translation.ok ? 'Its regular expressions cannot say that.' : translation.reason;
  }
  findings.unenforced(property, 'pattern', why);
  return undefined;
}
