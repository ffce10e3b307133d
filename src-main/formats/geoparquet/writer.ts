// GeoParquet 1.1, one row group at a time: https://geoparquet.org/releases/v1.1.0/
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Batch, Column } from '../../../src-core/data/batch/batch';
import { valueAt } from '../../../src-core/data/batch/column';
import { designedValueAt } from '../../../src-core/data/mapping/structured';
import type {
  GeoparquetPlan,
  ParquetField,
  ParquetTable,
} from '../../../src-core/formats/geoparquet/target';
import { emptyBounds, extendBounds } from '../../../src-core/geometry/bounds';
import { firstPointOf, shapeName, type GeometryColumn } from '../../../src-core/geometry/column';
import { wkbSize, writeWkb } from '../../../src-core/geometry/wkb-writer';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import type { Limit } from '../../pipeline/export/outgoing-rows';
import type { OutputFile } from '../../pipeline/export/output-file';
import { stepOf, type FileWriter, type WriteJob } from '../../pipeline/export/writer';
import { takenAsUtc } from '../../pipeline/publish/load/limits';
import type { GeoColumn } from './describe';
import {
  elementsOf,
  encodeNested,
  encodeScalar,
  markJson,
  Unfit,
  type SchemaElement,
} from './encode';
import { projjsonOf } from './projjson';

const GROUP_ROWS = 65_536;
const GROUP_BYTES = 16 * 2 ** 20;
/** What a value takes in memory beside its own bytes. */
const CELL_BYTES = 8;
const CORNERS = ['xmin', 'ymin', 'xmax', 'ymax'];

export const geoparquetWriter: FileWriter<GeoparquetPlan> = {
  rowsFor: ({ tables }) =>
    tables.map(({ type, fields }) => ({
      type,
      limitOf: ({ name }) => limitOf(fields.find(({ property }) => property.name === name)),
      cautionOf,
    })),

  async write(job) {
    const { staging } = job;
    const { tables } = job.plan;
    for (const [step, table] of tables.entries()) {
      const file = staging.create(
        tables.length > 1 ? `${staging.stem}_${table.name}${staging.extension}` : staging.name,
      );
      const onProgress = stepOf(job, step, tables.length);
      const batches = job.outgoingTables.get(table.type.name)?.batches({ onProgress });
      await writeTable(table, batches ?? [], file, job);
      file.close();
    }
  },
};

function encodedAt(field: ParquetField, column: Column, index: number): unknown {
  if (column.nulls[index]) return null;
  return field.isList || field.type === 'object'
    ? encodeNested(field, designedValueAt(field.property, column, index))
    : encodeScalar(field, valueAt(column, index));
}

function limitOf(field: ParquetField | undefined): Limit | undefined {
  if (!field?.isList && !/^(?:object|decimal|time|datetime)$/.test(field?.type ?? '')) return;
  return (column, index) => {
    try {
      encodedAt(field!, column, index);
      return undefined;
    } catch (error) {
      if (error instanceof Unfit) return error.message;
      throw error;
    }
  };
}

function cautionOf({ type, list, timeZone }: ResolvedProperty): Limit | undefined {
  return type === 'datetime' && !list && timeZone !== false ? takenAsUtc : undefined;
}

async function writeTable(
  { type, fields }: ParquetTable,
  batches: AsyncIterable<Batch> | Batch[],
  file: OutputFile,
  job: WriteJob,
): Promise<void> {
  const shapes = fields.flatMap((field) => (field.box ? new ShapeColumn(field, field.box) : []));
  const names = [...fields.map(({ name }) => name), ...shapes.map(({ box }) => box)];
  const schema: SchemaElement[] = [
    { name: 'schema', num_children: names.length },
    ...fields.flatMap(elementsOf),
    ...shapes.flatMap((shape) => shape.boxElements()),
  ];
  const bytes = new ByteWriter();
  const parquet = new ParquetWriter({ writer: bytes, schema });
  const group = new Map(names.map((name) => [name, [] as unknown[]]));
  let [groupRows, groupBytes] = [0, 0];
  const drain = (): void => {
    file.write(new Uint8Array(bytes.buffer, 0, bytes.index));
    bytes.index = 0;
  };
  const endGroup = async (): Promise<void> => {
    const columnData = [...group].map(([name, data]) => ({ name, data: data.splice(0) }));
    await parquet.write({ columnData, rowGroupSize: groupRows });
    groupRows = groupBytes = 0;
    drain();
  };

  for await (const { length, columns } of batches) {
    for (const field of fields) {
      const column = columns.get(field.property.name)!;
      const values = group.get(field.name)!;
      if (column.kind === 'geometry') {
        const shape = shapes.find((one) => one.field === field)!;
        for (let at = 0; at < length; at++) shape.add(column, at, values, group.get(shape.box)!);
        groupBytes += column.xy.byteLength;
      } else {
        for (let at = 0; at < length; at++) values.push(encodedAt(field, column, at));
        if (column.kind === 'bytes') groupBytes += column.bytes.length;
      }
      groupBytes += CELL_BYTES * length;
    }
    groupRows += length;
    if (groupRows >= GROUP_ROWS || groupBytes >= GROUP_BYTES) await endGroup();
  }
  if (groupRows > 0) await endGroup();

  const primary = shapes.find(({ field }) => field.property === type.geometry) ?? shapes[0];
  if (primary) {
    const columns = Object.fromEntries(shapes.map((one) => [one.field.name, one.metadata(job)]));
    const geo = { version: '1.1.0', primary_column: primary.field.name, columns };
    parquet.kvMetadata = [{ key: 'geo', value: JSON.stringify(geo) }];
  }
  markJson(schema);
  await parquet.finish();
  drain();
}

/** Encodes the shapes of one column, and gathers what the metadata says about them. */
class ShapeColumn {
  private readonly extent = emptyBounds();
  private readonly kinds = new Set<number>();
  private readonly axes: { z: boolean; m: false };

  constructor(
    readonly field: ParquetField,
    readonly box: string,
  ) {
    this.axes = { z: field.property.geometry?.z ?? false, m: false };
  }

  boxElements(): SchemaElement[] {
    const corner = { type: 'DOUBLE', repetition_type: 'REQUIRED' } as const;
    return [
      { name: this.box, repetition_type: 'OPTIONAL', num_children: CORNERS.length },
      ...CORNERS.map((name) => ({ name, ...corner })),
    ];
  }

  add(column: GeometryColumn, row: number, shapes: unknown[], boxes: unknown[]): void {
    if (column.nulls[row]) {
      shapes.push(null);
      boxes.push(null);
      return;
    }
    this.axes.z ||= column.z !== undefined;
    const wkb = Buffer.allocUnsafe(wkbSize(column, row, this.axes));
    writeWkb(new DataView(wkb.buffer), wkb.byteOffset, column, row, this.axes);
    shapes.push(wkb);
    this.kinds.add(column.shapes[row]!);

    const [first, end] = [firstPointOf(column, row), firstPointOf(column, row + 1)];
    const own = emptyBounds();
    for (const bounds of [own, this.extent]) extendBounds(bounds, column.xy, first, end);
    // Every shape must have a box, and that of an empty one meets no other.
    const [xmin, ymin, xmax, ymax] = end > first ? own : own.fill(NaN);
    boxes.push({ xmin, ymin, xmax, ymax });
  }

  metadata(job: WriteJob): GeoColumn {
    const { name, path, geometry = { type: 'Geometry' } } = this.field.property;
    const crs = projjsonOf(geometry) ?? null;
    if (!crs && (geometry.crs ?? geometry.wkt) !== undefined) {
      const message = `There is no definition of the coordinate system of ${name}, so it is written as unknown. Choose another.`;
      job.report({ code: 'unknown-crs', severity: 'warning', message, path });
    }
    const kinds = this.kinds.size > 0 ? [...this.kinds].sort().map(shapeName) : [geometry.type];
    return {
      encoding: 'WKB',
      geometry_types: kinds
        .filter((kind) => kind !== 'Geometry')
        .map((kind) => (this.axes.z ? `${kind} Z` : kind)),
      crs,
      ...(this.extent[0] <= this.extent[2] && { bbox: this.extent }),
      covering: { bbox: Object.fromEntries(CORNERS.map((corner) => [corner, [this.box, corner]])) },
    };
  }
}
