import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../../src-core/util/input-error';
import { plainFileError } from '../../system/file-errors';

const CHUNK_BYTES = 1 << 18;

/** An open file, on disk or out of a zip. Reads are synchronous: stores run in workers. */
export interface DataFile {
  /** The file as messages name it. */
  name: string;
  size: number;
  /** Changes when the file does. */
  stamp: string;
  descriptor: number;
  close(): void;
}

/** The files of a folder or a zip. */
export interface FileSet {
  /** Relative paths with forward slashes. */
  names: string[];
  open(name: string): Promise<DataFile>;
  close(): void;
}

export function openDataFile(path: string, name: string): DataFile {
  try {
    const descriptor = openSync(path, 'r');
    const { size, mtimeMs, ctimeMs, ino } = fstatSync(descriptor);
    const stamp = JSON.stringify([path, size, mtimeMs, ctimeMs, ino]);
    return { name, size, stamp, descriptor, close: () => closeSync(descriptor) };
  } catch (error) {
    throw plainFileError(error, 'read', path);
  }
}

/** A stretch of the file; shorter where the file ends. */
export function readBytes(file: DataFile, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, file.size - position)));
  readInto(file, bytes, bytes.length, position);
  return bytes;
}

export function readInto(file: DataFile, target: Buffer, length: number, position: number): void {
  try {
    for (let done = 0; done < length;) {
      const count = readSync(file.descriptor, target, done, length - done, position + done);
      if (count === 0) throw new InputError(`${file.name} changed while it was read. Try again.`);
      done += count;
    }
  } catch (error) {
    throw plainFileError(error, 'read', file.name);
  }
}

/** A view on a file that moves along as it is read, in one buffer. */
export class FileWindow {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer, 0, 0);
  private start = 0;
  private end = 0;

  constructor(
    private readonly file: DataFile,
    private readonly readAhead: number,
  ) {}

  /** Where that stretch of the file is in `bytes` and `view`, until the next call. */
  load(position: number, length: number): number {
    if (position >= this.start && position + length <= this.end) return position - this.start;
    // Reading far ahead pays only while the reader moves forward in small steps.
    const isOnward = position >= this.start && position <= this.end + this.readAhead;
    const ahead = Math.min(isOnward ? this.readAhead : 0, this.file.size - position);
    const size = Math.max(length, ahead);
    if (size > this.bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(size);
      this.view = new DataView(this.bytes.buffer);
    }
    readInto(this.file, this.bytes, size, position);
    this.start = position;
    this.end = position + size;
    return 0;
  }
}

/** The file up to `end` in one reused buffer, cut between UTF-8 characters where it has those. */
export function* chunksOf(file: DataFile, end = file.size): Generator<Buffer> {
  const window = new FileWindow(file, 0);
  for (let position = 0; position < end;) {
    let length = Math.min(CHUNK_BYTES, end - position);
    const at = window.load(position, length);
    if (position + length < end) {
      const cut = [1, 2, 3].find((back) => window.bytes[at + length - back]! >= 0xc0);
      length -= cut ?? 0;
    }
    yield window.bytes.subarray(at, at + length);
    position += length;
  }
}
