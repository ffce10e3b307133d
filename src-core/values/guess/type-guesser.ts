// Tells a field's type by all of its values, for every format that declares none.
// It counts the kinds of value as they come, so their order never matters.
import type { ValueType } from '../../model/project';
import { shortened } from '../../util/text';
import { convertValue } from '../convert';
import { parseDigits } from '../digits';
import type { Value } from '../value';
import { isIsoDatetimeAt, plainDateAt, readMoment, type DateOrder } from './moments';
import { NumberRange } from './number-range';
import { BOOKKEEPING, plainNumber, SimpleNumber, type DecimalMark } from './numbers';

/** One row of texts. Cell i is bytes[starts[i]..ends[i]] in UTF-8. */
export interface TextCells {
  bytes: Uint8Array;
  starts: Int32Array;
  ends: Int32Array;
  line: number;
  textAt(cell: number): string;
  /** The file knows that the cell is a number, so its spelling is not in doubt. */
  isStoredNumber(cell: number): boolean;
}

/** A value and the line or record that it is on. */
export interface Example {
  line: number;
  text: string;
}

/** A type, and how its values are spelled. */
export interface GuessedType {
  type: Exclude<ValueType, 'geometry' | 'object'>;
  mark?: DecimalMark;
  order?: DateOrder;
}

export type CellKind = 'number' | 'code' | 'date' | 'time' | 'boolean' | 'shape' | 'text';

export interface Markers {
  texts: ReadonlySet<string>;
  /** The user's markers hold in every column, and ours only where the rest is not text. */
  areChosen: boolean;
}

export const USUAL_MARKERS: Markers = {
  texts: new Set([
    ...String.raw`NA N/A n/a na n.a. N.A. <NA> NULL null Null <Null> NaN nan None \N`.split(' '),
    ...'- -- – — . .. ? #N/A #DIV/0! #VALUE! #REF! #NUM! #NAME? #NULL!'.split(' '),
  ]),
  areChosen: false,
};

/** After this many texts, a column that is mostly text is not looked at any more. */
const ENOUGH_TEXTS = 1000;
const ZERO = 0x30;
/** Programs write an exponent with a sign, or after a fraction. */
const BARE_EXPONENT = /^\de\d+$/i;
const ISO_MOMENT = /^(?:(\d{4}-\d\d-\d\d)|(\d{4}-\d\d-\d\d[T ]\d\d:.{2,25})|\d\d:\d\d:\d\d[.\d]*)$/;
const simple = new SimpleNumber();
const utf8 = new TextEncoder();

class Tally {
  count = 0;
  first: Example | undefined;

  add(row: TextCells, cell: number): void {
    if (this.count++ === 0) this.first = { line: row.line, text: shortened(row.textAt(cell)) };
  }
}

/** The first value that can be read in only one way, for each way, and in either. */
export type Clues<Way extends string> = Partial<Record<Way | 'either', Example>>;

export class TypeGuesser {
  readonly kinds: Record<CellKind, Tally> = {
    number: new Tally(),
    code: new Tally(),
    date: new Tally(),
    time: new Tally(),
    boolean: new Tally(),
    shape: new Tally(),
    text: new Tally(),
  };
  filled = 0;
  readonly markers = new Map<string, Example>();
  readonly ranges = { point: new NumberRange(), comma: new NumberRange() };
  readonly marks: Clues<DecimalMark> = {};
  readonly orders: Clues<DateOrder> = {};
  shortYear: Example | undefined;
  unusualMinus: Example | undefined;
  hasTimes = false;
  /** The largest size of a number, with any single mark taken for the decimal mark. */
  largest = 0;
  private bareExponent: Example | undefined;
  private zeroEnded: Example | undefined;
  private hasOneDecimal = false;
  private isText = false;
  private provenOrder: DateOrder | undefined;

  constructor(private readonly noValue = USUAL_MARKERS) {}

  /** A number that is written as codes are: section 1.10 beside 1.9, or grid cell 1E5. */
  get possibleCode(): Example | undefined {
    return this.bareExponent ?? (this.hasOneDecimal ? this.zeroEnded : undefined);
  }

  /** Numbers need a decimal mark and dates an order, or else they stay text. */
  typeWith(mark: DecimalMark | undefined, order: DateOrder | undefined): GuessedType {
    if (this.isAll('number') && mark) return { type: this.ranges[mark].type, mark };
    if (this.isAll('date') && order) return { type: this.hasTimes ? 'datetime' : 'date', order };
    if (this.isAll('time')) return { type: 'time', order: 'day-first' };
    return this.isAll('boolean') ? { type: 'boolean' } : { type: 'text', mark };
  }

  isAll(kind: CellKind): boolean {
    return this.filled > 0 && this.kinds[kind].count === this.filled;
  }

  /** For a format that tells numbers from text, as JSON does. False if no column can hold it. */
  addStoredNumber(number: number | string): boolean {
    if (typeof number === 'number') this.ranges.point.addShort(number, !Number.isInteger(number));
    else if (!this.ranges.point.addText(number)) return (this.count('text'), false);
    this.count('number');
    return true;
  }

  addStoredBoolean(): void {
    this.count('boolean');
  }

  /** Such a format has no dates, so only text in ISO 8601 may be more than text. */
  addStoredText(text: string): void {
    const match = this.kinds.text.count === 0 && ISO_MOMENT.exec(text);
    if (!match) return this.count('text');
    const type = match[1] ? 'date' : match[2] ? 'datetime' : 'time';
    this.hasTimes ||= type === 'datetime';
    this.count(!convertValue(text, type).ok ? 'text' : type === 'time' ? 'time' : 'date');
  }

  /** A text by itself, such as the content of an XML element. */
  addText(text: string, line: number): void {
    if (this.isText) return;
    const bytes = utf8.encode(text);
    const [starts, ends] = [Int32Array.of(0), Int32Array.of(bytes.length)];
    this.add({ bytes, starts, ends, line, textAt: () => text, isStoredNumber: () => false }, 0);
  }

  add(row: TextCells, cell: number): void {
    if (this.isText) return;
    const { bytes } = row;
    const start = row.starts[cell]!;
    const end = row.ends[cell]!;
    if (this.noValue.areChosen && this.isMarker(row.textAt(cell).trim(), row)) return;
    let kind: CellKind | undefined;
    if (simple.read(bytes, start, end) && !simple.isAmbiguous) {
      kind = this.addSimple(row, cell);
    } else if (plainDateAt(bytes, start, end, this.provenOrder)) {
      kind = 'date';
    } else if (isIsoDatetimeAt(bytes, start, end)) {
      kind = 'date';
      this.hasTimes = true;
    } else {
      kind = this.addOther?.(bytes, start, end) ?? this.addSpelled(row, cell);
      if (kind === undefined) return;
    }
    const tally = this.kinds[kind];
    tally.add(row, cell);
    this.filled++;
    if (kind === 'text' || kind === 'code') {
      this.isText = tally.count > ENOUGH_TEXTS && tally.count > this.filled / 2;
    }
  }

  /** For the kinds of value that only one format has. */
  protected addOther?(bytes: Uint8Array, start: number, end: number): CellKind | undefined;

  protected count(kind: CellKind): void {
    this.kinds[kind].count++;
    this.filled++;
  }

  private addSimple(row: TextCells, cell: number): CellKind {
    const { mark, value, isShort, scale } = simple;
    const { point, comma } = this.ranges;
    const isOwn = mark !== undefined && !row.isStoredNumber(cell);
    if (isOwn) {
      this.marks[mark] ??= exampleAt(row, cell);
      this.hasOneDecimal ||= scale === 1;
      const endsInZero = scale === 2 && row.bytes[row.ends[cell]! - 1] === ZERO;
      if (endsInZero) this.zeroEnded ??= exampleAt(row, cell);
    }
    this.largest = Math.max(this.largest, Math.abs(value));
    if (isShort) {
      point.addShort(value, mark !== undefined);
      comma.addShort(value, mark !== undefined);
      return 'number';
    }
    const spelled = row.textAt(cell);
    const text = mark === 'comma' ? spelled.replace(',', '.') : spelled;
    if (!isOwn || mark === 'point') point.addText(text);
    if (!isOwn || mark === 'comma') comma.addText(text);
    return 'number';
  }

  /** Nothing for a cell without a value. */
  private addSpelled(row: TextCells, cell: number): CellKind | undefined {
    const text = row.textAt(cell).trim();
    if (text === '' || this.isMarker(text, row)) return undefined;
    if (/^(?:true|false)$/i.test(text)) return 'boolean';
    if (/^[-+]?0\d+$/.test(text)) return 'code';
    return this.addMoment(text, row, cell) ?? this.addNumber(text, row, cell) ?? 'text';
  }

  private addNumber(text: string, row: TextCells, cell: number): CellKind | undefined {
    const point = plainNumber(text, 'point');
    const comma = row.isStoredNumber(cell) ? point : plainNumber(text, 'comma');
    if (point === undefined && comma === undefined) return undefined;
    if (point !== undefined) this.ranges.point.addText(point);
    if (comma !== undefined) this.ranges.comma.addText(comma);
    if (BARE_EXPONENT.test(text)) this.bareExponent ??= exampleAt(row, cell);
    if (BOOKKEEPING.test(text)) this.unusualMinus ??= exampleAt(row, cell);
    if (point !== comma) {
      const way = point === undefined ? 'comma' : comma === undefined ? 'point' : 'either';
      this.marks[way] ??= exampleAt(row, cell);
    }
    const sizes = [point, comma].map((number) => Math.abs(Number(number ?? Infinity)));
    this.largest = Math.max(this.largest, Math.min(...sizes));
    return 'number';
  }

  private addMoment(text: string, row: TextCells, cell: number): CellKind | undefined {
    const moment = readMoment(text);
    if (!moment) return undefined;
    if (moment.type === 'time') return 'time';
    const { 'day-first': dayFirst, 'month-first': monthFirst } = moment;
    if (dayFirst !== monthFirst) {
      const way = !dayFirst ? 'month-first' : !monthFirst ? 'day-first' : 'either';
      this.orders[way] ??= exampleAt(row, cell);
      if (way !== 'either') this.provenOrder = way;
    }
    if (moment.hasShortYear) this.shortYear ??= exampleAt(row, cell);
    this.hasTimes ||= moment.type === 'datetime';
    return 'date';
  }

  private isMarker(text: string, { line }: TextCells): boolean {
    if (!this.noValue.texts.has(text)) return false;
    if (!this.markers.has(text)) this.markers.set(text, { line, text });
    return true;
  }
}

/** A value of a field of this type. Null for a marker such as NA, which does not read as one. */
export function readSpelled(text: string, { type, mark = 'point', order }: GuessedType): Value {
  if (type === 'text') return text;
  if (type === 'boolean') return /^true$/i.test(text) || (/^false$/i.test(text) ? false : null);
  if (order) {
    const moment = readMoment(text)?.[order] ?? null;
    return type === 'datetime' && moment?.includes('T') === false ? `${moment}T00:00:00` : moment;
  }
  const number = plainNumber(text, mark);
  if (number === undefined) return null;
  return type === 'int32' || type === 'float64' ? Number(number) : (parseDigits(number) ?? null);
}

function exampleAt(row: TextCells, cell: number): Example {
  return { line: row.line, text: shortened(row.textAt(cell).trim()) };
}
