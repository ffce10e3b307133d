import { shapeTextStart } from '../../../src-core/geometry/wkt-reader';
import {
  TypeGuesser,
  type CellKind,
  type GuessedType,
} from '../../../src-core/values/guess/type-guesser';
import type { RowScanner } from './rows';

const SHORTEST_SHAPE = 10;

/** A column of a table may also hold shapes, as WKT or WKB. */
export class ColumnSurvey extends TypeGuesser {
  readonly dimensions = { z: false, m: false };
  readonly srids = new Set<number>();

  /** A cell that the file marks as text. */
  addQuoted({ bytes, starts, ends }: RowScanner, cell: number): void {
    this.count(this.addOther(bytes, starts[cell]!, ends[cell]!) ?? 'text');
  }

  protected override addOther(bytes: Uint8Array, start: number, end: number): CellKind | undefined {
    const shape = end - start >= SHORTEST_SHAPE && shapeTextStart(bytes, start, end);
    if (!shape) return undefined;
    this.dimensions.z ||= shape.z === true;
    this.dimensions.m ||= shape.m === true;
    if (shape.srid && this.srids.size < 2) this.srids.add(shape.srid);
    return 'shape';
  }
}

export interface TableColumn extends GuessedType {
  name: string;
  cell: number;
  survey: ColumnSurvey;
}
