import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { JobCancelled, type JobHandler, type JobName } from '../../../src-core/api/jobs';
import { messageOf } from '../../../src-core/model/diagnostic';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { adoptPasswords } from '../../databases/connection/passwords';
import { publicAddress } from '../../services/web/address';
import {
  CANCELLED,
  STARTED,
  type JobReply,
  type JobRequest,
  type WorkerSetup,
} from './job-messages';

export type JobLoaders = { [Name in JobName]: () => Promise<JobHandler<Name>> };

const PROGRESS_INTERVAL_MS = 80;

/** Makes this worker thread answer job requests. */
export function serveJobs(loaders: JobLoaders): void {
  if ((workerData as WorkerSetup | null)?.givesWay) giveWay();
  parentPort?.on('message', (request: JobRequest) => void runJob(loaders, request));
}

/** Lets the desktop window go first when the cores are full. Only Linux sets this for a single thread. */
function giveWay(): void {
  const lower = constants.priority.PRIORITY_BELOW_NORMAL;
  if (process.platform === 'linux' && process.versions.electron && getPriority() < lower) {
    setPriority(lower);
  }
}

function reply(message: JobReply): void {
  parentPort?.postMessage(message);
}

async function runJob(loaders: JobLoaders, request: JobRequest): Promise<void> {
  const { serial, flags } = request;
  let reportedAt = -Infinity;

  function stopIfCancelled(): void {
    if (Atomics.load(flags, CANCELLED)) throw new JobCancelled('Cancelled.');
  }

  function progress(fraction: number): void {
    stopIfCancelled();
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    reply({ serial, kind: 'progress', fraction });
  }

  try {
    for (const address of request.logins ?? []) publicAddress(address);
    adoptPasswords(request.passwords ?? []);
    const handler = await loaders[request.name]();
    stopIfCancelled();
    Atomics.store(flags, STARTED, 1);
    reply({ serial, kind: 'done', result: await handler(request.input as never, { progress }) });
  } catch (error) {
    const name = error instanceof Error ? error.name : 'Error';
    const address = error instanceof PasswordNeeded ? error.address : undefined;
    reply({ serial, kind: 'failed', name, message: messageOf(error), address });
  }
}
