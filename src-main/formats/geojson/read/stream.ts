// Walks through a GeoJSON text of any size, one feature at a time.
import {
  JsonFault,
  JsonReader,
  placeOf,
  type Json,
  type JsonObject,
} from '../../../../src-core/formats/geojson/read/json';
import { InputError } from '../../../../src-core/util/input-error';
import { formatCount } from '../../../../src-core/util/text';
import { lineAt, type TextRange } from '../../../pipeline/encoding/utf8-text';
import { FileWindow, type DataFile } from '../../../pipeline/files/data-file';

const READ_BYTES = 1 << 20;
const READ_AHEAD = 1 << 18;
const SPARSE_READ_AHEAD = 1 << 13;
const MOST_FEATURE_MB = 128;
/** A fault this near the end of the buffer may be a word that is cut off, such as "fals". */
const LONGEST_WORD = '-Infinity'.length;

export interface GeoJsonVisitor {
  /** `isListed` is false for a value that stands by itself in the file. */
  feature(value: Json, position: number, isListed: boolean): void;
  /** The members of a collection, without its features. */
  collection(members: JsonObject): void;
}

/** Reads features again. `positions` has where each starts, and then where the text ends. */
export function featureReader(
  file: DataFile,
  positions: ArrayLike<number>,
  wantedRows: number,
): (row: number) => Json {
  const isSparse = wantedRows < positions.length / 16;
  const window = new FileWindow(file, isSparse ? SPARSE_READ_AHEAD : READ_AHEAD);
  const reader = new JsonReader(window.bytes);
  return (row) => {
    reader.at = window.load(positions[row]!, positions[row + 1]! - positions[row]!);
    reader.bytes = window.bytes;
    try {
      return reader.value();
    } catch (error) {
      if (!(error instanceof JsonFault)) throw error;
      throw new InputError(`${file.name} changed while it was read. Try again.`);
    }
  };
}

export class GeoJsonStream {
  readonly reader = new JsonReader(new Uint8Array(0));
  private readonly window: FileWindow;
  /** Where the reader's bytes are in the file. */
  private base: number;

  constructor(
    private readonly text: TextRange,
    private readonly visitor: GeoJsonVisitor,
    private readonly format = 'GeoJSON',
  ) {
    this.window = new FileWindow(text.file, 0);
    this.base = text.start;
  }

  /** Takes a collection, a list, a feature or a geometry, or any number of them in a row. */
  walk(): void {
    const { reader } = this;
    while (this.step(() => reader.peek()) >= 0) {
      if (reader.takes('[')) this.features();
      else this.object();
      this.step(() => reader.takes(','));
    }
  }

  private object(): void {
    const { reader } = this;
    const position = this.base + reader.at;
    const members: JsonObject = new Map();
    let isCollection = false;
    this.step(() => reader.expect('{'));
    for (let isLast = this.step(() => reader.takes('}')); !isLast; isLast = this.ends('}')) {
      const key = this.step(() => reader.key());
      if (key === 'features' && this.step(() => reader.takes('['))) {
        isCollection = true;
        this.features();
      } else {
        const value = this.step(() => reader.value(placeOf(key)));
        if (members.has(key)) reader.repeatedKey = key;
        members.set(key, value);
      }
    }
    if (isCollection || members.get('type') === 'FeatureCollection') {
      this.visitor.collection(members);
    } else {
      this.visitor.feature(members, position, false);
    }
  }

  private features(): void {
    const { reader } = this;
    for (let isLast = this.step(() => reader.takes(']')); !isLast; isLast = this.ends(']')) {
      const position = this.base + reader.at;
      const feature = this.step(() => reader.value());
      this.visitor.feature(feature, position, true);
    }
  }

  private ends(bracket: string): boolean {
    return this.step(() => {
      if (this.reader.takes(',')) return false;
      this.reader.expect(bracket, `"," or "${bracket}"`);
      return true;
    });
  }

  /** Reads again, with more of the file, whenever reading runs into the end of the buffer. */
  private step<Result>(read: () => Result): Result {
    const { reader, text } = this;
    for (;;) {
      const { at, bytes } = reader;
      const isAll = this.base + bytes.length >= text.end;
      try {
        const result = read();
        if (isAll || reader.at < bytes.length) return result;
      } catch (error) {
        if (!(error instanceof JsonFault)) throw error;
        if (isAll || error.at < bytes.length - LONGEST_WORD) {
          const isCut = error.at >= bytes.length;
          const advice = isCut ? 'The file is cut short: get a new copy.' : 'Correct it there.';
          throw this.refusal(error.at, `${error.message}. ${advice}`);
        }
      }
      const unread = bytes.length - at;
      if (unread >= MOST_FEATURE_MB << 20) {
        throw this.refusal(at, `one feature is larger than ${MOST_FEATURE_MB} MB. Split it up.`);
      }
      this.base += at;
      const wanted = Math.min(Math.max(READ_BYTES, 4 * unread), MOST_FEATURE_MB << 20);
      const length = Math.min(wanted, text.end - this.base);
      const start = this.window.load(this.base, length);
      reader.bytes = this.window.bytes.subarray(start, start + length);
      reader.at = 0;
    }
  }

  private refusal(at: number, cause: string): InputError {
    const { file } = this.text;
    const line = formatCount(lineAt(file, this.base + at));
    return new InputError(`${file.name} cannot be read as ${this.format}. Line ${line}: ${cause}`);
  }
}
