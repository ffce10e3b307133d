// The kinds of database that are published to, behind one face.
import { expect } from 'vitest';
import type { JobContext } from '../../src-core/api/jobs';
import type { Project } from '../../src-core/model/project';
import type { PublishOrder, PublishResult } from '../../src-core/api/publishing';
import { publish } from '../../src-main/jobs/publish';
import { connect } from '../../src-main/pipeline/sqlite';

export type Order = Partial<PublishOrder>;

/** With data, unless told otherwise. */
export function publishTo(
  address: string,
  project: Project,
  baseDir: string,
  order: Order = {},
  context: JobContext = { progress() {} },
) {
  return publish(
    { project, baseDir, address, withData: true, allowDataLoss: false, ...order },
    context,
  );
}

export function errorsOf({ diagnostics }: Pick<PublishResult, 'diagnostics'>): string {
  return diagnostics
    .flatMap(({ severity, message }) => (severity === 'error' ? message : []))
    .join('\n');
}

export async function published(...args: Parameters<typeof publishTo>) {
  const result = await publishTo(...args);
  expect(errorsOf(result)).toBe('');
  return result;
}

/** Runs a script, or gives the rows of a query, one a line with | between. */
export function inGeopackage(path: string, sql: string): string {
  const db = connect(path);
  try {
    if (!/^\s*select/i.test(sql)) return (db.exec(sql), '');
    const rows = db.prepare(sql).raw().safeIntegers().all() as unknown[][];
    return rows.map((row) => row.join('|')).join('\n');
  } finally {
    db.close();
  }
}
