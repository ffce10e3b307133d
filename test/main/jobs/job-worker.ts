// A worker whose jobs behave as their input says.
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { JobCancelled } from '../../../src-core/api/jobs';
import { InputError } from '../../../src-core/util/input-error';
import { serveJobs } from '../../../src-main/jobs/pool/serve-jobs';

let stopped = 0;
let wasDisturbed = false;

async function behave(behaviour, { progress }) {
  progress(0.25);
  if (behaviour === 'busy') for (let step = 0; step < 100_000; step++) progress(0.5);
  if (behaviour === 'refuse') throw new InputError('roads.shp is cut short.');
  if (behaviour === 'exit') process.exit(7);
  if (behaviour === 'throw') await new Promise(() => setTimeout(() => JSON.parse('{')));
  while (behaviour === 'hang');
  if (behaviour === 'deaf') await sleep(300);
  if (behaviour === 'disturbed' && !wasDisturbed) {
    wasDisturbed = true;
    throw new JobCancelled();
  }
  try {
    while (behaviour === 'endless') progress(await sleep(1, 0.5));
  } catch (error) {
    stopped++;
    throw error;
  }
  return { threadId, stopped };
}

serveJobs(new Proxy({}, { get: () => async () => behave }) as never);
