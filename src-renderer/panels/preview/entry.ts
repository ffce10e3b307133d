// What the try-it form holds: the text of each field, and the feature that it makes.
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { convertValue, textOf } from '../../../src-core/values/convert';
import { valueIn, type Row, type Value } from '../../../src-core/values/value';

/** Typed text by the path of its property; a list has one value a line. */
export type Typed = Record<string, string>;

export function isEntered(property: ResolvedProperty): boolean {
  return property.type !== 'geometry' && !property.expression && !property.generated;
}

/** The key of a field. Two properties may share one nested definition, so it includes the parent. */
export function fieldKey(parent: string, property: ResolvedProperty): string {
  return `${parent}/${property.name}`;
}

export function hasFields(property: ResolvedProperty): boolean {
  return property.type === 'object' && !property.list;
}

export function textIn(typed: Typed, key: string, property: ResolvedProperty): string {
  return typed[key] ?? String(property.default ?? '');
}

export function rowOf(properties: ResolvedProperty[], typed: Typed, parent = ''): Row {
  return Object.fromEntries(
    properties.map((property) => [
      property.name,
      valueOf(property, typed, fieldKey(parent, property)),
    ]),
  );
}

function valueOf(property: ResolvedProperty, typed: Typed, key: string): Value {
  if (hasFields(property)) {
    const nested = rowOf(property.properties ?? [], typed, key);
    return Object.values(nested).some((value) => value !== null) ? nested : null;
  }
  const text = textIn(typed, key, property);
  if (text === '') return null;
  // Text that does not convert stays text, for the checks to refuse.
  const convert = (item: string): Value => {
    const converted = convertValue(item, property.type);
    return converted.ok ? converted.value : item;
  };
  return property.list ? text.split('\n').filter(Boolean).map(convert) : convert(text);
}

export function typedFrom(properties: ResolvedProperty[], row: Row, parent = ''): Typed {
  const entries = properties.flatMap((property): [string, string][] => {
    const key = fieldKey(parent, property);
    const value = valueIn(row, property.name);
    if (hasFields(property)) {
      return Object.entries(typedFrom(property.properties ?? [], (value ?? {}) as Row, key));
    }
    return [
      [
        key,
        property.list && Array.isArray(value) ? value.map(textOf).join('\n') : textOf(value ?? ''),
      ],
    ];
  });
  return Object.fromEntries(entries);
}
