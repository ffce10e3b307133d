// Opens the rows of several types together, as relations tie what one rejects to the others.
import { subtypesOf } from '../../src-core/data/check';
import { KeySet } from '../../src-core/data/check/reference-test';
import { valueAt } from '../../src-core/data/batch/column';
import { designedValueAt } from '../../src-core/data/mapping/structured';
import type { JobContext, TypeInProject } from '../../src-core/api/jobs';
import type { Diagnostic, Severity } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import type { Project } from '../../src-core/model/project';
import { findType, type ResolvedProperty } from '../../src-core/model/resolve';
import { withReaders } from './type-data';
import { OutgoingRows, type RowRequest } from '../pipeline/export/outgoing-rows';

/** By type name. A type without a source has no entry. */
export type OutgoingTables = ReadonlyMap<string, OutgoingRows>;

/**
 * Checks every row, with `context` told from 0 to 1, and then does the work. The work decides what
 * rejected rows mean: see `findingsOf`. It fails if a source changed meanwhile, so commit after it.
 */
export function withOutgoingTables<Result>(
  { project, baseDir }: Omit<TypeInProject, 'typeName'>,
  requests: readonly RowRequest[],
  context: JobContext,
  work: (tables: OutgoingTables) => Promise<Result>,
): Promise<Result> {
  return withReaders({ project, baseDir }, async (readerOf) => {
    const tables = new Map<string, OutgoingRows>();
    let reached = 0;
    for (const [index, request] of requests.entries()) {
      const reader = await readerOf(request.type);
      if (!reader) continue;
      const progress = (fraction: number): void =>
        context.progress((reached = Math.max(reached, (index + fraction) / requests.length)));
      const data = { project, reader, readerOf, progress };
      tables.set(request.type.name, await OutgoingRows.open(data, request));
    }
    await rejectOrphans(project, tables, () => context.progress(reached));

    const result = await work(tables);
    for (const { type, reader } of tables.values()) {
      if ((await readerOf(type))?.layer.stamp === reader.layer.stamp) continue;
      throw new InputError(`The source of ${type.name} changed while it was read. Try again.`);
    }
    return result;
  });
}

export function rejectedIn(tables: OutgoingTables): number {
  return [...tables.values()].reduce((sum, { rejections }) => sum + rejections.count, 0);
}

/** What there is to say about the sources, and about rejected rows with this severity. */
export function findingsOf(tables: OutgoingTables, severity: Severity): Diagnostic[] {
  return [...tables.values()].flatMap(({ type, diagnostics, rejections }) => [
    ...diagnostics,
    ...rejections.diagnostics(type.name, severity),
  ]);
}

/** A row that points to a rejected row would point to nothing, so it goes too. */
async function rejectOrphans(
  project: Project,
  tables: OutgoingTables,
  tick: () => void,
): Promise<void> {
  const relations = [...tables.values()].flatMap((from) =>
    from.type.properties.flatMap((property) => {
      const type = property.references && findType(project, property.references.featureType);
      const holders = type ? (type.source ? [type] : subtypesOf(project, type)) : [];
      return holders.flatMap(({ name }) => {
        const to = tables.get(name);
        return to ? { from, property, to, followed: 0 } : [];
      });
    }),
  );
  for (;;) {
    const open = relations.find(({ to, followed }) => to.rejections.count > followed);
    if (!open) return;
    open.followed = open.to.rejections.count;
    await rejectPointers(open.from, open.property, open.to, tick);
  }
}

async function rejectPointers(
  from: OutgoingRows,
  property: ResolvedProperty,
  to: OutgoingRows,
  onProgress: () => void,
): Promise<void> {
  const key = to.reader.steps.get(property.references!.property)?.property;
  if (!key) return;
  const lost = new KeySet(key.type);
  const rows = to.rejections.rows();
  for await (const batch of to.reader.read({ properties: [key.name], rows, onProgress })) {
    const { column } = batch.properties.get(key.name)!;
    for (let index = 0; index < batch.length; index++) lost.add(valueAt(column, index));
  }
  const reason = `points to a row of ${to.type.name} that does not fit`;
  for await (const batch of from.reader.read({ properties: [property.name], onProgress })) {
    const { column } = batch.properties.get(property.name)!;
    for (let index = 0; index < batch.length; index++) {
      const row = batch.rows[index]!;
      const items = [designedValueAt(property, column, index)].flat();
      if (from.rejections.has(row) || !items.some((item) => lost.has(item))) continue;
      from.rejections.add(row, property, reason);
    }
  }
}
