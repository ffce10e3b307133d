// The values that GML cannot hold as they are. Their rows are refused; nothing is changed to fit.
import type { BytesColumn } from '../../../../src-core/data/batch/batch';
import { designedValueAt, isStructured } from '../../../../src-core/data/mapping/structured';
import { valueTester } from '../../../../src-core/formats/gml/elements';
import { faultOfShape } from '../../../../src-core/formats/gml/feature-shapes';
import type { BoundType } from '../../../../src-core/formats/gml/target';
import { Misfit, takesAnyText } from '../../../../src-core/formats/gml/values';
import { allowsMore } from '../../../../src-core/formats/gml/edits';
import { allParts, leavesOf } from '../../../../src-core/formats/xsd/binding';
import { gmlVersionOf } from '../../../../src-core/formats/xsd/versions';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import type { Limit } from '../../../pipeline/export/outgoing-rows';

export function limitOf(
  property: ResolvedProperty,
  { type, binding }: BoundType,
): Limit | undefined {
  const id = property.id ?? property.name;
  if (property.type === 'geometry') {
    const part = allParts(binding.parts).find((one) => one.shape && one.property === id)!;
    const version = gmlVersionOf(binding);
    if ((property.minOccurs ?? 0) > 1) return () => 'has one shape, and the design demands several';
    return (column, index) =>
      column.kind === 'geometry' ? faultOfShape(column, index, part, version) : undefined;
  }
  const leaf = leavesOf(binding.parts)
    .flatMap((one) => [one, ...leavesOf(one.part.attributes ?? [])])
    .find(({ part }) => part.property === id);
  if (!leaf) return undefined;
  const { part, most } = leaf;
  const isPlain = !isStructured(property);
  const isText = property.type === 'text' || property.type === 'json';
  if (isPlain && !isText && !allowsMore(property, part)) return undefined;
  const isFree = isPlain && takesAnyText(part, property);
  const test = valueTester(part, most, {
    properties: type.properties,
    isNested: false,
    indent: '',
  });
  return (column, index) => {
    if (isFree && column.kind === 'bytes' && isOrdinaryText(column, index)) return undefined;
    try {
      test({ [property.name]: designedValueAt(property, column, index) });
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
