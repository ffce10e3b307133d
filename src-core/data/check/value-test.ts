// The rules that a value can break by itself.
import type { Scalar, ValueType } from '../../model/project';
import { CONSTRAINTS, VALUE_KEYS } from '../../constraints/table';
import type { ResolvedProperty } from '../../model/resolve';
import { valueRules } from '../../constraints/check-value';
import { designValue, type ConstraintKey, type ValueRule } from '../../constraints/constraint';
import { compareValues, convertValue, textOf } from '../../values/convert';
import { usualSourceFormats } from '../../values/source-formats';
import { valueIn, type Row, type Value } from '../../values/value';
import type { Column } from '../batch/batch';
import { valueAt } from '../batch/column';
import { approximate, type DesignedColumn } from '../mapping/convert-column';
import { perValue, type PerValue } from '../mapping/per-value';
import type { DesignedBatch } from '../mapping/reader';
import { designedValueAt, isStructured } from '../mapping/structured';
import {
  MOST_LISTED_VALUES,
  Offenders,
  type Offence,
  type Needs,
  type RowTest,
  type TestRun,
} from './row-test';

/** The types that take every value of a type, narrowest first. */
const WIDER_TYPES: Partial<Record<ValueType, ValueType[]>> = {
  int16: ['int32', 'int64', 'float64', 'decimal'],
  int32: ['int64', 'float64', 'decimal'],
  int64: ['decimal'],
  float32: ['float64', 'decimal'],
  float64: ['decimal'],
  date: ['datetime'],
};

export function valueTest(property: ResolvedProperty): RowTest {
  return {
    properties: [property.name],
    settings: constraintsOf(property),
    start: () => new ValueRun(property),
  };
}

function constraintsOf(property: ResolvedProperty): unknown[] {
  const { name, type, required, generated, minOccurs, maxOccurs, values, properties } = property;
  // Relabelling a code does not change which rows fit.
  const limits = { ...property, values: values?.map((code) => code.value) };
  return [
    [name, type, required, generated, minOccurs, maxOccurs, properties?.map(constraintsOf)],
    VALUE_KEYS.map((key) => limits[key]),
  ];
}

class ValueRun implements TestRun {
  /** One value that fits its type, as the source has it. */
  private fitting: Value = null;
  private readonly offenders = new Map<string, Offenders>();
  private readonly nested = new Map<string, ValueRun>();
  private readonly rules: (ValueRule & { allowsAt: PerValue<boolean> })[];

  constructor(
    private readonly property: ResolvedProperty,
    private readonly trail = [property.name],
  ) {
    this.rules = valueRules(property).map((rule) => ({ ...rule, allowsAt: perValue(rule.allows) }));
    for (const inner of property.type === 'object' ? (property.properties ?? []) : []) {
      this.nested.set(inner.name, new ValueRun(inner, [...trail, inner.name]));
    }
  }

  add({ properties, rows, length }: DesignedBatch): void {
    const { property } = this;
    const designed = properties.get(property.name)!;
    const { column, failures } = designed;
    for (const [index, { value, reason }] of failures) this.addFailure(rows[index]!, value, reason);

    if (!this.fitting && designed.source) {
      const at = column.nulls.subarray(0, length).indexOf(0);
      if (at >= 0) this.fitting = sourceValueAt(designed, at);
    }

    if (isStructured(property)) {
      for (let index = 0; index < length; index++) {
        if (!failures.has(index))
          this.addValue(rows[index]!, designedValueAt(property, column, index));
      }
      return;
    }
    if (property.required) {
      const { nulls } = column;
      for (let at = nulls.indexOf(1); at >= 0 && at < length; at = nulls.indexOf(1, at + 1)) {
        if (!failures.has(at)) this.addEmpty(rows[at]!);
      }
    }
    for (const { rule, allowsAt } of this.rules) {
      const found = candidateRows(property, rule, column, length);
      for (let at = 0; at < (found?.length ?? length); at++) {
        const index = found ? found[at]! : at;
        if (column.nulls[index] || allowsAt(column, index)) continue;
        this.addBreach(rule, rows[index]!, valueAt(column, index), sourceValueAt(designed, index));
      }
    }
  }

  finish(): Offence[] {
    const { fitting } = this;
    const needs = this.offenders.get('type')?.needs;
    // A format is no fix if it fails on the rows that fit now.
    if (needs && fitting)
      needs.formats = needs.formats?.filter(
        (one) => convertValue(fitting, this.property.type, one).ok,
      );
    return [
      ...[...this.offenders.values()].flatMap((offenders) => offenders.findings()),
      ...[...this.nested.values()].flatMap((run) => run.finish()),
    ];
  }

  private addValue(row: number, value: Value): void {
    const { list, type, minOccurs = 0, maxOccurs } = this.property;
    const items = list && Array.isArray(value) ? value : [value];
    if (value === null || items.length === 0) return this.addEmpty(row);

    if (list && items.length < minOccurs) this.addBreach('minOccurs', row, items.length, null);
    if (list && typeof maxOccurs === 'number' && items.length > maxOccurs) {
      this.addBreach('maxOccurs', row, items.length, null);
    }
    for (const item of items) {
      const result = convertValue(item, type);
      if (!result.ok) this.addFailure(row, item, result.reason);
      else if (result.value !== null) this.addItem(row, result.value);
      else if (!list) this.addEmpty(row);
    }
  }

  private addItem(row: number, item: Value): void {
    for (const [name, run] of this.nested) run.addValue(row, valueIn(item as Row, name));
    for (const { rule, allows } of this.rules) {
      if (!allows(item)) this.addBreach(rule, row, item, item);
    }
  }

  private addEmpty(row: number): void {
    if (this.property.required && !this.property.generated) this.offendersOf('required').add(row);
  }

  private addFailure(row: number, value: Value, reason: string): void {
    const { type, sourceFormat } = this.property;
    const offenders = this.offendersOf('type');
    const { needs } = offenders;
    offenders.add(row, value);
    needs.reason ??= reason;
    needs.types = (needs.types ?? WIDER_TYPES[type] ?? []).filter(
      (wider) => convertValue(value, wider, sourceFormat).ok,
    );
    needs.formats = (needs.formats ?? usualSourceFormats(type)).filter(
      (format) => convertValue(value, type, format).ok,
    );
  }

  private addBreach(rule: ConstraintKey, row: number, value: Value, original: Value): void {
    const isFirst = !this.offenders.has(rule);
    const offenders = this.offendersOf(rule);
    offenders.add(row, original);
    if (rule === 'values') noteCode(offenders.needs, value as Scalar, isFirst);
    else noteBound(offenders.needs, rule, value as Scalar, this.property.type);
  }

  private offendersOf(rule: string): Offenders {
    let offenders = this.offenders.get(rule);
    if (!offenders) this.offenders.set(rule, (offenders = new Offenders(this.trail, rule)));
    return offenders;
  }
}

export function sourceValueAt({ source, column }: DesignedColumn, index: number): Value {
  return valueAt(source ?? column, index);
}

/** A fast pass over the raw arrays for rows that may break a rule. Undefined: test every row. */
function candidateRows(
  property: ResolvedProperty,
  rule: string,
  column: Column,
  length: number,
): number[] | undefined {
  const found: number[] = [];
  if (rule === 'length' && column.kind === 'bytes') {
    const { starts, ends } = column;
    const most = property.length!;
    for (let index = 0; index < length; index++) {
      if (ends[index]! - starts[index]! > most) found.push(index);
    }
  } else if ((rule === 'min' || rule === 'max') && 'values' in column) {
    const spelled = textOf(designValue(property[rule], property.type));
    const bound = Number(column.kind === 'date' ? spelled.replaceAll('-', '') : spelled);
    const values = column.kind === 'int64' ? approximate(column.values) : column.values;
    const direction = rule === 'min' ? 1 : -1;
    for (let index = 0; index < length; index++) {
      if (!((values[index]! - bound) * direction > 0)) found.push(index);
    }
  } else {
    return undefined;
  }
  return found;
}

function noteCode(needs: Needs, value: Scalar, isFirst: boolean): void {
  if (isFirst) needs.codes = [];
  if (!needs.codes || needs.codes.includes(value)) return;
  if (needs.codes.push(value) > MOST_LISTED_VALUES) needs.codes = undefined;
}

function noteBound(needs: Needs, rule: ConstraintKey, value: Scalar, type: ValueType): void {
  const measure = CONSTRAINTS[rule].measure?.(value, type, rule);
  if (measure === undefined) return;
  const order = compareValues(
    measure,
    needs.bound ?? measure,
    rule === 'min' || rule === 'max' ? type : 'int32',
  );
  if (rule.startsWith('min') ? order <= 0 : order >= 0) needs.bound = measure;
}
