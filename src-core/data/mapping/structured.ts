// Lists and nested objects travel in columns as JSON text.
import type { ResolvedProperty } from '../../model/resolve';
import { convertValue, type Conversion } from '../../values/convert';
import type { Value } from '../../values/value';
import type { Column } from '../batch/batch';
import { valueAt } from '../batch/column';

const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]{15,}/g;

export function isStructured(property: ResolvedProperty): boolean {
  return property.type !== 'geometry' && (property.list || property.type === 'object');
}

/** A value of a designed column, with lists and nested objects unpacked. */
export function designedValueAt(property: ResolvedProperty, column: Column, index: number): Value {
  const value = valueAt(column, index);
  return typeof value === 'string' && isStructured(property) ? (parseJson(value) ?? null) : value;
}

/** Numbers that a JavaScript number cannot hold become strings. Nothing when it is not JSON. */
export function parseJson(text: string): Value | undefined {
  const exact = text.replace(STRING_OR_LONG_NUMBER, (token) =>
    token.startsWith('"') || String(Number(token)) === token ? token : `"${token}"`,
  );
  try {
    return JSON.parse(exact) as Value;
  } catch {
    return undefined;
  }
}

/** Converts each item of a list; a single value is a list of one. */
export function convertStructured(
  property: ResolvedProperty,
  value: Value,
  format?: string,
): Conversion {
  const isJson = typeof value === 'string' && /^\s*[[{]/.test(value);
  const parsed = isJson ? (parseJson(value) ?? value) : value;
  if (!property.list || parsed === null) return convertValue(parsed, property.type);
  const items: Value[] = [];
  for (const item of Array.isArray(parsed) ? parsed : [parsed]) {
    const result = convertValue(item, property.type, format);
    if (!result.ok) return result;
    items.push(result.value);
  }
  return { ok: true, value: items };
}
