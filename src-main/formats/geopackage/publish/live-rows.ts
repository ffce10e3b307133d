// The rows that a table has, read as a source of its new design: that finds those that would not
// fit, and converts the others exactly as loading does.
import { randomUUID } from 'node:crypto';
import { RowReader } from '../../../../src-core/data/mapping/reader';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import type { GeometrySpec, Project, Property } from '../../../../src-core/model/project';
import { resolveTypes } from '../../../../src-core/model/resolve';
import { quoteName } from '../../../../src-core/util/quote';
import { counted } from '../../../../src-core/util/text';
import { OutgoingRows } from '../../../pipeline/export/outgoing-rows';
import { srsIdOf } from '../write/catalog';
import { boundAt, keysOf } from '../write/insert';
import { ShapeEncoder } from '../write/shapes';
import { shapeConverter } from '../../../pipeline/export/shapes';
import { describeTable } from '../read/describe';
import { FILE, type Connection, type SqliteFile } from '../../../pipeline/sqlite';
import { TableStore } from '../read/table-store';
import { standalone, type Placed } from './plan';
import { shapeMover, storedShapes } from './stored-shapes';

export interface Reading {
  column: GpkgColumn;
  /** The live column. Without it, rows have the default or a new number. */
  from?: string;
}

type LiveTable = Pick<GpkgTable, 'name' | 'key'>;

/** With `isUnique`, the readings must also be unique together. */
export async function countMisfits(
  file: SqliteFile,
  table: LiveTable,
  readings: Reading[],
  isUnique = false,
): Promise<number> {
  return (await outgoingOf(file, table, readings, isUnique)).rejections.count;
}

/** The values that reading does not give exactly: infinite numbers, and shapes such as curves. */
export function countUnconvertible(
  file: SqliteFile,
  { part, column: before }: Placed,
  column: GpkgColumn,
): number {
  if (column.storage !== 'shape') {
    const name = quoteName(before.name);
    const rows = `${FILE}.${quoteName(part.name)} WHERE typeof(${name}) = 'real' AND abs(${name}) = 9e999`;
    return Number(file.values(`SELECT count(*) FROM ${rows}`)[0]![0]);
  }
  const isMoved = isOnlyMoved(before.property.geometry, column.property.geometry);
  let count = 0;
  for (const { outcome } of storedShapes(file, part, before.name)) {
    if (isMoved ? outcome === 'damaged' : outcome !== 'exact') count++;
  }
  return count;
}

function hasInexactShapes(file: SqliteFile, table: LiveTable, column: string): boolean {
  for (const { outcome } of storedShapes(file, table, column)) if (outcome !== 'exact') return true;
  return false;
}

/** Whether the shapes keep their kind and their axes. */
function isOnlyMoved(from?: GeometrySpec, to?: GeometrySpec): boolean {
  return [from?.type, 'Geometry'].includes(to?.type) && !from?.z === !to?.z && !from?.m === !to?.m;
}

/** Fills a temporary table with the key and the converted value of each row. */
export async function convertInto(
  target: string,
  db: Connection,
  file: SqliteFile,
  table: LiveTable,
  reading: Reading,
): Promise<void> {
  const { column } = reading;
  const outgoing = await outgoingOf(file, table, [reading], false);
  const misfits = outgoing.rejections.count;
  if (misfits > 0) {
    throw new InputError(
      `${table.name}: ${column.name} does not fit in ${counted(misfits, 'row')}.`,
    );
  }
  db.exec(`CREATE TEMP TABLE ${target} (id INTEGER PRIMARY KEY, value)`);
  const insert = db.prepare(`INSERT INTO temp.${target} VALUES (?, ?)`);
  const design = column.property.geometry ?? { type: 'Geometry' };
  const source = describeTable(file, table.name, {}).schema.properties.find(
    ({ name }) => name === reading.from,
  )?.geometry;
  // Of shapes that cannot be read exactly, `countUnconvertible` lets only those pass that just move.
  if (source && hasInexactShapes(file, table, reading.from!)) {
    const move = shapeMover({ label: column.name, source, design }, srsIdOf(db, design));
    for (const { key, blob } of storedShapes(file, table, reading.from!))
      insert.run([key, move(blob)]);
    return;
  }
  const shapes = new ShapeEncoder(srsIdOf(db, design));
  const axes = shapeConverter({ label: column.name, source: design, design });
  const key = { name: 'key', property: outgoing.type.properties[0] };
  for await (const batch of outgoing.batches()) {
    const keyAt = keysOf({ key }, batch, 0);
    const read = batch.columns.get('value 0')!;
    const values = read.kind === 'geometry' ? axes.convert(read) : read;
    for (let index = 0; index < batch.length; index++) {
      insert.run([keyAt(index), boundAt(column, values, index, 0, shapes)]);
    }
    shapes.boxes.count = 0;
  }
}

function outgoingOf(
  file: SqliteFile,
  table: LiveTable,
  readings: Reading[],
  isUnique: boolean,
): Promise<OutgoingRows> {
  const live = describeTable(file, table.name, {});
  const { properties: columns } = live.schema;
  if (!columns.some(({ name }) => name === table.key.name))
    columns.push({ name: table.key.name, type: 'int64' });
  const values = readings.map(({ column, from }, at): Property => {
    const { id, references, unique, ...rest } = standalone(column.property);
    // Heights and measures are added or dropped afterwards: that is no reason to refuse a row.
    const { z, m } = live.schema.properties.find(({ name }) => name === from)?.geometry ?? {};
    const geometry = rest.geometry && { ...rest.geometry, z, m };
    return { ...rest, geometry, name: `value ${at}`, from: from ?? randomUUID() };
  });
  const properties: Property[] = [{ name: 'key', type: 'int64', from: table.key.name }, ...values];
  const indexes = isUnique ? [{ properties: values.map(({ name }) => name), unique: true }] : [];
  const project: Project = {
    ...emptyProject('file'),
    featureTypes: [{ name: table.name, properties, indexes }],
  };
  const type = resolveTypes(project)[0]!;
  const store = new TableStore(file, [table.name], () => live);
  const layer = { store, typeName: table.name, schema: live.schema, stamp: randomUUID() };
  const reader = new RowReader(type, layer);
  const readerOf = async (): Promise<undefined> => undefined;
  return OutgoingRows.open({ project, reader, readerOf, progress: () => undefined }, { type });
}
