// The values that a File Geodatabase cannot hold as they are. Their rows are refused.
import { valueAt } from '../../../src-core/data/batch/column';
import { OPEN_LENGTH } from '../../../src-core/formats/filegdb/fields';
import type { GdbField, GdbTable } from '../../../src-core/formats/filegdb/plan';
import { formatCount } from '../../../src-core/util/text';
import { INTEGER_RANGES } from '../../../src-core/values/convert';
import type { Limit, RowRequest } from '../../pipeline/export/outgoing-rows';

const objectId: Limit = (column, index) => {
  const [id, highest] = [Number(valueAt(column, index)), INTEGER_RANGES.int32[1]];
  return id >= 1 && id <= highest
    ? undefined
    : `is no object id, which runs from 1 to ${formatCount(highest)}`;
};

const exactDouble: Limit = (column, index) =>
  Number.isSafeInteger(Number(valueAt(column, index)))
    ? undefined
    : 'is a number beyond 2^53, which a double would round';

const wholeSeconds: Limit = (column, index) =>
  /\.\d*[1-9]/.test(valueAt(column, index) as string)
    ? 'a fraction of a second, which is rounded away'
    : undefined;

export function rowRequestOf({ type, key, fields }: GdbTable): RowRequest {
  const limits = new Map(fields.map((field) => [field.property.name, limitOf(field)]));
  if (key.property) limits.set(key.property.name, objectId);
  return {
    type,
    limitOf: ({ name }) => limits.get(name),
    cautionOf: ({ type, list }) => (type === 'datetime' && !list ? wholeSeconds : undefined),
  };
}

function limitOf({ type, property, length = OPEN_LENGTH }: GdbField): Limit | undefined {
  if (type === 'Double' && property.type === 'int64') return exactDouble;
  if (type === 'Integer' && property.references && property.type === 'int64')
    return (column, index) =>
      Math.abs(Number(valueAt(column, index))) <= INTEGER_RANGES.int32[1]
        ? undefined
        : 'is a number beyond 32 bits';
  if (type !== 'String') return undefined;
  return (column, index) => {
    if (column.kind !== 'bytes') return undefined;
    const bytes = column.bytes.subarray(column.starts[index], column.ends[index]);
    if (bytes.includes(0)) return 'has a zero character, at which the text would end';
    const isTooLong = bytes.length > length && [...Buffer.from(bytes).toString()].length > length;
    return isTooLong ? `is longer than ${formatCount(length)} characters` : undefined;
  };
}
