import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';

const BUFFER_BYTES = 1 << 20;

/** A new file, written front to back through a buffer. */
export class OutputFile {
  /** To write without a copy: fill this from where `reserve` says. It may be replaced by that. */
  bytes = Buffer.allocUnsafe(BUFFER_BYTES);
  view = viewOf(this.bytes);
  private used = 0;
  private flushed = 0;
  private descriptor: number | undefined;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, 'wx');
  }

  get size(): number {
    return this.flushed + this.used;
  }

  /** Adds this many bytes to the file, and returns where in `bytes` they start. */
  reserve(count: number): number {
    if (this.used + count > this.bytes.length) this.flush();
    if (count > this.bytes.length) this.view = viewOf((this.bytes = Buffer.allocUnsafe(count)));
    return (this.used += count) - count;
  }

  write(content: string | Uint8Array): void {
    const isText = typeof content === 'string';
    const at = this.reserve(isText ? Buffer.byteLength(content) : content.length);
    if (isText) this.bytes.write(content, at);
    else this.bytes.set(content, at);
  }

  /** Replaces bytes that were written before, such as a header. */
  overwrite(position: number, content: Uint8Array): void {
    this.flush();
    writeFully(this.descriptor!, position, content);
  }

  /** Returns once the content is on the disk. */
  close(): void {
    if (this.descriptor === undefined) return;
    this.flush();
    fsyncSync(this.descriptor);
    this.abandon();
  }

  abandon(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    this.view = viewOf((this.bytes = Buffer.alloc(0)));
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private flush(): void {
    writeFully(this.descriptor!, this.flushed, this.bytes.subarray(0, this.used));
    this.flushed += this.used;
    this.used = 0;
  }
}

export function writeFully(descriptor: number, position: number, content: Uint8Array): void {
  for (let done = 0; done < content.length;) {
    done += writeSync(descriptor, content, done, content.length - done, position + done);
  }
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
