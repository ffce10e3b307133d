// Splits UTF-8 text into rows of cells, without making a string or an object for either.
import { MOST_COLUMNS } from '../../../src-core/formats/geojson/read/features';
import { withRoom } from '../../../src-core/util/typed-arrays';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount } from '../../../src-core/util/text';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { unguardText } from '../../pipeline/sources/rejects-text';
import { readInto } from '../../pipeline/files/data-file';

export interface CsvDialect {
  /** Bytes; -1 for none. A space stands for any run of blanks. */
  separator: number;
  quote: number;
  hasBackslashes?: boolean;
  /** The text is our copy of a sheet: lines are its rows, and only its text cells are quoted. */
  isSheet?: boolean;
  /** A rejects file of ours: only its texts are quoted, and formulas have an apostrophe. */
  isRejects?: boolean;
}

export interface RowPlace {
  position: number;
  /** Counted from 1. */
  line: number;
}

const [TAB, LF, CR, SPACE, EQUALS, BACKSLASH] = [9, 10, 13, 32, 61, 92];
const [PLAIN, QUOTED, ESCAPED] = [0, 1, 2];
const MOST_ROW_MB = 128;
const FIRST_READ = 1 << 14;
const LARGEST_READ = 1 << 18;

export class RowScanner {
  /** Cell i of the current row is bytes[starts[i]..ends[i]], without its quotes. */
  bytes: Buffer = Buffer.alloc(0);
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  /** Not 0 for a cell in quotes. */
  quoted: Uint8Array = new Uint8Array(64);
  count = 0;
  position = 0;
  line = 0;
  /** A cell of the row goes on after its closing quote, so it is read with its quotes. */
  hasStrayQuote = false;
  private base: number;
  private size = 0;
  private at = 0;
  private nextLine = 1;
  private readSize = FIRST_READ;
  private breaks = 0;

  constructor(
    readonly text: TextRange,
    readonly dialect: CsvDialect,
  ) {
    this.base = text.start;
  }

  seek({ position, line }: RowPlace): void {
    this.base = position;
    this.nextLine = line;
    this.at = this.size = 0;
    this.readSize = FIRST_READ;
  }

  next(): boolean {
    this.position = this.base + this.at;
    this.line = this.nextLine;
    if (this.position >= this.text.end) return false;
    while (!this.split()) this.readMore();
    for (let cell = 0; cell < this.count; cell++) {
      if (this.quoted[cell] === ESCAPED) this.unescape(cell);
    }
    if (this.dialect.isRejects) this.removeApostrophes();
    this.nextLine += this.dialect.isSheet ? 1 : 1 + this.breaks;
    return true;
  }

  isEmpty(cell: number): boolean {
    return cell >= this.count || this.starts[cell] === this.ends[cell];
  }

  textAt(cell: number): string {
    return cell < this.count ? this.bytes.toString('utf8', this.starts[cell], this.ends[cell]) : '';
  }

  isStoredNumber(cell: number): boolean {
    return (this.dialect.isSheet ?? this.dialect.isRejects) === true && this.quoted[cell] === 0;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.textAt(cell).trim());
  }

  private removeApostrophes(): void {
    for (let cell = 0; cell < this.count; cell++) {
      const [text, start] = [this.textAt(cell), this.starts[cell]!];
      if (text.includes("'")) this.ends[cell] = start + this.bytes.write(unguardText(text), start);
    }
  }

  /** False when the buffer ends before the row does. */
  private split(): boolean {
    const { bytes, size } = this;
    const { separator, quote } = this.dialect;
    const isAll = this.base + size >= this.text.end;
    const blank = separator === TAB ? SPACE : TAB;
    let { at } = this;
    let count = 0;
    this.breaks = 0;
    this.hasStrayQuote = false;
    for (;;) {
      if (count === this.starts.length) this.makeRoom();
      while (at < size && (bytes[at] === SPACE || bytes[at] === blank)) at++;
      // Spreadsheets are given ="007" to keep the zeros.
      const opening = bytes[at] === EQUALS ? at + 1 : at;
      let after = -1;
      if (opening < size && bytes[opening] === quote) {
        after = this.splitQuoted(opening + 1, count, isAll);
        if (after === Infinity) return false;
        this.hasStrayQuote ||= after < 0 && opening === at;
      }
      if (after >= 0) {
        at = after;
      } else {
        const start = at;
        for (let byte; at < size && (byte = bytes[at]!) !== separator; at++) {
          if (byte <= CR && (byte === LF || byte === CR)) break;
        }
        let end = at;
        while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
        this.starts[count] = start;
        this.ends[count] = end;
        this.quoted[count] = PLAIN;
      }
      count++;
      if (at >= size || bytes[at] !== separator) break;
      at++;
    }
    if (at + 1 >= size && !isAll) return false;
    this.count = count;
    this.at = at + (at + 1 < size && bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    return true;
  }

  /** Where the cell ends; -1 when it is not quoted after all, and Infinity to read more. */
  private splitQuoted(start: number, cell: number, isAll: boolean): number {
    const { bytes, size } = this;
    const { separator, quote, hasBackslashes } = this.dialect;
    let kind = QUOTED;
    let breaks = 0;
    let at = start;
    for (; at < size; at++) {
      const byte = bytes[at]!;
      if (byte === quote) {
        if (at + 1 >= size || bytes[at + 1] !== quote) break;
        kind = ESCAPED;
        at++;
      } else if (byte <= CR) {
        if (byte === CR) kind = ESCAPED;
        if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) breaks++;
      } else if (byte === BACKSLASH && hasBackslashes) {
        kind = ESCAPED;
        at++;
      }
    }
    if (at >= size) {
      if (!isAll) return Infinity;
      throw this.refusal(
        'a quote opens and never closes. If the file is not cut short, set "quote" to "none".',
      );
    }
    this.starts[cell] = start;
    this.ends[cell] = at++;
    this.quoted[cell] = kind;
    while (at < size && bytes[at] !== separator && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
    if (at < size && bytes[at] !== separator && bytes[at] !== LF && bytes[at] !== CR) return -1;
    this.breaks += breaks;
    return at;
  }

  /** In place. A line break inside a cell becomes a line feed, however the file was saved. */
  private unescape(cell: number): void {
    const { bytes } = this;
    const { quote, hasBackslashes } = this.dialect;
    const end = this.ends[cell]!;
    let size = this.starts[cell]!;
    for (let at = size; at < end; at++) {
      const byte = bytes[at];
      const next = bytes[at + 1];
      const isEscape = hasBackslashes && byte === BACKSLASH && (next === quote || next === byte);
      if (byte === quote || isEscape || (byte === CR && next === LF)) at++;
      bytes[size++] = byte === CR ? LF : bytes[at]!;
    }
    this.ends[cell] = size;
  }

  private readMore(): void {
    const unread = this.size - this.at;
    if (unread >= MOST_ROW_MB << 20) {
      throw this.refusal(
        `one row is longer than ${MOST_ROW_MB} MB. Look there for a quote that is never closed.`,
      );
    }
    this.base += this.at;
    const wanted = Math.min(Math.max(this.readSize, 4 * unread), MOST_ROW_MB << 20);
    this.size = Math.min(wanted, this.text.end - this.base);
    if (this.size > this.bytes.length) this.bytes = Buffer.allocUnsafeSlow(this.size);
    readInto(this.text.file, this.bytes, this.size, this.base);
    this.at = 0;
    this.readSize = Math.min(LARGEST_READ, 2 * this.readSize);
  }

  private makeRoom(): void {
    const { length } = this.starts;
    if (length > MOST_COLUMNS) {
      throw this.refusal(`there are more than ${formatCount(MOST_COLUMNS)} columns.`);
    }
    const room = Math.min(2 * length, MOST_COLUMNS + 1);
    this.starts = withRoom(this.starts, room).subarray(0, room);
    this.ends = withRoom(this.ends, room);
    this.quoted = withRoom(this.quoted, room);
  }

  private refusal(cause: string): InputError {
    return new InputError(`${this.text.file.name}, line ${formatCount(this.line)}: ${cause}`);
  }
}

/** "line 3" in a text, "row 3" in a sheet. */
export function lineName({ dialect }: Pick<RowScanner, 'dialect'>, line: number): string {
  return `${dialect.isSheet ? 'row' : 'line'} ${formatCount(line)}`;
}
