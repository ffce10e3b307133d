import type { BytesBuilder } from '../../../src-core/data/batch/column-builder';
import { decode, isSingleByte } from './names';

/** Adds text in some encoding to a column as UTF-8, without making a string where it can. */
export class Transcoder {
  /** For a single-byte encoding, the UTF-16 unit of each byte from 128 up. */
  private readonly upperHalf: Uint16Array | undefined;
  private readonly isUtf8: boolean;

  constructor(readonly encoding: string) {
    this.isUtf8 = encoding === 'UTF-8';
    this.upperHalf = isSingleByte(encoding)
      ? Uint16Array.from({ length: 128 }, (_, low) =>
          decode(Uint8Array.of(128 + low), encoding).charCodeAt(0),
        )
      : undefined;
  }

  /** The text ends early at a zero byte. False when some bytes had to become U+FFFD. */
  add(builder: BytesBuilder, source: Buffer, start: number, end: number): boolean {
    const target = builder.reserve(3 * (end - start));
    let size = builder.size;
    for (let at = start; at < end; at++) {
      const byte = source[at]!;
      if (byte === 0) break;
      if (byte < 0x80) {
        target[size++] = byte;
      } else if (this.isUtf8) {
        const length = sequenceLength(source, at, end);
        if (length === 0) return this.addDecoded(builder, source.subarray(start, end));
        target[size++] = byte;
        for (let rest = 1; rest < length; rest++) target[size++] = source[++at]!;
      } else {
        const unit = this.upperHalf?.[byte - 128] ?? 0xfffd;
        if (unit === 0xfffd) return this.addDecoded(builder, source.subarray(start, end));
        if (unit >= 0x800) target[size++] = 0xe0 | (unit >> 12);
        target[size++] = unit >= 0x800 ? 0x80 | ((unit >> 6) & 63) : 0xc0 | (unit >> 6);
        target[size++] = 0x80 | (unit & 63);
      }
    }
    builder.endValue(size);
    return true;
  }

  private addDecoded(builder: BytesBuilder, bytes: Buffer): boolean {
    const text = decode(beforeZero(bytes), this.encoding);
    builder.addText(text);
    return !text.includes('\uFFFD');
  }
}

export function beforeZero(bytes: Buffer): Buffer {
  const zero = bytes.indexOf(0);
  return zero < 0 ? bytes : bytes.subarray(0, zero);
}

/** The bytes in the UTF-8 character that starts here, or 0 when it is malformed. */
function sequenceLength(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at]!;
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (length === 0 || at + length > end) return 0;
  const second = bytes[at + 1]!;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (second < lowest || second > highest) return 0;
  for (let next = 2; next < length; next++) if (bytes[at + next]! >> 6 !== 2) return 0;
  return length;
}
