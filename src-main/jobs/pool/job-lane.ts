import { Worker } from 'node:worker_threads';
import { JobCancelled, type JobName } from '../../../src-core/api/jobs';
import { messageOf } from '../../../src-core/model/diagnostic';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { knownPasswords } from '../../databases/connection/passwords';
import { loginsAfter } from '../../services/web/address';
import { errorCodeOf } from '../../system/file-errors';
import { scratchRoot } from '../../system/scratch';
import {
  CANCELLED,
  STARTED,
  type JobReply,
  type JobRequest,
  type WorkerSetup,
} from './job-messages';

export interface JobOptions {
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

interface Job {
  request: JobRequest;
  options: JobOptions;
  reruns: number;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

const MOST_RERUNS = 20;

/** In Electron all threads share 4 GB of heap. A worker must give up before the whole app does. */
const resourceLimits = process.versions.electron ? { maxOldGenerationSizeMb: 2048 } : undefined;

/** One worker thread, started when first needed and replaced when it crashes or hangs. */
export class JobLane {
  #worker?: Worker;
  /** A cancelled job stays here until the worker has let go of it. */
  #jobs = new Map<number, Job>();
  #lastSerial = 0;
  #watchdog?: NodeJS.Timeout;

  constructor(
    private readonly workerPath: string,
    /**
     * How long a silent worker may hold on to a cancelled job. With Infinity a job always ends by
     * itself, has its outcome told even when cancelled, and never runs twice.
     */
    private readonly patienceMs: number,
    private readonly setup: WorkerSetup = {},
  ) {}

  get load(): number {
    return this.#jobs.size;
  }

  get #isPatient(): boolean {
    return this.patienceMs === Infinity;
  }

  run(name: JobName, input: unknown, options: JobOptions): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const flags = new Int32Array(new SharedArrayBuffer(8));
      const request = { serial: ++this.#lastSerial, name, input, flags };
      const cancel = (): void => {
        Atomics.store(flags, CANCELLED, 1);
        if (this.#isPatient) return;
        reject(new JobCancelled('Cancelled.'));
        if (!this.#watchdog) this.#watch();
      };
      options.signal.addEventListener('abort', cancel, { once: true });
      this.#send({ request, options, reruns: 0, resolve, reject });
    });
  }

  stop(): void {
    for (const job of this.#dismissWorker()) job.reject(new JobCancelled('Cancelled.'));
  }

  #send(job: Job): void {
    const logins = loginsAfter(job.request.input);
    const passwords = knownPasswords();
    Atomics.store(job.request.flags, STARTED, 0);
    (this.#worker ??= this.#startWorker()).postMessage({ ...job.request, logins, passwords });
    this.#jobs.set(job.request.serial, job);
  }

  #startWorker(): Worker {
    scratchRoot();
    const worker = new Worker(this.workerPath, { resourceLimits, workerData: this.setup });
    const crashed = (cause: string): void => {
      if (worker !== this.#worker) return;
      const message = `The work stopped unexpectedly (${cause}). Your project is unharmed; try again.`;
      for (const job of this.#dismissWorker()) job.reject(new Error(message));
    };
    worker.on('message', (reply: JobReply) => worker === this.#worker && this.#receive(reply));
    worker.on('error', (error) =>
      crashed(
        errorCodeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'out of memory' : messageOf(error),
      ),
    );
    worker.on('exit', (code) => crashed(`exit code ${code}`));
    return worker;
  }

  #receive(reply: JobReply): void {
    const job = this.#jobs.get(reply.serial);
    if (!job) return;
    const isWanted = this.#isPatient || !job.options.signal.aborted;
    if (reply.kind !== 'progress') this.#jobs.delete(reply.serial);
    this.#watch();

    if (!isWanted) return;
    if (reply.kind === 'progress') job.options.onProgress(reply.fraction);
    else if (reply.kind === 'done') job.resolve(reply.result);
    // It was waiting for work that it shared with a job that was cancelled.
    else if (reply.name === 'JobCancelled' && !this.#isPatient && job.reruns++ < MOST_RERUNS)
      this.#send(job);
    else if (reply.address) job.reject(new PasswordNeeded(reply.message, reply.address));
    else job.reject(Object.assign(new Error(reply.message), { name: reply.name }));
  }

  /** Starts the wait afresh: a worker that still reports is not stuck. */
  #watch(): void {
    clearTimeout(this.#watchdog);
    this.#watchdog = undefined;
    const cancelled = [...this.#jobs.values()].filter((job) => job.options.signal.aborted);
    if (cancelled.length === 0 || this.#isPatient) return;
    this.#watchdog = setTimeout(() => {
      if (!cancelled.some((job) => Atomics.load(job.request.flags, STARTED))) return this.#watch();
      for (const job of this.#dismissWorker()) if (!job.options.signal.aborted) this.#send(job);
    }, this.patienceMs).unref();
  }

  /** Returns the jobs that the worker had. */
  #dismissWorker(): Job[] {
    const jobs = [...this.#jobs.values()];
    void this.#worker?.terminate();
    this.#worker = undefined;
    this.#jobs.clear();
    this.#watch();
    return jobs;
  }
}
