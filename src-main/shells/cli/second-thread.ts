// A worker takes a share of the columns of a large shapefile.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { ColumnsProfile } from '../../../src-core/data/profile/report';
import type { JobContext, JobInput, ScanResult } from '../../../src-core/api/jobs';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { JobPool } from '../../jobs/pool/job-pool';
import { scan, scanWithHelp } from '../../jobs/scan';

/** A smaller file is done before a worker has started. */
const LARGE_SHP_BYTES = 1 << 26;

export async function scanInTwoThreads(
  input: JobInput<'scan'>,
  context: JobContext,
): Promise<ScanResult> {
  const source = availableParallelism() > 1 && input.sources.find(isLargeShp);
  if (!source) return scan(input, context);

  const pool = new JobPool();
  const options = { signal: new AbortController().signal, onProgress: () => undefined };
  const profile = pool
    .run('profileShare', { source, sampleRows: input.sampleRows }, options)
    .catch((error: Error): ColumnsProfile => {
      throw error.name === 'InputError' ? new InputError(error.message) : error;
    });
  // Nobody waits for it when this thread cannot read its own share.
  profile.catch(() => undefined);
  try {
    return await scanWithHelp(input, context, { path: source.path, profile });
  } finally {
    pool.stop();
  }
}

function isLargeShp({ path = '' }: Source): boolean {
  try {
    return /\.shp$/i.test(path) && statSync(path).size >= LARGE_SHP_BYTES;
  } catch {
    // The scan explains what is wrong with the path.
    return false;
  }
}
