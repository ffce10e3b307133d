import { availableParallelism } from 'node:os';
import type { JobInput, JobName, JobResult } from '../../../src-core/api/jobs';
import { resourcePath } from '../../system/resources';
import { JobLane, type JobOptions } from './job-lane';

type LaneName = 'scan' | 'check' | 'table' | 'map' | 'export' | 'publish';

/** Jobs in one lane share the caches of its worker, and a slow lane holds up no other. */
const LANE_OF: Record<JobName, LaneName> = {
  scan: 'scan',
  profileShare: 'scan',
  listLayers: 'scan',
  testConnection: 'scan',
  checkRows: 'check',
  checkReport: 'export',
  spatialPlace: 'check',
  suggest: 'check',
  exportFiles: 'export',
  compare: 'scan',
  planPublish: 'export',
  publish: 'publish',
  publishGeoServer: 'publish',
  tablePage: 'table',
  tablePosition: 'table',
  selectedRows: 'table',
  designedRows: 'table',
  mappingPreview: 'table',
  fieldValues: 'table',
  matchFields: 'table',
  failingRows: 'table',
  correctCell: 'table',
  searchCrs: 'table',
  gridFolder: 'table',
  prepareMap: 'map',
  firstPreview: 'map',
  mapLayer: 'map',
  tile: 'map',
  rowBounds: 'map',
  styleTally: 'map',
  distribution: 'table',
};

const SCAN_WORKERS = Math.max(2, Math.min(4, availableParallelism() - 1));

export class JobPool {
  #lanes: Record<LaneName, JobLane[]>;

  constructor(workerPath = resourcePath('dist/main/worker.cjs'), patienceMs = 4000) {
    const lanes = (length: number, givesWay = false): JobLane[] =>
      Array.from({ length }, () => new JobLane(workerPath, patienceMs, { givesWay }));
    this.#lanes = {
      scan: lanes(SCAN_WORKERS, true),
      check: lanes(1, true),
      table: lanes(1),
      map: lanes(1),
      export: lanes(1),
      // A publish rolls back by itself, and may be committing.
      publish: [new JobLane(workerPath, Infinity)],
    };
  }

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions,
  ): Promise<JobResult<Name>> {
    if (!Object.hasOwn(LANE_OF, name)) throw new Error(`There is no job named "${name}".`);
    const lane = this.#lanes[LANE_OF[name]].reduce((best, next) =>
      next.load < best.load ? next : best,
    );
    return (await lane.run(name, input, options)) as JobResult<Name>;
  }

  stop(): void {
    for (const lane of Object.values(this.#lanes).flat()) lane.stop();
  }
}
