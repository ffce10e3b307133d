// Fills an empty table of a new SQLite file by writing its pages, as "Database File Format" at
// sqlite.org describes them. Binding values through libsql takes several times as long.
import { closeSync, openSync, readSync } from 'node:fs';
import { writeFully } from '../../../pipeline/export/output-file';

const [LEAF, INTERIOR] = [0x0d, 0x05];
const [LEAF_HEADER, INTERIOR_HEADER] = [8, 12];
/** With its pointer: 2 bytes, a page number and a key of at most 8 bytes. */
const LONGEST_INTERIOR_CELL = 14;
/** The page at this position is for locks, and holds no data. */
const LOCK_BYTE = 2 ** 30;
const BUFFERED_PAGES = 256;

/** The pages of one level of the tree, with the highest key under each. */
interface Level {
  pages: number[];
  keys: number[];
}

/** No connection may have the file open meanwhile. */
export class TablePages {
  private readonly descriptor: number;
  private readonly pageSize: number;
  private readonly usable: number;
  private pageCount: number;
  private readonly buffer: Buffer;
  private buffered = 0;

  private readonly page: Buffer;
  private cellCount = 0;
  private contentStart: number;
  private lastKey = 0;
  private readonly leaves: Level = { pages: [], keys: [] };

  constructor(
    path: string,
    private readonly rootPage: number,
  ) {
    this.descriptor = openSync(path, 'r+');
    const header = Buffer.alloc(100);
    readSync(this.descriptor, header, 0, header.length, 0);
    this.pageSize = header.readUInt16BE(16);
    this.usable = this.contentStart = this.pageSize - header[20]!;
    this.pageCount = header.readUInt32BE(28);
    this.page = Buffer.alloc(this.pageSize);
    this.buffer = Buffer.alloc(BUFFERED_PAGES * this.pageSize);
  }

  /** Keys are positive, below 2^53, and ascend. The record is a stretch of `bytes`. */
  add(key: number, bytes: Buffer, start: number, end: number): void {
    const size = end - start;
    const local = this.localBytesOf(size);
    const cellSize = varintSize(size) + varintSize(key) + local + (local < size ? 4 : 0);
    if (this.contentStart - cellSize < LEAF_HEADER + 2 * (this.cellCount + 1)) this.endLeaf();
    const at = putVarint(
      this.page,
      putVarint(this.page, this.newCell(LEAF_HEADER, cellSize), size),
      key,
    );
    this.page.set(new Uint8Array(bytes.buffer, bytes.byteOffset + start, local), at);
    if (local < size)
      this.page.writeUInt32BE(this.overflow(bytes.subarray(start + local, end)), at + local);
    this.lastKey = key;
  }

  finish(): void {
    if (this.leaves.pages.length === 0) this.seal(LEAF);
    else this.addLevelsAbove(this.endLeaf());
    this.flush();
    writeFully(this.descriptor, (this.rootPage - 1) * this.pageSize, this.page);
    const count = Buffer.alloc(4);
    count.writeUInt32BE(this.pageCount);
    writeFully(this.descriptor, 28, count);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** How much of a record stays on its leaf. */
  private localBytesOf(size: number): number {
    const most = this.usable - 35;
    if (size <= most) return size;
    const least = Math.floor(((this.usable - 12) * 32) / 255) - 23;
    const remainder = least + ((size - least) % (this.usable - 4));
    return remainder <= most ? remainder : least;
  }

  /** Returns the first page of the chain. */
  private overflow(rest: Uint8Array): number {
    const first = this.pageAfter(this.pageCount);
    const room = this.usable - 4;
    const page = Buffer.alloc(this.pageSize);
    for (let at = 0; at < rest.length; at += room) {
      const isLast = at + room >= rest.length;
      page.fill(0).writeUInt32BE(isLast ? 0 : this.pageAfter(this.pageAfter(this.pageCount)));
      page.set(rest.subarray(at, at + room), 4);
      this.append(page);
    }
    return first;
  }

  private endLeaf(): Level {
    this.seal(LEAF);
    this.store(this.leaves, this.lastKey);
    return this.leaves;
  }

  /** Leaves the root in `page`. */
  private addLevelsAbove({ pages, keys }: Level): void {
    const capacity = Math.floor((this.usable - INTERIOR_HEADER) / LONGEST_INTERIOR_CELL);
    const count = Math.ceil(pages.length / capacity);
    const above: Level = { pages: [], keys: [] };
    for (let node = 0; node < count; node++) {
      // Spread evenly, as a page needs at least two children.
      const first = Math.floor((node * pages.length) / count);
      const last = Math.floor(((node + 1) * pages.length) / count) - 1;
      for (let child = first; child < last; child++) {
        const at = this.newCell(INTERIOR_HEADER, 4 + varintSize(keys[child]!));
        putVarint(this.page, this.page.writeUInt32BE(pages[child]!, at), keys[child]!);
      }
      this.page.writeUInt32BE(pages[last]!, 8);
      this.seal(INTERIOR);
      if (count > 1) this.store(above, keys[last]!);
    }
    if (count > 1) this.addLevelsAbove(above);
  }

  private newCell(headerSize: number, size: number): number {
    this.contentStart -= size;
    this.page.writeUInt16BE(this.contentStart, headerSize + 2 * this.cellCount++);
    return this.contentStart;
  }

  private seal(kind: number): void {
    this.page[0] = kind;
    this.page.writeUInt16BE(this.cellCount, 3);
    this.page.writeUInt16BE(this.contentStart, 5);
  }

  private store(level: Level, key: number): void {
    this.append(this.page);
    level.pages.push(this.pageCount);
    level.keys.push(key);
    this.page.fill(0);
    this.cellCount = 0;
    this.contentStart = this.usable;
  }

  private pageAfter(number: number): number {
    return number * this.pageSize === LOCK_BYTE ? number + 2 : number + 1;
  }

  private append(page: Uint8Array): void {
    const number = this.pageAfter(this.pageCount);
    if (this.buffered === BUFFERED_PAGES || number > this.pageCount + 1) this.flush();
    this.buffer.set(page, this.pageSize * this.buffered++);
    this.pageCount = number;
  }

  private flush(): void {
    const { pageSize, buffered } = this;
    writeFully(
      this.descriptor,
      (this.pageCount - buffered) * pageSize,
      this.buffer.subarray(0, buffered * pageSize),
    );
    this.buffered = 0;
  }
}

export function varintSize(value: number): number {
  let size = 1;
  for (let limit = 128; value >= limit; limit *= 128) size++;
  return size;
}

/** Seven bits a byte, the highest first. Returns where it ends. */
export function putVarint(bytes: Uint8Array, at: number, value: number): number {
  const end = at + varintSize(value);
  for (let place = end - 1, mark = 0; place >= at; place--, mark = 128) {
    bytes[place] = (value & 127) | mark;
    value = Math.floor(value / 128);
  }
  return end;
}
