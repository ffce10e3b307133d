import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { findTarget, settingsFor } from '../../src-core/formats/registry';
import type { Attachment } from '../../src-core/targets/target';
import type { FileExport, FileExportResult, JobHandler } from '../../src-core/api/jobs';
import { hasErrors, type Diagnostic } from '../../src-core/model/diagnostic';
import { isLoss } from '../../src-core/data/losses';
import { counted } from '../../src-core/util/text';
import { InputError } from '../../src-core/util/input-error';
import { child } from '../../src-core/model/pointer';
import { rebaseSources } from '../../src-core/model/sources';
import { findingsOf, rejectedIn, withOutgoingTables } from '../sources/outgoing-tables';
import type { RowRequest } from '../pipeline/export/outgoing-rows';
import { guardOf, identityOf } from '../sources/protection';
import { writerOf } from '../formats/registry';
import { writeRejects } from '../pipeline/export/rejects-file';
import { Staging } from '../pipeline/export/staging';
import type { FileWriter, WriteJob } from '../pipeline/export/writer';
import { plainFileError } from '../system/file-errors';

/** The share of the time that checking the rows takes, roughly. */
const CHECKING = 0.25;

const textWriter: FileWriter = {
  write: ({ staging, plan }) => staging.create().write(plan.write()),
};

export const exportFiles: JobHandler<'exportFiles'> = async (input, context) => {
  const target = findTarget(input.format);
  if (!target) throw new InputError(`There is no format "${input.format}".`);
  const { project, baseDir } = input;
  const path = resolve(input.path);
  const request = { typeName: input.typeName, settings: settingsFor(project, target) };
  const planned = target.id === 'json' ? rebaseSources(project, baseDir, dirname(path)) : project;
  const plan = target.plan(planned, request);
  const diagnostics = [...plan.diagnostics];
  const result: FileExportResult = { files: [], rows: 0, rejected: 0, diagnostics };
  if (hasErrors(diagnostics)) return result;

  const writer = (await writerOf(target.id)) ?? textWriter;
  const requests = input.withData ? (writer.rowsFor?.(plan) ?? []) : [];
  diagnostics.push(...requests.flatMap(withoutSource));
  const guard = await guardOf(project, baseDir, input.protect);
  let opened: Staging | undefined;
  try {
    const staging = (opened = await Staging.open(path, guard));
    const checking = { progress: (fraction: number) => context.progress(CHECKING * fraction) };
    await withOutgoingTables(input, requests, checking, async (outgoingTables) => {
      result.rejected = rejectedIn(outgoingTables);
      const findings = findingsOf(outgoingTables, input.keepRejects ? 'warning' : 'error');
      diagnostics.push(...findings, ...(input.strict ? refusalOfLosses(findings) : []));
      if (hasErrors(diagnostics)) return;
      const progress = (fraction: number): void =>
        context.progress(CHECKING + (1 - CHECKING) * fraction);
      const report = (found: Diagnostic): void => {
        const isFatal = input.strict && found.severity === 'warning';
        diagnostics.push(isFatal ? { ...found, severity: 'error' } : found);
      };
      const job = { project, baseDir, request, plan, staging, outgoingTables, progress, report };
      await writer.write(job);
      for (const attachment of plan.attachments?.() ?? []) await attach(attachment, job);
      if (requests.length > 0) result.rejectsFile = await setAside(input, job);
      for (const { count } of outgoingTables.values()) result.rows += count;
    });
    if (hasErrors(diagnostics)) return { ...result, rows: 0, rejectsFile: undefined };
    // The last moment at which Cancel can still leave everything as it was.
    context.progress(1);
    const files = (await staging.commit()).filter((file) => file !== result.rejectsFile);
    // An output that is a folder counts as one file.
    const main = join(staging.folder, staging.name);
    result.files = [...new Set(files.map((file) => (dirname(file) === main ? main : file)))];
    return result;
  } catch (error) {
    throw plainFileError(error, 'write', path);
  } finally {
    await opened?.discard();
  }
};

function refusalOfLosses(findings: Diagnostic[]): Diagnostic[] {
  const { length } = findings.filter(isLoss);
  const message = `--strict allows no loss, and reading the rows found ${counted(length, 'loss', 'losses')}.`;
  return length > 0 ? [{ code: 'strict-loss', severity: 'error', message, path: '' }] : [];
}

function withoutSource({ type }: RowRequest): Diagnostic[] {
  if (type.source) return [];
  const message = `${type.name} has no source, so it is written without rows.`;
  return [{ code: 'no-source', severity: 'info', message, path: child(type.path, 'name') }];
}

async function attach({ name, content }: Attachment, job: WriteJob): Promise<void> {
  const { staging } = job;
  if (typeof content === 'string' || content instanceof Uint8Array) {
    const file = staging.create(name);
    file.write(content);
    return file.close();
  }
  if ('sprite' in content) {
    const { spriteFiles } = await import('../services/sprite');
    for (const file of await spriteFiles(name, content.sprite, job.baseDir, job.report))
      await attach(file, job);
    return;
  }
  const origin = resolve(job.baseDir, content.copyOf);
  const identity = identityOf(origin);
  if (identity === undefined) {
    const message = `${origin} does not exist, so the output lacks ${name}. Correct its path.`;
    return job.report({ code: 'missing-attachment', severity: 'warning', message, path: '' });
  }
  if (identity === identityOf(join(staging.folder, name))) return;
  const bytes = await readFile(origin).catch((error: unknown) => {
    throw plainFileError(error, 'read', origin);
  });
  await attach({ name, content: bytes }, job);
}

/** Returns the path of the rejects file, if there is one. */
async function setAside(input: FileExport, job: WriteJob): Promise<string | undefined> {
  const { staging, outgoingTables } = job;
  const name = `${staging.name}.rejects.csv`;
  const prjName = `${staging.name}.rejects.prj`;
  if (input.keepRejects) staging.removeStale(prjName);
  if (rejectedIn(outgoingTables) === 0) {
    if (input.keepRejects) staging.removeStale(name);
    return undefined;
  }
  const prj = await writeRejects(staging.create(name), outgoingTables, () => job.progress(1));
  if (prj !== undefined) await attach({ name: prjName, content: prj }, job);
  return join(staging.folder, name);
}
