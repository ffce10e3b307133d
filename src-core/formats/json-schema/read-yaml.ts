import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { ImportNotes } from '../../importing/notes';
import { readJsonObject, type JsonObject, type JsonValue } from '../json/document';

const MOST_DEPTH = 200;

/** As `readJsonObject`, for the same document in YAML. */
export function readYamlObject(text: string, notes: ImportNotes): JsonObject {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const placeAt = (offset = 0): { line: number } => ({ line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error)
    throw notes.refuse(placeAt(error.pos[0]), `this is not valid YAML (${error.message}).`);

  const convert = (node: unknown, depth: number): JsonValue => {
    notes.step(undefined);
    if (depth > MOST_DEPTH) throw notes.refuse(undefined, `it is nested over ${MOST_DEPTH} deep.`);
    if (isAlias(node)) return convert(node.resolve(document), depth + 1);
    if (isSeq(node)) return node.items.map((item) => convert(item, depth + 1));
    if (isMap(node)) {
      const entries = node.items.flatMap(({ key, value }): [string, JsonValue][] => {
        const [name, member] = [isScalar(key) ? (key.source ?? '') : '', convert(value, depth + 1)];
        return name === '<<' && member instanceof Map ? [...member] : [[name, member]];
      });
      return notes.readAt(placeAt(node.range?.[0]), new Map(entries));
    }
    if (!isScalar(node) || node.value === null) return null;
    const { value, source = '' } = node;
    // The JSON reader keeps the digits that a JavaScript number would lose.
    if (typeof value === 'number' && /^-?[1-9]\d{15,}(?:\.\d+)?$/.test(source)) {
      return readJsonObject(`{"number":${source}}`, notes).get('number')!;
    }
    return typeof value === 'object' ? source : (value as JsonValue);
  };
  const root = convert(document.contents, 0);
  if (root instanceof Map) return root;
  throw notes.refuse(undefined, 'it holds no schema: it must be a mapping of keywords.');
}
