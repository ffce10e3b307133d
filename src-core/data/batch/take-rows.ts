import type { Column } from './batch';
import type { GeometryColumn } from '../../geometry/column';
import { GeometryBuilder } from '../../geometry/builder';

/** A column of only the rows at these indexes. Text and bytes are shared, not copied. */
export function takeRows(column: Column, indexes: Uint32Array): Column {
  if (column.kind === 'geometry') return takeShapes(column, indexes);
  const nulls = take(column.nulls, indexes);
  if (column.kind !== 'bytes') {
    return { ...column, nulls, values: take(column.values, indexes) } as Column;
  }
  return {
    ...column,
    nulls,
    starts: take(column.starts, indexes),
    ends: take(column.ends, indexes),
  };
}

type Values = Uint8Array | Uint32Array | Int32Array | Float64Array | BigInt64Array;

export function take<T extends Values>(values: T, indexes: Uint32Array): T {
  const taken = new (values.constructor as Uint8ArrayConstructor)(indexes.length) as Values;
  for (let at = 0; at < indexes.length; at++) taken[at] = values[indexes[at]!]!;
  return taken as T;
}

function takeShapes(column: GeometryColumn, indexes: Uint32Array): GeometryColumn {
  const { rowParts, partRings, ringPoints, xy, z, m } = column;
  const builder = new GeometryBuilder({ z: z !== undefined, m: m !== undefined });
  for (const index of indexes) {
    for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        for (let point = ringPoints[ring]!; point < ringPoints[ring + 1]!; point++) {
          builder.addPoint(xy[2 * point]!, xy[2 * point + 1]!, z?.[point], m?.[point]);
        }
        builder.endRing();
      }
      builder.endPart(column.partShapes[part]!);
    }
    builder.endRow(column.shapes[index]!);
  }
  return builder.finish();
}
