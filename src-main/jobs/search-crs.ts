import type { JobHandler } from '../../src-core/api/jobs';
import { searchCatalog } from '../crs/catalog';

export const searchCrs: JobHandler<'searchCrs'> = ({ query, limit }) =>
  Promise.resolve(searchCatalog(query, limit));
