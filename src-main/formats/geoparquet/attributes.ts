// Parquet's columns as columns of a batch. Lists, maps and structs become JSON text.
import { isUtf8 } from 'node:buffer';
import type { SchemaTree } from 'hyparquet';
import type { BytesColumn, Column } from '../../../src-core/data/batch/batch';
import { isoDate } from '../../../src-core/data/batch/column';
import { BytesBuilder } from '../../../src-core/data/batch/column-builder';
import type { Property } from '../../../src-core/model/project';
import { isNumeric } from '../../../src-core/model/value-types';
import type { Note, RowWarning } from '../../pipeline/row-warnings';
import { leavesOf, type Cursor, type Stored } from './pages';
import { bufferOf, scalarTypeOf, type ScalarType } from './scalars';

/** Reads the next rows. `before` is called ahead of each, to skip those that are not wanted. */
export type ColumnReader = (count: number, before: (index: number) => void) => Column;
export type CursorOf = (leaf: SchemaTree) => Cursor;

type Definition = Omit<Property, 'name'>;

const NOT_UTF8 = {
  code: 'text-damaged',
  text: 'a text is not UTF-8, as Parquet demands. Its faulty bytes are read as \uFFFD.',
};

export function isReadable(node: SchemaTree): boolean {
  if (node.element.logical_type?.type === 'VARIANT') return false;
  return node.children.length > 0 ? node.children.every(isReadable) : !!scalarTypeOf(node.element);
}

const isRepeated = (node: SchemaTree): boolean => node.element.repetition_type === 'REPEATED';

/** The repeated node inside a list or a map. */
function entriesOf(
  { element, children }: SchemaTree,
  kind: 'LIST' | 'MAP',
): SchemaTree | undefined {
  const isKind = element.logical_type?.type === kind || element.converted_type?.startsWith(kind);
  const entries = isKind && children.length === 1 ? children.find(isRepeated) : undefined;
  return kind === 'LIST' || entries?.children.length === 2 ? entries : undefined;
}

/** Older writers repeat the item itself, and not a group around it. */
function itemOf(entries: SchemaTree): SchemaTree | undefined {
  const isWrapper = entries.children.length === 1 && !/^array$|_tuple$/.test(entries.element.name);
  return isWrapper ? entries.children[0] : undefined;
}

export function definitionOf(node: SchemaTree): Definition {
  return isRepeated(node) ? listOf(contentOf(node)) : contentOf(node);
}

function contentOf(node: SchemaTree): Definition {
  if (node.children.length === 0) return scalarTypeOf(node.element)!.property;
  if (entriesOf(node, 'MAP')) return { type: 'json' };
  const entries = entriesOf(node, 'LIST');
  const item = entries && itemOf(entries);
  if (entries) return listOf(item ? definitionOf(item) : contentOf(entries));
  const properties = node.children.map((one) => ({ name: one.element.name, ...definitionOf(one) }));
  return { type: 'object', properties };
}

function listOf(item: Definition): Definition {
  const isJson = item.maxOccurs || item.type === 'json';
  return isJson ? { type: 'json' } : { ...item, maxOccurs: 'unbounded' };
}

export function attributeReader(node: SchemaTree, cursorOf: CursorOf, note: Note): ColumnReader {
  if (node.children.length === 0 && !isRepeated(node)) {
    return scalarReader(scalarTypeOf(node.element)!, cursorOf(node), note);
  }
  const builder = new BytesBuilder();
  let index = 0;
  const next = new JsonAssembler(cursorOf, (found) => note(found, index)).field(node, 0, 0);
  return (count, before) => {
    builder.start(count);
    for (index = 0; index < count; index++) {
      before(index);
      const text = next();
      if (text === 'null') builder.addNull();
      else builder.addText(text);
    }
    return builder.finish('json');
  };
}

function scalarReader(scalar: ScalarType, cursor: Cursor, note: Note): ColumnReader {
  const { convert, loss } = scalar;
  const { type } = scalar.property;
  const builder = new BytesBuilder();
  return (count, before) => {
    const nulls = new Uint8Array(count);
    const next = (index: number): Stored | string | null => {
      before(index);
      const stored = cursor.take();
      const value = convert && stored !== null ? convert(stored) : stored;
      if (value !== null) return value;
      if (stored !== null) note(loss!, index);
      nulls[index] = 1;
      return null;
    };
    switch (type) {
      case 'int16':
      case 'int32':
      case 'float32':
      case 'float64': {
        const values = new Float64Array(count);
        for (let at = 0; at < count; at++) values[at] = (next(at) as number | null) ?? 0;
        return { kind: 'number', type, nulls, values };
      }
      case 'int64': {
        const values = new BigInt64Array(count);
        for (let at = 0; at < count; at++) values[at] = (next(at) as bigint | null) ?? 0n;
        return { kind: 'int64', type, nulls, values };
      }
      case 'boolean': {
        const values = new Uint8Array(count);
        for (let at = 0; at < count; at++) values[at] = next(at) ? 1 : 0;
        return { kind: 'boolean', type, nulls, values };
      }
      case 'date': {
        const values = new Int32Array(count);
        for (let at = 0; at < count; at++) values[at] = (next(at) as number | null) ?? 0;
        return { kind: 'date', type, nulls, values };
      }
      default:
        builder.start(count);
        for (let at = 0; at < count; at++) {
          const value = next(at);
          if (value === null) builder.addNull();
          else if (typeof value === 'string') addAscii(builder, value);
          else builder.addBytes(value as Uint8Array);
        }
        return withValidText(builder.finish(type), note);
    }
  };
}

/** Quicker than `addText` for short texts, such as numbers. */
function addAscii(builder: BytesBuilder, text: string): void {
  const bytes = builder.reserve(text.length);
  for (let at = 0; at < text.length; at++) bytes[builder.size + at] = text.charCodeAt(at);
  builder.endValue(builder.size + text.length);
}

function withValidText(column: BytesColumn, note: Note): BytesColumn {
  if (column.type === 'binary' || isUtf8(column.bytes)) return column;
  const builder = new BytesBuilder();
  builder.start(column.nulls.length);
  column.nulls.forEach((isNull, index) => {
    const bytes = column.bytes.subarray(column.starts[index], column.ends[index]);
    if (isNull) builder.addNull();
    else builder.addText(textOf(bytes, (found) => note(found, index)));
  });
  return builder.finish(column.type);
}

function textOf(bytes: Uint8Array, note: (found: RowWarning) => void): string {
  if (!isUtf8(bytes)) note(NOT_UTF8);
  return bufferOf(bytes).toString();
}

/** Makes functions that each give the next value of a node. Levels are those of its parent. */
class JsonAssembler {
  constructor(
    private readonly cursorOf: CursorOf,
    private readonly note: (found: RowWarning) => void,
  ) {}

  field(node: SchemaTree, definition: number, repetition: number): () => string {
    if (isRepeated(node)) return this.repeated(node, definition, repetition, 'item');
    if (node.element.repetition_type === 'REQUIRED') {
      return this.content(node, definition, repetition);
    }
    const isAbsent = this.absence(node, definition + 1);
    const content = this.content(node, definition + 1, repetition);
    return () => (isAbsent() ? 'null' : content());
  }

  /** An absent node has one entry in each of its leaves, which this takes. */
  private absence(node: SchemaTree, definition: number): () => boolean {
    const cursors = leavesOf(node).map(this.cursorOf);
    return () => {
      if (cursors[0]!.definition >= definition) return false;
      for (const cursor of cursors) cursor.take();
      return true;
    };
  }

  private repeated(
    node: SchemaTree,
    definition: number,
    repetition: number,
    holds: 'item' | 'wrapped item' | 'pair',
  ): () => string {
    const levels = [definition + 1, repetition + 1] as const;
    const isEmpty = this.absence(node, levels[0]);
    const first = this.cursorOf(leavesOf(node)[0]!);
    const [key, value] =
      holds === 'item'
        ? [this.content(node, ...levels)]
        : node.children.map((child) => this.field(child, ...levels));
    const next = value ? (): string => `${quoted(key!())}:${value()}` : key!;
    return () => {
      let text = isEmpty() ? '' : next();
      while (text && first.repetition === levels[1]) text += `,${next()}`;
      return value ? `{${text}}` : `[${text}]`;
    };
  }

  private content(node: SchemaTree, definition: number, repetition: number): () => string {
    if (node.children.length === 0) return this.leaf(node);
    const [pairs, items] = [entriesOf(node, 'MAP'), entriesOf(node, 'LIST')];
    if (pairs) return this.repeated(pairs, definition, repetition, 'pair');
    if (items) {
      return this.repeated(items, definition, repetition, itemOf(items) ? 'wrapped item' : 'item');
    }
    const members = node.children.map((child) => {
      const key = JSON.stringify(child.element.name);
      const next = this.field(child, definition, repetition);
      return () => `${key}:${next()}`;
    });
    return () => `{${members.map((next) => next()).join()}}`;
  }

  private leaf(node: SchemaTree): () => string {
    const { property, convert, loss } = scalarTypeOf(node.element)!;
    const cursor = this.cursorOf(node);
    return () => {
      const stored = cursor.take();
      const value = convert && stored !== null ? convert(stored) : stored;
      if (value === null && stored !== null) this.note(loss!);
      if (value === null || isNumeric(property.type)) return String(value);
      if (property.type === 'date') return `"${isoDate(value as number)}"`;
      if (!(value instanceof Uint8Array)) return JSON.stringify(value);
      if (property.type === 'binary') return `"${bufferOf(value).toString('base64')}"`;
      const text = textOf(value, this.note);
      return property.type === 'json' ? text : JSON.stringify(text);
    };
  }
}

/** The keys of a Parquet map can be of any type, and those of a JSON object are text. */
function quoted(json: string): string {
  return json.startsWith('"') ? json : JSON.stringify(json);
}
