// GDAL rounds FlatGeobuf's unsigned 64-bit numbers. Passed off as signed ones they keep every bit.
import { copyFile, chmod, open } from 'node:fs/promises';
import { join } from 'node:path';
import { openDataFile, readBytes } from '../../pipeline/files/data-file';
import { withAttached } from '../../pipeline/sqlite';
import { quoteName } from '../../../src-core/util/quote';
import { convert, DATA_FILE, type Conversion } from '../gdal/convert';

const HEADER_START = 12;
const MOST_HEADER_BYTES = 10 * 2 ** 20;
/** Field numbers and type codes of the header's FlatBuffers schema. */
const [COLUMNS, COLUMN_NAME, COLUMN_TYPE] = [7, 0, 1];
const [LONG, ULONG] = [7, 8];

export async function convertFlatGeobuf(conversion: Conversion, folder: string): Promise<void> {
  const original = conversion.files.get(conversion.main)!;
  const unsigned = unsignedColumns(original);
  if (unsigned.length === 0) return convert(conversion, folder);

  const copy = join(folder, 'signed.fgb');
  await copyFile(original, copy);
  await chmod(copy, 0o600);
  const handle = await open(copy, 'r+');
  const writes = unsigned.map(({ typeAt }) => handle.write(Uint8Array.of(LONG), 0, 1, typeAt));
  await Promise.all(writes).finally(() => handle.close());
  await convert({ ...conversion, files: new Map([[conversion.main, copy]]) }, folder);
  withAttached(join(folder, DATA_FILE), (db) => {
    for (const name of unsigned.map((column) => quoteName(column.name))) {
      // As text the digits would be turned into a real by the column's affinity.
      db.exec(`UPDATE layer_0 SET ${name} = CAST(printf('%u', ${name}) AS BLOB) WHERE ${name} < 0`);
    }
  });
}

function unsignedColumns(path: string): { name: string; typeAt: number }[] {
  const file = openDataFile(path, path);
  const bytes = Buffer.from(readBytes(file, 0, MOST_HEADER_BYTES));
  file.close();
  const follow = (at: number): number => at + bytes.readUInt32LE(at);
  const fieldOf = (table: number, field: number): number | undefined => {
    const layout = table - bytes.readInt32LE(table);
    const slot = 4 + 2 * field;
    const offset = slot < bytes.readUInt16LE(layout) ? bytes.readUInt16LE(layout + slot) : 0;
    return offset ? table + offset : undefined;
  };

  const found = [];
  try {
    const list = fieldOf(follow(HEADER_START), COLUMNS);
    const first = list === undefined ? 0 : follow(list);
    for (let index = 0; first && index < bytes.readUInt32LE(first); index++) {
      const column = follow(first + 4 + 4 * index);
      const [nameAt, typeAt] = [fieldOf(column, COLUMN_NAME), fieldOf(column, COLUMN_TYPE)];
      if (!nameAt || !typeAt || bytes[typeAt] !== ULONG) continue;
      const start = follow(nameAt) + 4;
      found.push({
        name: bytes.toString('utf8', start, start + bytes.readUInt32LE(start - 4)),
        typeAt,
      });
    }
  } catch (error) {
    // GDAL says what is wrong with such a header.
    if (!(error instanceof RangeError)) throw error;
  }
  return found;
}
