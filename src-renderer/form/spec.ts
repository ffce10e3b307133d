import type { ValueType } from '../../src-core/model/project';
import { convertValue } from '../../src-core/values/convert';

export interface Choice {
  value: string;
  label: string;
  group?: string;
}

/** What kind of control edits a value. */
export type Editor =
  | { kind: 'text' | 'area'; mono?: boolean; suggestions?: string[] }
  | { kind: 'number'; min?: number; whole?: boolean }
  | { kind: 'occurs' }
  | { kind: 'value'; type: ValueType }
  | { kind: 'words' }
  | { kind: 'json'; shape: 'object' | 'array' }
  | { kind: 'flag' }
  | { kind: 'choice'; choices: Choice[]; none?: string; isBoolean?: boolean }
  | { kind: 'several'; choices: Choice[] }
  | { kind: 'color' }
  | { kind: 'slider'; max: number; step: number }
  | { kind: 'crs' };

/** One key of the project file, as a labelled control. */
export type Spec = Editor & {
  /** A JSON pointer from the item, without the first slash. */
  key: string;
  label: string;
  span?: 'double' | 'full';
  placeholder?: string;
  /** The key cannot be left out. */
  required?: boolean;
  /** What holds while the key is left out. */
  fallback?: unknown;
};

export type Parsed = { value: unknown } | { problem: string };

export function choicesFrom(values: readonly string[]): Choice[] {
  return values.map((value) => ({ value, label: value }));
}

export function textOf(editor: Editor, value: unknown): string {
  if (value === undefined || value === null) return '';
  if (editor.kind === 'words' && Array.isArray(value)) return value.join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Reads typed text. Empty text means that the key is left out. */
export function parseText(spec: Spec, typed: string): Parsed {
  const keepsSpaces = spec.kind === 'value' ? spec.type === 'text' : 'mono' in spec;
  const text = keepsSpaces ? typed : typed.trim();
  if (text === '')
    return spec.required ? { problem: 'This cannot be empty.' } : { value: undefined };

  switch (spec.kind) {
    case 'number':
      return parseNumber(text, spec.min, spec.whole);
    case 'occurs':
      return /^(unbounded|\*|n|many)$/i.test(text)
        ? { value: 'unbounded' }
        : parseNumber(text, 1, true);
    case 'value': {
      const converted = convertValue(text, spec.type);
      return converted.ok ? { value: converted.value } : { problem: converted.reason };
    }
    case 'words':
      return { value: text.split(/\s*[,;]\s*/).filter(Boolean) };
    case 'json':
      return parseJson(text, spec.shape);
    case 'color':
      return /^#?([0-9a-f]{3}|[0-9a-f]{6})$/i.test(text)
        ? { value: `#${text.replace('#', '').toLowerCase()}` }
        : { problem: 'Write a colour as #RRGGBB.' };
    default:
      return { value: text };
  }
}

function parseNumber(text: string, min = -Infinity, whole = false): Parsed {
  const value = Number(text);
  if (!Number.isFinite(value)) return { problem: 'Write a number, such as 12 or 0.5.' };
  if (whole && !Number.isSafeInteger(value)) return { problem: 'Write a whole number.' };
  return value < min ? { problem: `It must be at least ${min}.` } : { value };
}

function parseJson(text: string, shape: 'object' | 'array'): Parsed {
  const problem = `Write a JSON ${shape}, such as ${shape === 'array' ? '[1, 2]' : '{"a": 1}'}.`;
  try {
    const value: unknown = JSON.parse(text);
    const isShape =
      typeof value === 'object' && value !== null && Array.isArray(value) === (shape === 'array');
    return isShape ? { value } : { problem };
  } catch {
    return { problem };
  }
}
