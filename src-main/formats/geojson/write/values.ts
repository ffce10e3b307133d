// Values as JSON text. Numbers are printed from their digits, so none is rounded.
import type { Column } from '../../../../src-core/data/batch/batch';
import { valueAt } from '../../../../src-core/data/batch/column';
import { designedValueAt, isStructured } from '../../../../src-core/data/mapping/structured';
import type { Member } from '../../../../src-core/formats/geojson/target';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import { isNumeric } from '../../../../src-core/model/value-types';
import { convertValue, textOf } from '../../../../src-core/values/convert';
import { valueIn, type Row, type Value } from '../../../../src-core/values/value';
import { geometryText } from './shapes';

export function cellText(member: Member, column: Column, index: number): string {
  const { property } = member;
  if (column.nulls[index]) return 'null';
  if (column.kind === 'geometry') {
    return property.list ? `[${geometryText(column, index)}]` : geometryText(column, index);
  }
  if (isStructured(property)) return valueText(member, designedValueAt(property, column, index));
  const value = valueAt(column, index);
  return property.type === 'json' || isNumeric(property.type)
    ? textOf(value)
    : JSON.stringify(value);
}

/** Why a list or an object would lose something, or not fit the JSON Schema of its type. */
export function faultOfValue(property: ResolvedProperty, value: Value): string | undefined {
  if (value === null) return undefined;
  const nested = property.type === 'object' ? (property.properties ?? []) : [];
  for (const item of itemsOf(property, value)) {
    if (item === null && property.type !== 'json') return 'has a list with an empty item';
    if (nested.length === 0 || item === null) continue;
    if (Object.keys(item).some((key) => !nested.some(({ name }) => name === key))) {
      return 'has a nested value that the design has no property for';
    }
    for (const inner of nested) {
      const fault = faultOfValue(inner, valueIn(item as Row, inner.name));
      if (fault) return fault;
    }
  }
  return undefined;
}

function itemsOf({ list }: ResolvedProperty, value: Value): Value[] {
  return list && Array.isArray(value) ? value : [value];
}

function valueText(member: Member, value: Value): string {
  if (value === null) return 'null';
  const items = itemsOf(member.property, value).map((item) => itemText(member, item));
  return member.property.list ? `[${items.join(',')}]` : items[0]!;
}

function itemText({ property: { type }, nested }: Member, item: Value): string {
  const converted = convertValue(item, type);
  const value = converted.ok ? converted.value : item;
  if (nested.length === 0 || value === null) {
    return isNumeric(type) ? textOf(value) : JSON.stringify(value);
  }
  const members = nested.flatMap((member) => {
    const inner = valueIn(value as Row, member.property.name);
    return inner === null ? [] : `${JSON.stringify(member.name)}:${valueText(member, inner)}`;
  });
  return `{${members.join(',')}}`;
}
