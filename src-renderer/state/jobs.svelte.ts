import type { JobInput, JobName, JobResult } from '../../src-core/api/jobs';
import { api, listeners } from './api';

export interface RunningJob {
  id: string;
  label: string;
  fraction: number;
}

interface JobOptions {
  /** A job with a label shows in the status bar, with progress and Cancel. */
  label?: string;
  signal?: AbortSignal;
}

/** About a pixel of the progress bar. Less would paint the window for nothing. */
const SMALLEST_STEP = 0.01;

class Jobs {
  shown = $state.raw<RunningJob[]>([]);
  #shown: RunningJob[] = [];
  /** The app puts its password dialog here. */
  withPasswords = <Result>(work: () => Promise<Result>): Promise<Result> => work();

  constructor() {
    listeners.jobProgress = (id, fraction) => {
      const moves = (job: RunningJob): boolean =>
        job.id === id && Math.abs(fraction - job.fraction) >= SMALLEST_STEP;
      if (!this.#shown.some(moves)) return;
      this.#show(this.#shown.map((job) => (moves(job) ? { ...job, fraction } : job)));
    };
  }

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    { label, signal }: JobOptions = {},
  ): Promise<JobResult<Name>> {
    const id = crypto.randomUUID();
    const cancel = (): void => this.cancel(id);
    signal?.addEventListener('abort', cancel);
    // Not at once: jobs are started from effects and derived values, which must not write state.
    const appear =
      label && setTimeout(() => this.#show([...this.#shown, { id, label, fraction: 0 }]), 120);
    try {
      const result = await this.withPasswords(() => api.runJob(id, name, input));
      signal?.throwIfAborted();
      return result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      if (appear) {
        clearTimeout(appear);
        this.#show(this.#shown.filter((job) => job.id !== id));
      }
    }
  }

  cancel(id: string): void {
    // When the connection is gone, so is the job.
    api.cancelJob(id).catch(() => undefined);
  }

  #show(list: RunningJob[]): void {
    this.shown = this.#shown = list;
  }
}

export function isCancelled(error: unknown): boolean {
  return error instanceof Error && ['JobCancelled', 'AbortError'].includes(error.name);
}

export const jobs = new Jobs();
