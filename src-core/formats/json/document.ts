// JSON as people save it, with comments and trailing commas, exact numbers and line numbers.
import { printParseErrorCode, visit } from 'jsonc-parser';
import { blankBom, holdsExactly, MAX_DEPTH, SYNTAX_MESSAGES } from '../../model/file/read-json';
import { Digits } from './print';
import type { ImportNotes } from '../../importing/notes';

export type JsonValue = string | number | boolean | null | Digits | JsonValue[] | JsonObject;
/** A Map keeps the order of any key, and takes "__proto__" as any other. */
export type JsonObject = Map<string, JsonValue>;

/** `notes.placeOf` then knows the line of each object. */
export function readJsonObject(text: string, notes: ImportNotes): JsonObject {
  const root: JsonValue[] = [];
  const open: (JsonValue[] | JsonObject)[] = [root];
  let key = '';
  const add = (value: JsonValue): void => {
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(value);
    else parent.set(key, value);
  };
  const begin = (container: JsonValue[] | JsonObject, line: number): void => {
    if (open.length > MAX_DEPTH) {
      throw notes.refuse({ line: line + 1 }, `it is nested over ${MAX_DEPTH} deep. Flatten it.`);
    }
    add(container);
    open.push(container);
  };
  visit(
    blankBom(text),
    {
      onObjectBegin: (_offset, _length, line) =>
        begin(notes.readAt({ line: line + 1 }, new Map()), line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        key = name;
        if (!(open.at(-1) as JsonObject).has(name)) return;
        notes.lost(
          { line: line + 1 },
          `"${name}" appears twice in one object; the last one counts.`,
        );
      },
      onLiteralValue(value: JsonValue, offset, length) {
        const literal = typeof value === 'number' ? text.slice(offset, offset + length) : '0';
        add(
          (literal.length < 16 && !/e/i.test(literal)) || holdsExactly(literal)
            ? value
            : new Digits(literal),
        );
      },
      onError(code, _offset, _length, line) {
        const cause = SYNTAX_MESSAGES[printParseErrorCode(code)] ?? 'This is not valid JSON.';
        throw notes.refuse({ line: line + 1 }, cause);
      },
    },
    { allowTrailingComma: true },
  );
  const document = objectOf(root[0]);
  if (document) return document;
  throw notes.refuse({ line: 1 }, 'it must be a JSON object, in { }.');
}

export function objectOf(value: JsonValue | undefined): JsonObject | undefined {
  return value instanceof Map ? value : undefined;
}

export function listOf(value: JsonValue | undefined): JsonValue[] {
  return Array.isArray(value) ? value : [];
}

export function stringOf(value: JsonValue | undefined): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** As JSON.parse would give it, but a number too long for that is text. */
export function plainOf(value: JsonValue): unknown {
  if (value instanceof Digits) return value.text;
  if (Array.isArray(value)) return value.map(plainOf);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, member]) => [key, plainOf(member)]));
}
