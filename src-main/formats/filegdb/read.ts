// The formats that need little more than GDAL's driver and their files.
import { basename, dirname, join } from 'node:path';
import type { DataStore } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/model/diagnostic';
import type { Source } from '../../../src-core/model/project';
import { scratchFolder } from '../../system/scratch';
import { extensionOf, isFolder, listFiles, withoutExtension } from '../../pipeline/files/folder';
import { convert, type Conversion } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { convertFlatGeobuf } from '../flatgeobuf/convert';
import { GDB_CATALOGUE, GDB_MEMBER, mapinfoFormat } from '../gdal-formats';
import { unzip } from '../gdal/unzip';
import { asUtf8, startOfXml } from '../../pipeline/encoding/xml-text';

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
    await convert({ ...dataset, driver: 'OpenFileGDB', files, main: 'data.gdb' }, staged);
  });
  return openConverted(folder, dataset, source);
}

export async function openMapInfo(path: string, source: Source): Promise<DataStore> {
  const { main = basename(path), all } = mapinfoFormat.filesOf(
    basename(path),
    await listFiles(dirname(path)),
  );
  const files = new Map([main, ...all].map((name) => [name, join(dirname(path), name)]));
  if (extensionOf(main) === 'mif' && !all.some((name) => extensionOf(name) === 'mid')) {
    refuseIfColumns(files.get(main)!);
  }
  const conversion = { name: main, label: 'MapInfo', driver: 'MapInfo File', files, main };
  const folder = await scratchFolder(stampOf(files.values()), (staged) =>
    convert(conversion, staged),
  );
  return openConverted(folder, conversion, source);
}

/** GDAL would read every attribute as empty. */
function refuseIfColumns(mif: string): void {
  if (!/^\s*Columns\s+[1-9]/im.test(startOfXml(mif).start)) return;
  throw new InputError(
    `${basename(mif)} has its attributes in ${withoutExtension(basename(mif))}.mid, which is missing. Put both in one folder.`,
  );
}

export async function openFlatGeobuf(path: string, source: Source): Promise<DataStore> {
  const conversion = singleFile(path, 'FlatGeobuf', 'fgb');
  const folder = await scratchFolder(stampOf([path]), (staged) =>
    convertFlatGeobuf(conversion, staged),
  );
  return openConverted(folder, conversion, source);
}

export async function openGpx(path: string, source: Source): Promise<DataStore> {
  const conversion = singleFile(path, 'GPX', 'gpx');
  const folder = await scratchFolder([stampOf([path]), source.encoding], async (staged) => {
    conversion.files.set(conversion.main, await asUtf8(path, staged, source.encoding));
    await convert(conversion, staged);
  });
  return openConverted(folder, conversion, source);
}

function singleFile(path: string, driver: string, extension: string): Conversion {
  const main = `${withoutExtension(basename(path))}.${extension}`;
  return { name: basename(path), label: driver, driver, files: new Map([[main, path]]), main };
}
