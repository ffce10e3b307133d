// Our types and values as Parquet's:
// https://github.com/apache/parquet-format/blob/master/LogicalTypes.md
import type { ParquetWriter } from 'hyparquet-writer';
import type { ParquetField } from '../../../src-core/formats/geoparquet/target';
import type { ValueType } from '../../../src-core/model/project';
import { convertValue, textOf } from '../../../src-core/values/convert';
import { valueIn, type Row, type Value } from '../../../src-core/values/value';
import { DAY_MILLISECONDS } from './scalars';

/** Why a value cannot be written exactly. The message follows the name of its property. */
export class Unfit extends Error {}

/** hyparquet-writer brings its own version of hyparquet's types. */
export type SchemaElement = ParquetWriter['schema'][number];
type Element = Omit<SchemaElement, 'name'>;

const TEXT: Element = {
  type: 'BYTE_ARRAY',
  converted_type: 'UTF8',
  logical_type: { type: 'STRING' },
};
const LOCAL = { isAdjustedToUTC: false, unit: 'MICROS' } as const;
const INT64_DIGITS = 18;

const ELEMENTS: Partial<Record<ValueType, Element>> = {
  text: TEXT,
  // hyparquet-writer would quote JSON text, so `markJson` adds the converted type afterwards.
  json: { ...TEXT, logical_type: { type: 'JSON' } },
  boolean: { type: 'BOOLEAN' },
  int16: { type: 'INT32', converted_type: 'INT_16' },
  int32: { type: 'INT32' },
  int64: { type: 'INT64' },
  float32: { type: 'FLOAT' },
  float64: { type: 'DOUBLE' },
  date: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
  time: { type: 'INT64', logical_type: { type: 'TIME', ...LOCAL } },
  uuid: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
};

export function markJson(schema: SchemaElement[]): void {
  for (const element of schema) {
    if (element.logical_type?.type === 'JSON') element.converted_type = 'JSON';
  }
}

/** The schema of a field, flattened depth first. */
export function elementsOf(field: ParquetField): SchemaElement[] {
  const { name, isList, members } = field;
  const own: SchemaElement = {
    name: isList ? 'element' : name,
    repetition_type: 'OPTIONAL',
    ...(members.length > 0 ? { num_children: members.length } : leafOf(field)),
  };
  const item = [own, ...members.flatMap(elementsOf)];
  if (!isList) return item;
  const list = { converted_type: 'LIST', logical_type: { type: 'LIST' } } as const;
  return [
    { name, repetition_type: 'OPTIONAL', num_children: 1, ...list },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...item,
  ];
}

function leafOf({ type, property }: ParquetField): Element {
  const { precision = 0, scale = 0, timeZone = true } = property;
  if (type === 'datetime') {
    const logical_type = { type: 'TIMESTAMP', ...LOCAL, isAdjustedToUTC: timeZone } as const;
    return { type: 'INT64', logical_type };
  }
  if (type !== 'decimal') return ELEMENTS[type] ?? { type: 'BYTE_ARRAY' };
  const storage: Element =
    precision <= INT64_DIGITS
      ? { type: 'INT64' }
      : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 };
  const logical_type = { type: 'DECIMAL', precision, scale } as const;
  return { ...storage, converted_type: 'DECIMAL', logical_type, precision, scale };
}

/** A list, an object or one of their members, which may still need converting to its type. */
export function encodeNested(field: ParquetField, value: Value): unknown {
  if (value === null) return null;
  if (!field.isList) return encodeItem(field, value);
  return (Array.isArray(value) ? value : [value]).map((item) => encodeItem(field, item));
}

function encodeItem(field: ParquetField, item: Value): unknown {
  const converted = convertValue(item, field.property.type);
  if (!converted.ok) throw new Unfit('has a nested value that is not of its type');
  const { value } = converted;
  if (value === null) return null;
  if (field.type === 'json') return JSON.stringify(value);
  if (field.type !== 'object') return encodeScalar(field, value);
  if (Object.keys(value).some((key) => !field.members.some((one) => one.property.name === key))) {
    throw new Unfit('has a nested value that the design has no property for');
  }
  const struct = Object.create(null) as Record<string, unknown>;
  for (const member of field.members) {
    struct[member.name] = encodeNested(member, valueIn(value as Row, member.property.name));
  }
  return struct;
}

export function encodeScalar({ type, property }: ParquetField, value: Value): unknown {
  const text = value as string;
  switch (type) {
    case 'text':
      return textOf(value);
    case 'int64':
      return BigInt(text);
    case 'binary':
      return Buffer.from(text, 'base64');
    case 'date':
      return Date.parse(text) / DAY_MILLISECONDS;
    case 'time':
      return microsecondsOf(`1970-01-01T${text}`);
    case 'datetime':
      return microsecondsOf(text);
    case 'decimal': {
      const { precision = 0, scale = 0 } = property;
      const [whole = '', fraction = ''] = text.split('.');
      const unscaled = BigInt(whole + fraction.padEnd(scale, '0'));
      if (fraction.length > scale || String(unscaled).replace('-', '').length > precision) {
        throw new Unfit('has more digits than its precision and scale allow');
      }
      return unscaled;
    }
    default:
      return value;
  }
}

function microsecondsOf(datetime: string): bigint {
  const [, seconds, fraction = '', zone] = /^(.{19})(?:\.(\d+))?(.*)$/.exec(datetime)!;
  if (fraction.length > 6) throw new Unfit('is finer than a microsecond');
  return BigInt(Date.parse(`${seconds}${zone || 'Z'}`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
}
