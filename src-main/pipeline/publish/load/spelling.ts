// One spelling for a value, whether it comes from the source or back from a database.
import { parseJson } from '../../../../src-core/data/mapping/structured';
import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import type { ValueType } from '../../../../src-core/model/project';
import { convertValue, keyOf, textOf } from '../../../../src-core/values/convert';
import { compareText, parseDigits } from '../../../../src-core/values/digits';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function spelled({ storage, property }: SqlColumn, text: string): string {
  if (storage !== 'array') return spelledAs(storage === 'json' ? 'json' : property.type, text);
  if (property.type === 'json') return spelledJson(text);
  const items = [parseJson(text) ?? null].flat();
  return JSON.stringify(
    items.map((item) => (item === null ? null : spelledAs(property.type, textOf(item)))),
  );
}

function spelledAs(type: ValueType, text: string): string {
  if (type === 'text' || type === 'binary') return text;
  if (type === 'json') return spelledJson(text);
  if (type === 'float32') return String(Math.fround(Number(text)));
  if (type === 'float64') return String(Number(text));
  const converted = convertValue(text, type);
  return converted.ok ? keyOf(converted.value, type) : text;
}

/** Keys in order, and numbers as their exact digits. */
function spelledJson(text: string): string {
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') ? `"'${token.slice(1)}` : `"${parseDigits(token) ?? token}"`,
  );
  const inOrder = (_: string, value: unknown): unknown =>
    value === null || typeof value !== 'object' || Array.isArray(value)
      ? value
      : Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b)));
  try {
    return JSON.stringify(JSON.parse(marked, inOrder));
  } catch {
    return text;
  }
}
