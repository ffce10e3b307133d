// The members of nested objects and the items of lists, as columns of their own.
import type { Geometry } from 'geojson';
import type { Column as Values } from '../../../../src-core/data/batch/batch';
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import { buildColumn } from '../../../../src-core/data/batch/column-builder';
import { buildGeometryColumn } from '../../../../src-core/geometry/builder';
import { WkbWriter } from '../../../../src-core/geometry/wkb-writer';
import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/util/input-error';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import { convertValue } from '../../../../src-core/values/convert';
import { valueIn, type Row, type Value } from '../../../../src-core/values/value';

/** The property of the type that holds the column's values. */
export function rootOf({ parents, property }: SqlColumn): ResolvedProperty {
  return parents[0] ?? property;
}

export function labelOf({ parents, property }: SqlColumn): string {
  return [...parents, property].map(({ name }) => name).join('.');
}

/** Picks the column's part out of a value of its root. */
export function leafOf({ parents, property }: SqlColumn, root: Value): Value {
  return [...parents, property].slice(1).reduce<Value>((value, { name }) => {
    return value !== null && typeof value === 'object' ? valueIn(value as Row, name) : null;
  }, root);
}

/** Single values of the column's type, as a batch holds them. */
export function itemsOf(column: SqlColumn, items: Value[]): Values {
  const { type, list } = column.property;
  if (column.storage === 'json') {
    return jsonColumn(items.map((item) => (list && item !== null ? [item].flat() : item)));
  }
  if (type === 'json' || type === 'object') return jsonColumn(items);
  if (type === 'geometry') return buildGeometryColumn(items as unknown as (Geometry | null)[]);
  const converted = items.map((item) => {
    const result = convertValue(item, type, column.property.sourceFormat);
    if (result.ok) return result.value;
    throw new InputError(`${labelOf(column)}: ${result.reason}`);
  });
  return buildColumn(type, converted);
}

export function jsonColumn(items: Value[]): Values {
  return buildColumn(
    'json',
    items.map((item) => (item === null ? null : JSON.stringify(item))),
  );
}

/** Gives the rows as ISO WKB, with the axes that their column keeps. */
export function wkbOf(
  { property }: SqlColumn,
  shapes: GeometryColumn,
  isFlat = false,
): (index: number) => Buffer {
  const { z = false, m = false, type = '' } = property.geometry ?? {};
  const writer = new WkbWriter({
    z: z && !isFlat,
    m: m && !isFlat,
    multi: type.startsWith('Multi'),
  });
  return (index) => Buffer.from(writer.write(shapes, index));
}
