import type { DataStore } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { scratchFolder } from '../../system/scratch';
import { singleFile } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { convertFlatGeobuf } from './convert';

export async function openFlatGeobuf(path: string, source: Source): Promise<DataStore> {
  const conversion = singleFile(path, 'FlatGeobuf', 'fgb');
  const folder = await scratchFolder(stampOf([path]), (staged) =>
    convertFlatGeobuf(conversion, staged),
  );
  return openConverted(folder, conversion, source);
}
