import type { MappingEntry } from '../../model/mapping';
import type { Scalar, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { convertValue, INTEGER_RANGES, textOf, type Conversion } from '../../values/convert';
import type { Value } from '../../values/value';
import type { Column } from '../batch/batch';
import type { GeometryColumn } from '../../geometry/column';
import { valueAt } from '../batch/column';
import { buildColumn } from '../batch/column-builder';
import { halvesOf } from '../../util/typed-arrays';
import { perValue } from './per-value';
import { convertStructured, isStructured, parseJson } from './structured';
import { designValue } from '../../constraints/constraint';

/** A value that does not fit its property's type. */
export interface Failure {
  /** As the source has it. */
  value: Value;
  reason: string;
}

export interface DesignedColumn {
  /** Has the property's type; JSON for a list or nested object. A failed row has no value. */
  column: Column;
  /** By index in the batch. */
  failures: Map<number, Failure>;
  /** The same rows before conversion, where a field was read. */
  source?: Column;
}

/** Converts one batch after another. A column that is right as it is passes through. */
export function columnConverter(property: ResolvedProperty): (source: Column) => DesignedColumn {
  const isMapped = Boolean(property.nullValues?.length || property.valueMap?.length);
  const isPlain = !isMapped && !isStructured(property);
  const converters = new Map<ValueType, (source: Column, index: number) => Conversion>();

  return (source) => {
    const passed =
      isPlain || property.type === 'geometry' ? passThrough(source, property.type) : undefined;
    if (passed) return { column: passed, failures: new Map(), source };

    const convert = converters.get(source.type) ?? perValue(valueConverter(property, source.type));
    converters.set(source.type, convert);
    const designed = collect(
      property,
      source.nulls.length,
      (index) => convert(source, index),
      (index) => valueAt(source, index),
    );
    return { ...designed, source };
  };
}

/** A column from values that are no source's: computed ones, constants and defaults. */
export function columnOfValues(property: ResolvedProperty, values: Value[]): DesignedColumn {
  const at = (index: number): Value => values[index] ?? null;
  return collect(property, values.length, (index) => toProperty(property, at(index)), at);
}

/** Applies the value map, null values and format of a mapping to what its expression gives. */
export function resultConverter(
  property: ResolvedProperty,
  { sourceFormat, nullValues, valueMap }: MappingEntry,
): (result: Value) => Value {
  if (!sourceFormat && !nullValues && !valueMap) return (result) => result;
  const replacements = replacementsOf({ nullValues, valueMap }, textOf);
  return (result) => {
    const replacement = result === null ? null : replacements.get(textOf(result));
    if (replacement !== undefined) return replacement;
    const converted = toProperty(property, result, sourceFormat);
    return converted.ok && sourceFormat ? converted.value : result;
  };
}

function replacementsOf(
  { nullValues = [], valueMap = [] }: MappingEntry,
  spell: (value: Scalar) => string,
): Map<string, Scalar | null> {
  return new Map<string, Scalar | null>([
    ...valueMap.map(({ from, to }) => [spell(from), to] as const).reverse(),
    ...nullValues.map((value) => [spell(value), null] as const),
  ]);
}

function collect(
  property: ResolvedProperty,
  length: number,
  convertAt: (index: number) => Conversion,
  originalAt: (index: number) => Value,
): DesignedColumn {
  const failures = new Map<number, Failure>();
  const values: Value[] = [];
  for (let index = 0; index < length; index++) {
    const result = convertAt(index);
    values.push(result.ok ? result.value : null);
    if (!result.ok) failures.set(index, { value: originalAt(index), reason: result.reason });
  }
  const { type, list } = property;
  if (type === 'geometry') return { column: emptyGeometries(length), failures };
  return { column: buildColumn(list || type === 'object' ? 'json' : type, values), failures };
}

function valueConverter(
  property: ResolvedProperty,
  sourceType: ValueType,
): (value: Value) => Conversion {
  // Written as the source's type, so that -9999 and "-9999" both find the field's value.
  const spell = (value: Scalar): string => textOf(designValue(value, sourceType) ?? value);
  const replacements = replacementsOf(property, spell);
  const format =
    sourceType === 'text' || sourceType.startsWith('int') ? property.sourceFormat : undefined;

  return (value) => {
    if (value === null) return { ok: true, value };
    if (sourceType === 'geometry') return { ok: false, reason: 'A shape, not a plain value.' };
    if (replacements.size > 0) {
      const key = sourceType === 'text' ? textOf(value) : spell(value as Scalar);
      const replacement = replacements.get(key);
      if (replacement !== undefined) return toProperty(property, replacement);
    }
    const isUnpacked =
      sourceType === 'json' && (property.list || !['text', 'json'].includes(property.type));
    return toProperty(property, isUnpacked ? (parseJson(textOf(value)) ?? null) : value, format);
  };
}

function toProperty(property: ResolvedProperty, value: Value, format?: string): Conversion {
  if (value === null) return { ok: true, value };
  if (property.type === 'geometry') return { ok: false, reason: 'Not a shape.' };
  if (isStructured(property)) return convertStructured(property, value, format);
  if (property.type === 'json' && typeof value === 'string' && parseJson(value) === undefined) {
    return { ok: true, value: JSON.stringify(value) };
  }
  return convertValue(value, property.type, format);
}

/** The column under the wanted type, where every row fits that without a closer look. */
function passThrough(source: Column, type: ValueType): Column | undefined {
  if (source.type === type) return source;
  if (source.kind !== 'number' && source.kind !== 'int64') return undefined;
  if (type !== 'int16' && type !== 'int32' && type !== 'int64' && type !== 'float64')
    return undefined;

  const { nulls } = source;
  const values = source.kind === 'number' ? source.values : approximate(source.values);
  if (type !== 'float64' || source.kind === 'int64') {
    const [low, high] =
      type === 'int16' || type === 'int32'
        ? INTEGER_RANGES[type]
        : [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
    for (let index = 0; index < nulls.length; index++) {
      const value = values[index]!;
      if (!nulls[index] && !(value >= low && value <= high && Number.isInteger(value)))
        return undefined;
    }
  }
  if (type !== 'int64') return { kind: 'number', type, nulls, values };
  const wholes = new BigInt64Array(nulls.length);
  for (let index = 0; index < nulls.length; index++) {
    if (!nulls[index]) wholes[index] = BigInt(values[index]!);
  }
  return { kind: 'int64', type, nulls, values: wholes };
}

/** Exact up to 2^53; a larger value stays larger, so a range test still finds it. */
export function approximate(wholes: BigInt64Array): Float64Array {
  const halves = halvesOf(wholes);
  const numbers = new Float64Array(wholes.length);
  for (let index = 0; index < numbers.length; index++) {
    numbers[index] = halves[2 * index + 1]! * 2 ** 32 + (halves[2 * index]! >>> 0);
  }
  return numbers;
}

function emptyGeometries(length: number): GeometryColumn {
  return {
    kind: 'geometry',
    type: 'geometry',
    nulls: new Uint8Array(length).fill(1),
    shapes: new Uint8Array(length),
    rowParts: new Uint32Array(length + 1),
    partShapes: new Uint8Array(0),
    partRings: new Uint32Array(1),
    ringPoints: new Uint32Array(1),
    xy: new Float64Array(0),
  };
}
