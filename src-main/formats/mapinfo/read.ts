import { basename, dirname, join } from 'node:path';
import type { DataStore } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { scratchFolder } from '../../system/scratch';
import { extensionOf, listFiles, withoutExtension } from '../../pipeline/files/folder';
import { convert, type Conversion } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { startOfXml } from '../../pipeline/encoding/xml-text';
import { mapinfoFormat } from './index';
import { readStyles } from './styles';

export async function openMapInfo(path: string, source: Source): Promise<DataStore> {
  const { main = basename(path), all } = mapinfoFormat.filesOf(
    basename(path),
    await listFiles(dirname(path)),
  );
  const files = new Map([main, ...all].map((name) => [name, join(dirname(path), name)]));
  if (extensionOf(main) === 'mif' && !all.some((name) => extensionOf(name) === 'mid')) {
    refuseIfColumns(files.get(main)!);
  }
  const conversion: Conversion = {
    name: main,
    label: 'MapInfo',
    driver: 'MapInfo File',
    files,
    main,
    withStyles: true,
    complete: (db, layers) => layers.forEach((layer) => readStyles(db, layer, main)),
  };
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
