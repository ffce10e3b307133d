// Reads shapes that are written as text: WKT, PostGIS's EWKT, or WKB in hexadecimal.
// https://libgeos.org/specifications/wkt/
import { SHAPE } from './column';
import { asciiAt, doubleAt } from '../util/double';
import type { Dimensions, GeometryBuilder } from './builder';
import { endPath, type Repair, type ShapeOutcome } from './repair';
import { EWKB, WkbReader } from './wkb-reader';

export interface ShapeTextStart extends Dimensions {
  srid?: number;
}

const SHAPES = new Map(Object.entries(SHAPE).map(([name, code]) => [name.toUpperCase(), code]));
const KEYWORD = `(${[...SHAPES.keys()].join('|')})`;
const WKT_START = new RegExp(
  String.raw`^(?:SRID=(\d+);\s*)?${KEYWORD}\s*(Z?M?)\s*(?:EMPTY$|\(([^,)]*))`,
  'i',
);
const WORDS = new RegExp(`^(?:SRID=\\d+;)?${KEYWORD}?(Z?M?)(EMPTY)?$`);
const HEX_START = /^(?:\\x|0x)?0(?:1(0[1-9a-f]00|[\da-f]{2}0[37b])00[02468ace]0|0[02468ace]000)/i;
const START_BYTES = 160;
const DEEPEST = 32;
const DAMAGED = new RangeError('Not WKT');
const [OPEN, CLOSE, COMMA] = [40, 41, 44];

/** What the start of a text says of its shape. Nothing when it is not one. */
export function shapeTextStart(
  bytes: Uint8Array,
  start: number,
  end: number,
): ShapeTextStart | undefined {
  const text = asciiAt(bytes, start, Math.min(end, start + START_BYTES));
  const [wkt, srid, , letters = '', first = ''] = WKT_START.exec(text) ?? [];
  if (wkt) {
    const [, inner = '', position = ''] =
      /(?:\s|[a-z]*?)(Z?M?)[\s(]*([-+.\d][^]*)$/i.exec(first) ?? [];
    const ordinates = position.trim().split(/\s+/).length;
    const m = /m/i.test(letters + inner);
    const z = /z/i.test(letters + inner) || ordinates > (m ? 3 : 2);
    return { z, m: m || ordinates > 3, srid: Number(srid) || undefined };
  }
  const wkb = end - start >= 18 && HEX_START.test(text) && fromHex(bytes, start, start + 18, end);
  const isShort = end - start < 42 && !text.endsWith('00000000');
  if (!wkb || isShort) return undefined;
  const view = new DataView(wkb.buffer);
  const code = view.getUint32(1, wkb[0] === 1);
  const thousands = Math.floor((code & 0xffff) / 1000);
  return {
    z: (code & EWKB.z) !== 0 || (thousands & 1) !== 0,
    m: (code & EWKB.m) !== 0 || (thousands & 2) !== 0,
    srid: (code & EWKB.srid && view.getUint32(5, wkb[0] === 1)) || undefined,
  };
}

/** The bytes spelled up to `stop`, which moves along with a leading \x or 0x. */
function fromHex(text: Uint8Array, start: number, stop: number, end: number): Uint8Array | false {
  const lead = text[start + 1] === 120 ? 2 : 0;
  const digits = text.subarray(start + lead, Math.min(end, stop + lead));
  if (digits.length % 2 || digits.length < 18) return false;
  const bytes = new Uint8Array(digits.length / 2);
  for (let at = 0; at < digits.length; at++) {
    const digit = digits[at]! | 32;
    const value = digit >= 97 ? digit - 87 : digit <= 57 ? digit - 48 : -1;
    if (value < 0 || value > 15) return false;
    bytes[at >> 1] = (bytes[at >> 1]! << 4) | value;
  }
  return bytes;
}

export class ShapeTextReader {
  readonly builder: GeometryBuilder;
  private readonly wkb: WkbReader;
  private bytes: Uint8Array = new Uint8Array(0);
  private at = 0;
  private end = 0;
  private thirdIsMeasure = false;
  private repair: Repair | undefined;
  private isNested = false;

  constructor(dimensions: Dimensions = {}) {
    this.wkb = new WkbReader(dimensions);
    this.builder = this.wkb.builder;
  }

  /** Adds one row. A damaged value becomes a row without a shape. */
  add(bytes: Uint8Array, start = 0, end = bytes.length): ShapeOutcome {
    const isHex = bytes[start] === 48 || bytes[start] === 92;
    const wkb = isHex && fromHex(bytes, start, end, end);
    if (wkb) return this.wkb.add(wkb);
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    this.repair = undefined;
    this.isNested = this.thirdIsMeasure = false;
    try {
      const shape = this.geometry(0);
      if (this.peek() >= 0) throw DAMAGED;
      this.builder.endRow(shape);
      return this.repair ?? (this.isNested ? 'flattened' : 'exact');
    } catch (error) {
      if (error !== DAMAGED) throw error;
      this.builder.addNull();
      return 'damaged';
    }
  }

  private geometry(depth: number): number {
    const [, keyword = '', letters, empty] = WORDS.exec(this.words()) ?? [];
    const shape = SHAPES.get(keyword);
    if (shape === undefined || depth > DEEPEST) throw DAMAGED;
    if (letters) this.thirdIsMeasure = letters === 'M';
    if (empty) return shape;
    this.isNested ||= depth > 0 && shape > SHAPE.Polygon;
    if (shape === SHAPE.GeometryCollection) this.list(() => this.geometry(depth + 1));
    else if (shape > SHAPE.Polygon) this.list(() => this.member(shape - 3));
    else this.part(shape);
    return shape;
  }

  private member(shape: number): void {
    if ((this.peek() | 32) === 101) {
      if (this.words() !== 'EMPTY') throw DAMAGED;
    } else if (shape === SHAPE.Point && this.peek() !== OPEN) {
      this.point();
      this.builder.endRing();
      this.builder.endPart(shape);
    } else {
      this.part(shape);
    }
  }

  private part(shape: number): void {
    if (shape === SHAPE.Polygon) this.list(() => this.ring(shape));
    else this.ring(shape);
    this.builder.endPart(shape);
  }

  private ring(shape: number): void {
    const { builder } = this;
    const first = builder.pointCount;
    this.list(() => this.point());
    if (shape === SHAPE.Point && builder.pointCount > first + 1) throw DAMAGED;
    this.repair = endPath(builder, first, shape) ?? this.repair;
  }

  private point(): void {
    const { builder } = this;
    const x = this.number();
    const y = this.number();
    if (!Number.isFinite(x + y)) throw DAMAGED;
    if (this.peek() === COMMA || this.peek() === CLOSE) return builder.addPoint(x, y);
    const third = this.number();
    const fourth = this.peek() > COMMA ? this.number() : undefined;
    const hasZ = fourth !== undefined || !this.thirdIsMeasure;
    if (hasZ && !Number.isFinite(third)) throw DAMAGED;
    if (hasZ) builder.z ??= new Float64Array(builder.xy.length / 2);
    if (!hasZ || fourth !== undefined) {
      builder.m ??= new Float64Array(builder.xy.length / 2).fill(NaN);
    }
    builder.addPoint(x, y, hasZ ? third : 0, hasZ ? fourth : third);
  }

  private list(item: () => unknown): void {
    if (this.peek() !== OPEN) throw DAMAGED;
    do {
      this.at++;
      item();
    } while (this.peek() === COMMA);
    if (this.peek() !== CLOSE) throw DAMAGED;
    this.at++;
  }

  private number(): number {
    this.peek();
    const { bytes, end, at: start } = this;
    let at = start;
    while (at < end && (bytes[at]! > COMMA || bytes[at] === 43)) at++;
    if (at === start) throw DAMAGED;
    this.at = at;
    return doubleAt(bytes, start, at);
  }

  /** All up to the next bracket or comma, in capitals and without spaces. */
  private words(): string {
    let text = '';
    for (; this.peek() > COMMA && text.length < START_BYTES; this.at++) {
      text += String.fromCharCode(this.bytes[this.at]!);
    }
    return text.toUpperCase();
  }

  private peek(): number {
    while (this.at < this.end && this.bytes[this.at]! <= 32) this.at++;
    return this.at < this.end ? this.bytes[this.at]! : -1;
  }
}
