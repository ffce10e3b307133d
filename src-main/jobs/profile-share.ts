import { profileColumns, secondShare } from '../../src-core/data/profile';
import type { JobHandler } from '../../src-core/api/jobs';
import { shapefileFormat } from '../formats/shapefile';

export const profileShare: JobHandler<'profileShare'> = async (
  { source, sampleRows },
  { progress },
) => {
  const store = await shapefileFormat.read(source.path!, source);
  try {
    const [typeName = ''] = await store.typeNames();
    const share = secondShare(await store.schema(typeName));
    return await profileColumns(store, typeName, share, { sampleRows, onProgress: progress });
  } finally {
    await store.close();
  }
};
