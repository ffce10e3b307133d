// The values that GML cannot hold as they are. Their rows are refused; nothing is changed to fit.
import type { BytesColumn } from '../../../../src-core/data/batch/batch';
import { firstPointOf, SHAPE, type GeometryColumn } from '../../../../src-core/geometry/column';
import { designedValueAt, isStructured } from '../../../../src-core/data/mapping/structured';
import { Misfit, valuePrinter } from '../../../../src-core/formats/gml/values';
import type { GmlVersion } from '../../../../src-core/formats/xsd/versions';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import type { Limit } from '../../../pipeline/export/outgoing-rows';

export function limitOf(property: ResolvedProperty, version: GmlVersion): Limit | undefined {
  if (property.type === 'geometry') {
    return (column, index) =>
      column.kind === 'geometry' ? faultOfShape(column, index, property, version) : undefined;
  }
  const isPlain = !isStructured(property);
  if (isPlain && property.type !== 'text' && property.type !== 'json') return undefined;
  const print = valuePrinter(property, 'a', 'a', '');
  return (column, index) => {
    if (isPlain && column.kind === 'bytes' && isOrdinaryText(column, index)) return undefined;
    try {
      print(designedValueAt(property, column, index));
      return undefined;
    } catch (error) {
      if (error instanceof Misfit) return error.message;
      throw error;
    }
  };
}

/** Spares decoding nearly every text. U+FFFE and U+FFFF start with the byte EF. */
function isOrdinaryText({ bytes, starts, ends }: BytesColumn, index: number): boolean {
  const [start, end] = [starts[index]!, ends[index]!];
  for (let at = start; at < end; at++) if (bytes[at]! < 0x20 || bytes[at] === 0xef) return false;
  return end > start;
}

function faultOfShape(
  column: GeometryColumn,
  index: number,
  { minOccurs = 0 }: ResolvedProperty,
  version: GmlVersion,
): string | undefined {
  if (minOccurs > 1) return 'has one shape, and the design demands several';
  const [start, end] = [firstPointOf(column, index), firstPointOf(column, index + 1)];
  if (start === end && (version.id === '2' || column.shapes[index]! < SHAPE.Polygon)) {
    return `is an empty shape, which GML ${version.label} cannot hold`;
  }
  const axes = [column.xy.subarray(2 * start, 2 * end), column.z?.subarray(start, end)];
  const isFinite = axes.every((values) => values?.every(Number.isFinite) ?? true);
  return isFinite ? undefined : 'has a coordinate that is no number';
}
