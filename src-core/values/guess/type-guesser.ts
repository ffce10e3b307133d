// Counts what kinds of value one column holds. Its type is settled when all rows are in.
import { NumberRange } from './number-range';
import { shapeTextStart } from '../../geometry/wkt-reader';
import { isIsoDatetimeAt, plainDateAt, readMoment, type DateOrder } from './moments';
import { BOOKKEEPING, plainNumber, SimpleNumber, type DecimalMark } from './numbers';
import { shortened, type Example } from '../../../src-main/pipeline/sources/options';
import type { RowScanner } from '../../../src-main/formats/csv/rows';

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
const SHORTEST_SHAPE = 10;
const ZERO = 0x30;
/** Programs write an exponent with a sign, or after a fraction. */
const BARE_EXPONENT = /^\de\d+$/i;
const simple = new SimpleNumber();

class Tally {
  count = 0;
  first: Example | undefined;

  add(row: RowScanner, cell: number): void {
    if (this.count++ === 0) this.first = { line: row.line, text: shortened(row.textAt(cell)) };
  }
}

/** The first value that can be read in only one way, for each way, and in either. */
export type Clues<Way extends string> = Partial<Record<Way | 'either', Example>>;

export class ColumnSurvey {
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
  readonly dimensions = { z: false, m: false };
  readonly srids = new Set<number>();
  /** The largest size of a number, with any single mark taken for the decimal mark. */
  largest = 0;
  private bareExponent: Example | undefined;
  private zeroEnded: Example | undefined;
  private hasOneDecimal = false;
  private isText = false;
  private provenOrder: DateOrder | undefined;

  constructor(private readonly noValue: Markers) {}

  /** A number that is written as codes are: section 1.10 beside 1.9, or grid cell 1E5. */
  get possibleCode(): Example | undefined {
    return this.bareExponent ?? (this.hasOneDecimal ? this.zeroEnded : undefined);
  }

  add(row: RowScanner, cell: number): void {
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
      kind = this.addShape(bytes, start, end) ?? this.addSpelled(row, cell);
      if (kind === undefined) return;
    }
    const tally = this.kinds[kind];
    tally.add(row, cell);
    this.filled++;
    if (kind === 'text' || kind === 'code') {
      this.isText = tally.count > ENOUGH_TEXTS && tally.count > this.filled / 2;
    }
  }

  private addSimple(row: RowScanner, cell: number): CellKind {
    const { mark, value, isShort, scale } = simple;
    const { point, comma } = this.ranges;
    const isOwn = mark !== undefined && !isSheetNumber(row, cell);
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
    const spelled = row.bytes.toString('latin1', row.starts[cell], row.ends[cell]);
    const text = mark === 'comma' ? spelled.replace(',', '.') : spelled;
    if (!isOwn || mark === 'point') point.addText(text);
    if (!isOwn || mark === 'comma') comma.addText(text);
    return 'number';
  }

  private addShape(bytes: Buffer, start: number, end: number): CellKind | undefined {
    const shape = end - start >= SHORTEST_SHAPE && shapeTextStart(bytes, start, end);
    if (!shape) return undefined;
    this.dimensions.z ||= shape.z === true;
    this.dimensions.m ||= shape.m === true;
    if (shape.srid && this.srids.size < 2) this.srids.add(shape.srid);
    return 'shape';
  }

  /** Nothing for a cell without a value. */
  private addSpelled(row: RowScanner, cell: number): CellKind | undefined {
    const text = row.textAt(cell).trim();
    if (text === '' || this.isMarker(text, row)) return undefined;
    if (/^(?:true|false)$/i.test(text)) return 'boolean';
    if (/^[-+]?0\d+$/.test(text)) return 'code';
    return this.addMoment(text, row, cell) ?? this.addNumber(text, row, cell) ?? 'text';
  }

  private addNumber(text: string, row: RowScanner, cell: number): CellKind | undefined {
    const point = plainNumber(text, 'point');
    const comma = isSheetNumber(row, cell) ? point : plainNumber(text, 'comma');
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

  private addMoment(text: string, row: RowScanner, cell: number): CellKind | undefined {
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

  private isMarker(text: string, { line }: RowScanner): boolean {
    if (!this.noValue.texts.has(text)) return false;
    if (!this.markers.has(text)) this.markers.set(text, { line, text });
    return true;
  }
}

/** A sheet knows which of its cells are numbers, so their spelling is not in doubt. */
export function isSheetNumber(row: RowScanner, cell: number): boolean {
  return row.dialect.isSheet === true && row.quoted[cell] === 0;
}

function exampleAt(row: RowScanner, cell: number): Example {
  return { line: row.line, text: shortened(row.textAt(cell).trim()) };
}
