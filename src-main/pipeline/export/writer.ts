import type { ExportPlan, ExportRequest } from '../../../src-core/targets/target';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Project } from '../../../src-core/model/project';
import type { OutgoingTables } from '../../sources/outgoing-tables';
import type { RowRequest } from './outgoing-rows';
import type { Staging } from './staging';

export interface WriteJob<Plan extends ExportPlan = ExportPlan> {
  project: Project;
  baseDir: string;
  request: ExportRequest;
  /** What the format's target planned. It holds no errors. */
  plan: Plan;
  /** Makes the files. `staging.create()` is the main one. */
  staging: Staging;
  /** Empty for an export without data. Rows that do not fit are already left out. */
  outgoingTables: OutgoingTables;
  /** Call it once a batch, with 0 to 1. It throws once the user has cancelled. */
  progress(fraction: number): void;
  /** For what only the rows show. */
  report(diagnostic: Diagnostic): void;
}

/** Writes the files of a target whose output is more than `plan.write()`. */
export interface FileWriter<Plan extends ExportPlan = ExportPlan> {
  /** The main file is text, which can go to stdout. */
  isText?: boolean;
  /** The types whose rows it writes, for a format that takes data. */
  rowsFor?(plan: Plan): RowRequest[];
  write(job: WriteJob<Plan>): Promise<void> | void;
}

/** Progress through one of several equal steps. */
export function stepOf(
  { progress }: Pick<WriteJob, 'progress'>,
  index: number,
  count: number,
): (fraction: number) => void {
  return (fraction) => progress((index + fraction) / count);
}
