import type { DataStore } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { scratchFolder } from '../../system/scratch';
import { convert, singleFile } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { asUtf8 } from '../../pipeline/encoding/xml-text';
import { addExtensions } from './extensions';

export async function openGpx(path: string, source: Source): Promise<DataStore> {
  const conversion = singleFile(path, 'GPX', 'gpx');
  const folder = await scratchFolder([stampOf([path]), source.encoding], async (staged) => {
    const text = await asUtf8(path, staged, source.encoding);
    conversion.files.set(conversion.main, text);
    conversion.complete = (db, layers) => addExtensions(db, layers, text, conversion.name);
    await convert(conversion, staged);
  });
  return openConverted(folder, conversion, source);
}
