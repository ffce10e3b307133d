import type { JobHandler } from '../../src-core/api/jobs';
import { isInDatabase, noTables } from '../databases/store/sources';
import { readDesign } from '../sources/designs';
import { openStore } from '../sources/open';
import { contentsAt } from '../sources/web/sources';

export const listLayers: JobHandler<'listLayers'> = async ({ source }) => {
  const found = source.url === undefined ? undefined : await contentsAt(source);
  const design = found || isInDatabase(source) ? found?.design : await readDesign(source);
  const known = design?.project.featureTypes ?? found?.layers;
  if (known) return known.map(({ name, title }) => ({ name, ...(title && { title }) }));
  const store = await openStore(source);
  const names = await store.typeNames().finally(() => store.close());
  if (names.length === 0 && isInDatabase(source)) throw noTables(source);
  return names.map((name) => ({ name }));
};
