// Turns the condition of a CHECK back into constraints.
import type { Node } from 'libpg-query';
import type { Constraints } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { takesConstraint } from '../../constraints/table';
import { addBound, addLeastLength, literalOf, patternOfSearch } from '../../importing/constraints';
import { as, callOf, constantOf, constantsOf, namesIn, parseExpression } from './tree';
import { crsOfSrid, readShape, readType } from './types';

/** The property of a column, with its type. The check of a domain asks for "value". */
export type Columns = (name: string) => Constraints | undefined;

const MIRRORED = new Map(Object.entries({ '<': '>', '<=': '>=', '>': '<', '>=': '<=' }));
const POSIX_CLASSES = new Map(
  Object.entries({
    alpha: '\\p{L}',
    upper: '\\p{Lu}',
    lower: '\\p{Ll}',
    digit: '0-9',
    alnum: '\\p{L}0-9',
    xdigit: '0-9A-Fa-f',
    space: '\\s',
    blank: ' \\t',
  }).map(([name, members]) => [`[:${name}:]`, members]),
);

/** For a condition as pg_get_constraintdef() gives it, with or without the word CHECK. */
export async function applyCheckText(text: string, columns: Columns): Promise<boolean> {
  const condition = text.replace(/^\s*CHECK\b|\b(?:NO INHERIT|NOT VALID)\b(?=[A-Z ]*$)/g, '');
  return applyCheck(await parseExpression(condition), columns);
}

/** Adds to the columns what it can. False when they now say less than the check does. */
export function applyCheck(condition: Node | undefined, columns: Columns): boolean {
  const logic = as(condition, 'BoolExpr');
  if (logic?.boolop === 'AND_EXPR') {
    return logic.args!.map((part) => applyCheck(part, columns)).every(Boolean);
  }
  if (logic?.boolop === 'OR_EXPR') return applyAlternatives(logic.args!, columns);

  const nullTest = as(condition, 'NullTest');
  const tested = nullTest?.nulltesttype === 'IS_NOT_NULL' && columnOf(nullTest.arg, columns);
  if (tested) return (tested.required = true);

  const call = callOf(condition);
  const shape = call?.name === 'st_isvalid' ? columnOf(call.args[0], columns) : undefined;
  if (shape?.geometry) return Boolean((shape.geometry = { ...shape.geometry, valid: true }));

  const { kind, name, lexpr, rexpr } = as(condition, 'A_Expr') ?? {};
  const operator = namesIn(name).at(-1) ?? '';
  if (kind === 'AEXPR_BETWEEN') {
    const [low, high] = constantsOf(rexpr) ?? [];
    return [compare(lexpr, '>=', low, columns), compare(lexpr, '<=', high, columns)].every(Boolean);
  }
  const isMembership = (kind === 'AEXPR_IN' || kind === 'AEXPR_OP_ANY') && operator === '=';
  if (isMembership || operator === '<@')
    return addCodes(columnOf(lexpr, columns), constantsOf(rexpr));
  if (kind !== 'AEXPR_OP' && kind !== 'AEXPR_LIKE' && kind !== 'AEXPR_OP_ALL') return false;
  const mirrored = /^(?:=|<>)$/.test(operator) ? operator : MIRRORED.get(operator);
  return constantOf(lexpr) !== undefined && mirrored
    ? compare(rexpr, mirrored, constantOf(lexpr), columns)
    : kind !== 'AEXPR_OP_ALL' && compare(lexpr, operator, constantOf(rexpr), columns);
}

/** "a IS NULL OR …" about that same column, and "a = 1 OR a = 2". */
function applyAlternatives(parts: Node[], columns: Columns): boolean {
  const nullable = new Set<Constraints | undefined>();
  const rest = parts.filter((part) => {
    const test = as(part, 'NullTest');
    if (test?.nulltesttype === 'IS_NULL') nullable.add(columnOf(test.arg, columns));
    return test?.nulltesttype !== 'IS_NULL';
  });
  if (nullable.size > 1) return false;
  const only: Columns = (name) =>
    nullable.size === 0 || nullable.has(columns(name)) ? columns(name) : undefined;
  if (rest.length === 1) {
    const column = [...nullable][0];
    const { required } = column ?? {};
    const isExact = applyCheck(rest[0], only);
    if (column) column.required = required;
    return isExact;
  }
  const equations = rest.map((part) => as(part, 'A_Expr'));
  const [column, ...others] = new Set(equations.map((one) => columnOf(one?.lexpr, only)));
  const values = equations.map((one) =>
    one?.kind === 'AEXPR_OP' && namesIn(one.name)[0] === '=' ? constantOf(one.rexpr) : undefined,
  );
  return (
    others.length === 0 && values.every((one) => one !== undefined) && addCodes(column, values)
  );
}

/** Looks through the casts that PostgreSQL adds, which leave the value as it is. */
function columnOf(node: Node | undefined, columns: Columns): Constraints | undefined {
  const cast = as(node, 'TypeCast');
  if (!cast) {
    const name = namesIn(as(node, 'ColumnRef')?.fields).at(-1);
    return name === undefined ? undefined : columns(name);
  }
  const column = columnOf(cast.arg, columns);
  const [from = 'text', to = 'text'] = [column?.type, readType(cast.typeName ?? {}).value.type];
  return from === to || (isNumeric(from) && /^(?:decimal|float64)$/.test(to)) ? column : undefined;
}

function addCodes(column: Constraints | undefined, values: string[] | undefined): boolean {
  if (!column || !values?.length || !takesConstraint(column.type ?? 'text', 'values')) return false;
  const allowed = new Set(values.map((value) => literalOf(value, column.type)));
  const codes = column.values ?? [...allowed].map((value) => ({ value }));
  column.values = codes.filter(({ value }) => allowed.has(value));
  return column.values.length > 0;
}

function compare(
  subject: Node | undefined,
  operator: string,
  value: string | undefined,
  columns: Columns,
): boolean {
  if (value === undefined) return false;
  const column = columnOf(subject, columns);
  if (!column) return compareCall(subject, operator, value, columns);
  if (operator === '=') return addCodes(column, [value]);
  if (operator === '<>') return value === '' && addLeastLength(column, 1);
  if (MIRRORED.has(operator)) {
    return addBound(column, operator.startsWith('>') ? 'min' : 'max', value, operator.length === 1);
  }
  if (!/^~~?$/.test(operator) || column.type !== 'text' || column.pattern) return false;
  column.pattern = operator === '~' ? patternOfRegex(value) : patternOfLike(value);
  return true;
}

function compareCall(
  subject: Node | undefined,
  operator: string,
  value: string,
  columns: Columns,
): boolean {
  let names = '';
  let inner = subject;
  for (let call; (call = callOf(inner)); inner = call.args[0]) names += ` ${call.name}`;
  const name = names.trim();
  const column = columnOf(inner, columns);
  if (!column) return false;
  if (column.geometry) return operator === '=' && describeShape(column, name, value);

  const count = Number(value);
  if (!Number.isInteger(count) || !(operator === '=' || MIRRORED.has(operator))) return false;
  const least = operator.startsWith('<') ? 0 : count + (operator === '>' ? 1 : 0);
  const most = operator.startsWith('>') ? undefined : count - (operator === '<' ? 1 : 0);
  if (/^(?:cardinality|array_length)$/.test(name) && column.maxOccurs) {
    if (least > 1) column.minOccurs = least;
    column.maxOccurs = most ?? column.maxOccurs;
    return true;
  }
  if (column.type === 'decimal' && least === 0 && most !== undefined) {
    if (/^(?:min_)?scale$/.test(name)) column.scale = most;
    else if (name === 'length ltrim trunc abs') column.precision = most + (column.scale ?? 0);
    else return false;
    return true;
  }
  const measure = column.type === 'binary' ? /^(?:octet_)?length$/ : /^(?:char(?:acter)?_)?length$/;
  if (!measure.test(name) || !takesConstraint(column.type ?? 'text', 'length')) return false;
  if (most !== undefined) column.length = Math.min(most, column.length ?? most);
  return addLeastLength(column, least);
}

/** The checks by which PostGIS typed its columns before version 2. */
function describeShape(column: Constraints, name: string, value: string): boolean {
  const geometry = (column.geometry = { ...column.geometry! });
  if (/^(?:st_)?srid$/.test(name)) geometry.crs = crsOfSrid(value);
  else if (/^(?:st_)?geometrytype$/.test(name)) {
    const { type, m } = readShape(value).value.geometry!;
    Object.assign(geometry, { type }, m && { m, z: undefined });
  } else if (/^(?:st_)?ndims$/.test(name)) {
    if (value === '4') Object.assign(geometry, { z: true, m: true });
    else if (value === '3' && !geometry.m) geometry.z = true;
  } else return false;
  return true;
}

function patternOfRegex(regex: string): string {
  let isInSet = false;
  const plain = regex.replace(/\[:\w+:\]|\\U[\da-fA-F]{8}|\\[^]|[^]/g, (token) => {
    if (token === '[' || token === ']') isInSet = token === '[';
    if (token.startsWith('\\U')) return `\\u{${token.slice(2).replace(/^0+/, '')}}`;
    // In PostgreSQL a dot also stands for a line break.
    return token === '.' && !isInSet ? '[\\s\\S]' : (POSIX_CLASSES.get(token) ?? token);
  });
  return patternOfSearch(plain);
}

function patternOfLike(like: string): string {
  return like.replace(/\\?[^]/gu, (token) => {
    if (token === '%' || token === '_') return token === '%' ? '[\\s\\S]*' : '[\\s\\S]';
    return token.replace(/^\\(?=[^])/, '').replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
}
