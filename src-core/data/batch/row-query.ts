// What stores that read row by row have in common.
import { InputError } from '../../util/input-error';
import { emptyBounds, extendBounds, type Bounds } from '../../geometry/bounds';
import type { GeometryBuilder } from '../../geometry/builder';
import { firstPointOf, type GeometryColumn } from '../../geometry/column';
import type { LayerSchema, ReadQuery } from '../store';

export function wantedColumns({ name, properties }: LayerSchema, query: ReadQuery): string[] {
  const names = new Set(properties.map((property) => property.name));
  const unknown = query.columns?.find((column) => !names.has(column));
  if (unknown !== undefined) throw new InputError(`${name} has no field "${unknown}".`);
  return [...new Set(query.columns ?? names)];
}

/** The rows that the query names and the layer has, or else all. */
export function* wantedRows({ rows }: ReadQuery, count: number): Generator<number> {
  for (let index = 0; index < (rows?.length ?? count); index++) {
    const row = rows ? rows[index]! : index;
    if (row >= 0 && row < count) yield row;
  }
}

/** Whether the box around all points of the builder meets this one. */
export function meetsBox({ xy, pointCount }: GeometryBuilder, box: Bounds): boolean {
  return pointsMeet(xy, 0, pointCount, box);
}

/** The indexes of the shapes whose box meets this one. */
export function shapesMeeting(column: GeometryColumn, box: Bounds): number[] {
  return [...column.nulls.keys()].filter((index) =>
    pointsMeet(column.xy, firstPointOf(column, index), firstPointOf(column, index + 1), box),
  );
}

function pointsMeet(xy: Float64Array, from: number, to: number, box: Bounds): boolean {
  const own = emptyBounds();
  extendBounds(own, xy, from, to);
  return own[0] <= box[2] && own[2] >= box[0] && own[1] <= box[3] && own[3] >= box[1];
}
