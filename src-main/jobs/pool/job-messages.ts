import type { JobName } from '../../../src-core/api/jobs';

/** The places in a job's shared flags, which both threads see even while the worker is busy. */
export const CANCELLED = 0;
export const STARTED = 1;

export interface JobRequest {
  serial: number;
  name: JobName;
  input: unknown;
  flags: Int32Array;
  /** The addresses that were given with a login, which sources name without it. */
  logins?: string[];
  /** Beside the input, so that nothing which keeps or shows an input has them. */
  passwords?: [account: string, password: string][];
}

export type JobReply = { serial: number } & (
  | { kind: 'progress'; fraction: number }
  | { kind: 'done'; result: unknown }
  | { kind: 'failed'; name: string; message: string; address?: string }
);

export interface WorkerSetup {
  /** Its work is long, and nobody is waiting for each step of it. */
  givesWay?: boolean;
}
