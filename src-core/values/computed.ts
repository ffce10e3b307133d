import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import { isNumeric } from '../model/value-types';
import { convertValue } from './convert';
import { compileExpression, type Expression, type TotalRequest } from './expression';
import { orderComputed } from './expression/order';
import { createTotal } from './expression/totals';
import { formatNumber, readDigits } from './format/number';
import type { Row, Value } from './value';

export interface ComputedStep {
  property: ResolvedProperty;
  expression: Expression;
}

const stepsByType = new WeakMap<ResolvedType, ComputedStep[]>();

/** The usable computed properties, compiled, each after those it reads. */
function computedSteps(type: ResolvedType): ComputedStep[] {
  let steps = stepsByType.get(type);
  if (!steps) {
    const numeric = new Set(numericNames(type.properties));
    steps = orderComputed(type).order.map((property) => ({
      property,
      expression: compileExpression(property.expression!, { numeric }),
    }));
    stepsByType.set(type, steps);
  }
  return steps;
}

/** Copies of the rows with their computed values. Totals run over these rows alone. */
export function computeRows(type: ResolvedType, rows: Row[]): Row[] {
  const computed = type.properties.filter((property) => property.expression !== undefined);
  const blanks = Object.fromEntries(computed.map(({ name }) => [name, null]));
  const results: Row[] = rows.map((row) => ({ ...row, ...blanks }));

  for (const { property, expression } of computedSteps(type)) {
    const totals = new Map(
      expression.totals.map((request) => [request, totalOf(request, results)]),
    );
    const total = (request: TotalRequest): number | null => totals.get(request) ?? null;
    for (const row of results) {
      row[property.name] = asStored(property, expression.evaluate({ properties: row, total }));
    }
  }
  return results;
}

/**
 * A result as its property stores it: a division has more digits than a decimal or float32 keeps,
 * so those are rounded. What still does not fit stays as it is, for the checks to report.
 */
export function asStored(property: ResolvedProperty, result: Value): Value {
  const { type, precision, scale = precision && 0 } = property;
  if (property.list && Array.isArray(result)) return result.map((item) => asStored(property, item));
  let value = result;
  if (typeof value === 'number' && type === 'float32') value = Math.fround(value);
  if (typeof value === 'number' && type === 'decimal') {
    const digits = readDigits(value.toPrecision(15))!;
    const format = scale === undefined ? 'G' : `0.${'#'.repeat(Math.min(scale, 340))}`;
    value = formatNumber(digits, format, { group: '', point: '.' });
  }
  const converted = convertValue(value, type);
  return converted.ok ? converted.value : result;
}

/** Nested names are joined with dots: "address.number". */
export function numericNames(properties: ResolvedProperty[]): string[] {
  return properties.flatMap(({ name, type, properties: nested = [] }) =>
    isNumeric(type) ? name : numericNames(nested).map((inner) => `${name}.${inner}`),
  );
}

function totalOf(request: TotalRequest, rows: Row[]): number | null {
  const total = createTotal(request);
  rows.forEach((row) => total.add(row));
  return total.result();
}
