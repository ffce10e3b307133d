// Makes the column of one property from a batch of the source, as its step says.
import { buildGeometryColumn } from '../../geometry/builder';
import { geometryAt } from '../../geometry/column';
import type { Scalar } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { asStored } from '../../values/computed';
import type { Scope } from '../../values/expression';
import { isShape } from '../../values/expression/functions';
import { numericOperand, type Operand } from '../../values/expression/operators';
import type { Row, Value } from '../../values/value';
import type { Batch, Column } from '../batch/batch';
import { valueAt } from '../batch/column';
import { takeRows } from '../batch/take-rows';
import {
  columnConverter,
  columnOfValues,
  resultConverter,
  type DesignedColumn,
  type Failure,
} from './convert-column';
import type { Formula, Step } from './plan';
import { designedValueAt, parseJson } from './structured';

/** What expressions can read besides the source. */
export interface Surroundings {
  /** The values of the step's inputs in one row. */
  propertiesAt(index: number): Row;
  total: Scope['total'];
}

export type Filler = (batch: Batch, around: Surroundings) => DesignedColumn;

export function fillerOf(step: Step): Filler {
  if (step.kind === 'broken') return constant(step.property, null);
  const own = ownFiller(step);
  const filled = step.members.length > 0 ? withMembers(step, own) : own;
  const { fallback } = step.entry;
  const takesFallback = fallback !== undefined && step.property.type !== 'geometry';
  return takesFallback ? withFallback(step.property, fallback, filled) : filled;
}

function ownFiller(step: Step): Filler {
  const { property, entry, formula } = step;
  if (formula) return property.type === 'geometry' ? shapes(formula) : computed(step, formula);
  if (step.kind === 'field') {
    const convert = columnConverter(property);
    return (batch) => convert(batch.columns.get(step.field.name)!);
  }
  return constant(property, (step.kind === 'absent' ? property.default : entry.value) ?? null);
}

function constant(property: ResolvedProperty, value: Value): Filler {
  const { column, failures } = columnOfValues(property, [value]);
  const failure = failures.get(0);
  return ({ length }) => ({
    column: takeRows(column, new Uint32Array(length)),
    failures: new Map(failure && Array.from({ length }, (_, index) => [index, failure])),
  });
}

function computed({ property, entry }: Step, formula: Formula): Filler {
  const convert = resultConverter(property, entry);
  return (batch, around) => {
    const { results, failures } = evaluate(formula, batch, around);
    const values = results.map((result) => asStored(property, convert(result)));
    const designed = columnOfValues(property, values);
    return { ...designed, failures: new Map([...designed.failures, ...failures]) };
  };
}

function shapes(formula: Formula): Filler {
  return (batch, around) => {
    const { results, failures } = evaluate(formula, batch, around);
    const made = results.map((value: unknown, index) => {
      if (isShape(value)) return value;
      if (value !== null) failures.set(index, { value: value as Value, reason: 'Not a shape.' });
      return null;
    });
    return { column: buildGeometryColumn(made), failures };
  };
}

function evaluate(
  { expression, fields }: Formula,
  batch: Batch,
  { propertiesAt, total }: Surroundings,
): { results: Value[]; failures: Map<number, Failure> } {
  const columns = [...fields].map(
    ([name, field]) => [name, batch.columns.get(field.name)!] as const,
  );
  const source = Object.create(null) as Record<string, Operand | null>;
  const failures = new Map<number, Failure>();
  const results: Value[] = [];
  const onNotANumber = (value: string): void =>
    void failures.set(results.length, { value, reason: 'Not a number.' });
  for (let index = 0; index < batch.length; index++) {
    for (const [name, column] of columns) source[name] = operandAt(column, index);
    const properties = propertiesAt(index);
    const result = expression.evaluate({ properties, total, source, onNotANumber });
    results.push(failures.has(index) ? null : result);
  }
  return { results, failures };
}

function operandAt(column: Column, index: number): Operand | null {
  if (column.kind === 'geometry') return geometryAt(column, index);
  const value = valueAt(column, index);
  if (typeof value !== 'string') return value;
  if (column.type === 'json') return parseJson(value) ?? null;
  return column.type === 'decimal' || column.type === 'int64' ? numericOperand(value) : value;
}

/** A value that does not fit is not empty, so it stays a failure. */
function withFallback(property: ResolvedProperty, fallback: Scalar, fill: Filler): Filler {
  return (batch, around) => {
    const designed = fill(batch, around);
    const values = Array.from({ length: batch.length }, (_, index) => {
      if (designed.failures.has(index)) return null;
      const value = designedValueAt(property, designed.column, index);
      return value === null || (typeof value === 'string' && !value.trim()) ? fallback : value;
    });
    const { column, failures } = columnOfValues(property, values);
    return { ...designed, column, failures: new Map([...designed.failures, ...failures]) };
  };
}

/** In a list of objects the members fill the first item. An object without any value is none. */
function withMembers({ property, members }: Step, own: Filler): Filler {
  const fillers = members.map(fillerOf);
  return (batch, around) => {
    const base = own(batch, around);
    const parts = fillers.map((fill) => fill(batch, around));
    const values = Array.from({ length: batch.length }, (_, index): Value => {
      if (base.failures.has(index)) return null;
      const [first, ...others] = [designedValueAt(property, base.column, index) ?? []].flat();
      const object = new Map(Object.entries((first ?? {}) as Row));
      members.forEach((member, at) => {
        const value = memberValueAt(member.property, parts[at]!, index);
        if (value === null) object.delete(member.property.name);
        else object.set(member.property.name, value);
      });
      const items = object.size > 0 ? [Object.fromEntries(object), ...others] : others;
      return property.list && items.length > 0 ? items : (items[0] ?? null);
    });
    return { column: columnOfValues(property, values).column, failures: base.failures };
  };
}

/** One that does not fit goes in as the source has it, where the check of its object finds it. */
function memberValueAt(
  property: ResolvedProperty,
  { column, failures }: DesignedColumn,
  index: number,
): Value {
  const value = failures.get(index)?.value ?? designedValueAt(property, column, index);
  const isPacked = property.type === 'json' && !property.list && typeof value === 'string';
  return isPacked ? (parseJson(value) ?? value) : value;
}
