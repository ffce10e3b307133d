import type { Code, Property, Scalar } from '../../model/project';
import { pathOfKey } from '../../model/resolve';
import { exportPattern } from '../../values/pattern';
import { occurrencesOf } from '../../constraints/effective';
import type { Conditions, Dialect } from '../syntax/dialect';
import { derivedName, type Context } from './naming';
import type { SqlColumn, SqlTable } from './plan';

/** The key of the design behind each rule. */
const KEYS: Record<string, (keyof Property)[]> = {
  length: ['length'],
  digits: ['precision', 'scale'],
  range: ['min', 'max'],
  pattern: ['pattern'],
  values: ['values'],
  valid: ['geometry'],
};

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
        for (const key of KEYS[rule] ?? [])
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
  const conditions: Conditions = {};

  if (rules.length !== undefined && (column.length === undefined || dialect.ignoresSizes)) {
    const length = dialect.lengthOf(value, type === 'binary' ? type : 'text');
    conditions.length = `${length} <= ${rules.length}`;
  }
  if (rules.scale !== undefined && (column.scale === undefined || dialect.ignoresSizes)) {
    conditions.digits = dialect.fitsDigits?.(value, rules.scale, rules.precision);
  }
  const comparable = (sql: string): string => dialect.comparable?.(sql, type) ?? sql;
  const compared = comparable(value);
  const [min, max] = boundsOf(column, dialect).map((bound) => bound && comparable(bound));
  if (min && max) conditions.range = `${compared} BETWEEN ${min} AND ${max}`;
  else if (min || max) conditions.range = min ? `${compared} >= ${min}` : `${compared} <= ${max}`;

  if (rules.pattern !== undefined) {
    conditions.pattern = patternCondition(column, value, rules.pattern, context);
  }
  if (rules.codes && !column.lookup) {
    const codes = codesOf(column, dialect).map(({ literal }) => comparable(literal));
    conditions.values = isAmong(compared, codes, dialect.limits.listItems ?? codes.length);
  }
  if (type === 'geometry' && property.geometry?.valid) {
    conditions.valid = dialect.isValidGeometry?.(value);
    if (!conditions.valid) {
      const message = `${dialect.label} cannot check that the shapes of ${property.name} are valid.`;
      findings.add('warning', 'not-enforced', `${pathOfKey(property, 'geometry')}/valid`, message);
    }
  }
  return conditions;
}

export function isAmong(value: string, items: string[], mostInList: number): string {
  const lists: string[] = [];
  for (let start = 0; start < items.length; start += mostInList) {
    lists.push(`${value} IN (${items.slice(start, start + mostInList).join(', ')})`);
  }
  return lists.join('\n    OR ') || `${value} IS NULL`;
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

  const why = 'It cannot check that for each value of a list.';
  if (single.length) findings.unenforced(property, 'length', why);
  if (single.digits) findings.unenforced(property, rules.precision ? 'precision' : 'scale', why);
  if (single.pattern) findings.unenforced(property, 'pattern', why);
  if (single.valid)
    findings.unenforced(property, 'geometry', 'It cannot check the validity of a list.');

  const { fewest, most } = occurrencesOf(property);
  const [min, max] = boundsOf(column, dialect);
  const codes = codesOf(column, dialect).map(({ literal }) => literal);
  const allOf = (...parts: (string | false | undefined)[]): string =>
    parts.filter(Boolean).join(' AND ');
  const size = arrays.size(array);
  return {
    count: allOf(fewest > 0 && `${size} >= ${fewest}`, most < Infinity && `${size} <= ${most}`),
    range: allOf(min && `${min} <= ALL (${array})`, max && `${max} >= ALL (${array})`),
    values: single.values && arrays.isSubset(array, arrays.literal(codes, column.sqlType)),
  };
}

function boundsOf({ property, rules }: SqlColumn, dialect: Dialect): (string | undefined)[] {
  const literal = (bound?: Scalar): string | undefined =>
    bound === undefined ? undefined : dialect.literal(bound, property.type);
  return [literal(rules.min), literal(rules.max)];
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
