import { basename, dirname, join } from 'node:path';
import type { DataStore } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { scratchFolder } from '../../system/scratch';
import { extensionOf, isFolder, listFiles } from '../../pipeline/files/folder';
import { quoteName } from '../../../src-core/util/quote';
import type { Connection } from '../../pipeline/sqlite';
import { convert, type ConvertedLayer } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { unzip } from '../gdal/unzip';
import { applyDefinitions, dropCopiedDomains, ITEMS_TABLE } from './definitions';
import { GDB_CATALOGUE, GDB_MEMBER } from './index';

export async function openFileGdb(path: string, source: Source): Promise<DataStore> {
  const isZip = extensionOf(path) === 'zip';
  const home = isZip || (await isFolder(path)) ? path : dirname(path);
  const dataset = { name: basename(home), label: 'a File Geodatabase' };
  const membersOf = (names: string[]): string[] => {
    const catalogue = names.find((name) => basename(name).toLowerCase() === GDB_CATALOGUE);
    if (!catalogue)
      throw new InputError(
        `${dataset.name} is not a whole File Geodatabase: it lacks ${GDB_CATALOGUE}.`,
      );
    return names.filter(
      (name) => dirname(name) === dirname(catalogue) && GDB_MEMBER.test(basename(name)),
    );
  };
  const onDisk = isZip ? [] : membersOf(await listFiles(home)).map((name) => join(home, name));
  const folder = await scratchFolder(stampOf(isZip ? [path] : onDisk), async (staged) => {
    const found = isZip
      ? [...(await unzip(path, staged, membersOf))]
      : onDisk.map((file) => [file, file] as const);
    const files = new Map(
      found.map(([name, file]) => [`data.gdb/${basename(name).toLowerCase()}`, file]),
    );
    const conversion = { ...dataset, driver: 'OpenFileGDB', files, main: 'data.gdb' };
    await convert({ ...conversion, systemTable: ITEMS_TABLE, complete }, staged);
  });
  return openConverted(folder, dataset, source, ({ schema }, db, { table }) =>
    applyDefinitions(schema, db, folder, table === 'layer_0'),
  );
}

/** GDAL 3.8 rounds towards 1970, which puts every earlier date a second late. */
function complete(db: Connection, layers: ConvertedLayer[]): void {
  dropCopiedDomains(db, layers);
  for (const { table, fields } of layers.filter(({ failed }) => !failed)) {
    for (const { name } of fields.filter(({ type }) => type === 'DateTime')) {
      const column = quoteName(name);
      db.exec(`UPDATE ${table} SET ${column} =
        strftime('%Y-%m-%dT%H:%M:%S', substr(${column}, 1, 19), '-1 second') || substr(${column}, 20)
        WHERE ${column} BETWEEN '0001-01-01' AND '1970-01-01'`);
    }
  }
}
