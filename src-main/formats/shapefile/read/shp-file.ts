// The header of a .shp, and where its records lie.
import type { Bounds } from '../../../../src-core/geometry/bounds';
import { withRoom } from '../../../../src-core/util/typed-arrays';
import { InputError } from '../../../../src-core/util/input-error';
import type { GeometryType } from '../../../../src-core/model/project';
import { formatCount } from '../../../../src-core/util/text';
import { FileWindow, readBytes, type DataFile } from '../../../pipeline/files/data-file';

export interface ShapeType {
  layout: 'point' | 'multipoint' | 'line' | 'polygon' | 'patch';
  geometry: GeometryType;
  z: boolean;
  /** Measures are declared. A type with heights may have them without saying so. */
  m: boolean;
}

export interface ShpFile {
  file: DataFile;
  /** Absent where the header says that all shapes are null. */
  type?: ShapeType;
  bounds: Bounds;
  /** Where each record starts, in 16-bit words. */
  offsets: Uint32Array;
  /** There is a .shx, but it does not describe this file. */
  hasBadIndex: boolean;
}

const HEADER_SIZE = 100;
const FILE_CODE = 9994;
export const RECORD_HEADER_SIZE = 8;

export const SHAPE_TYPES: (ShapeType | undefined)[] = [];
for (const [code, layout, geometry] of [
  [1, 'point', 'Point'],
  [3, 'line', 'LineString'],
  [5, 'polygon', 'Polygon'],
  [8, 'multipoint', 'MultiPoint'],
] as const) {
  SHAPE_TYPES[code] = { layout, geometry, z: false, m: false };
  SHAPE_TYPES[code + 10] = { layout, geometry, z: true, m: false };
  SHAPE_TYPES[code + 20] = { layout, geometry, z: false, m: true };
}
SHAPE_TYPES[31] = { layout: 'patch', geometry: 'MultiPolygon', z: true, m: false };

export function damagedRecord(file: DataFile, record: number, cause: string): InputError {
  return new InputError(
    `${file.name}, record ${formatCount(record + 1)}: ${cause}. Get a new copy of the file.`,
  );
}

export function cutShort(file: DataFile, record: number): InputError {
  return new InputError(
    `${file.name} is cut short: it ends in record ${formatCount(record + 1)}. ` +
      'Get a complete copy of the file.',
  );
}

export function openShp(file: DataFile, index: DataFile | undefined): ShpFile {
  const header = readBytes(file, 0, HEADER_SIZE);
  const refusal = (cause: string): InputError =>
    new InputError(`${file.name} is not a shapefile: ${cause}. Check that it is the right file.`);
  if (header.length === 0) throw refusal('it is empty');
  if (header.length < 4 || header.readInt32BE() !== FILE_CODE) {
    throw refusal('it does not start as one');
  }
  if (header.length < HEADER_SIZE) throw refusal('it ends inside its header');
  const code = header.readInt32LE(32);
  if (code !== 0 && !SHAPE_TYPES[code]) throw refusal(`it has the unknown shape type ${code}`);

  const indexed = index && offsetsIn(index, file);
  return {
    file,
    type: SHAPE_TYPES[code],
    bounds: [36, 44, 52, 60].map((at) => header.readDoubleLE(at)) as Bounds,
    offsets: indexed ?? walkRecords(file, 2 * header.readUInt32BE(24)),
    hasBadIndex: index !== undefined && !indexed,
  };
}

/** The index comes first, because an edited file may hold its records in any order. */
function offsetsIn(index: DataFile, shp: DataFile): Uint32Array | undefined {
  if (index.size < HEADER_SIZE) return undefined;
  const header = readBytes(index, 0, HEADER_SIZE);
  const size = 2 * header.readUInt32BE(24);
  const count = (size - HEADER_SIZE) / 8;
  if (header.readInt32BE() !== FILE_CODE || size > index.size) return undefined;
  if (!Number.isInteger(count) || count < 0) return undefined;
  if (count === 0 && shp.size > HEADER_SIZE) return undefined;

  const offsets = new Uint32Array(count);
  const window = new FileWindow(index, 1 << 18);
  for (let record = 0; record < count; record++) {
    const at = window.load(HEADER_SIZE + 8 * record, 8);
    const offset = (offsets[record] = window.view.getUint32(at));
    const length = window.view.getUint32(at + 4);
    if (2 * offset < HEADER_SIZE || 2 * (offset + 4) > shp.size) return undefined;
    if (record > 1 && record < count - 1) continue;
    // An index left over from another file shows by its lengths. Some count the record's header.
    const stated = readBytes(shp, 2 * offset, RECORD_HEADER_SIZE).readUInt32BE(4);
    if (length !== stated && length !== stated + 4) return undefined;
  }
  return offsets;
}

function walkRecords(file: DataFile, statedSize: number): Uint32Array {
  const window = new FileWindow(file, 1 << 18);
  let offsets: Uint32Array = new Uint32Array(1024);
  let count = 0;
  for (let position = HEADER_SIZE; position < Math.max(file.size, statedSize); count++) {
    const hasHeader = position + RECORD_HEADER_SIZE <= file.size;
    const at = hasHeader ? window.load(position, RECORD_HEADER_SIZE) : 0;
    const length = hasHeader ? 2 * window.view.getUint32(at + 4) : Infinity;
    const end = position + RECORD_HEADER_SIZE + length;
    if (length < 4 || end > file.size) {
      // What follows the stated end is padding, unless it reads as a record.
      if (position >= statedSize) break;
      throw end > file.size ? cutShort(file, count) : damagedRecord(file, count, 'it is empty');
    }
    offsets = withRoom(offsets, count + 1);
    offsets[count] = position / 2;
    position = end;
  }
  return offsets.subarray(0, count);
}
