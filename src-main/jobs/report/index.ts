// Writes the result of a check to a file. The findings come from the cache of the check before it.
import { basename, extname, resolve } from 'node:path';
import type { JobContext, JobHandler } from '../../../src-core/api/jobs';
import { REPORT_FORMATS, type ReportRequest } from '../../../src-core/api/report';
import { findViolations, type TypeData } from '../../../src-core/data/check';
import type { Violation } from '../../../src-core/data/profile/report';
import { examplesOf, type Examples } from '../../../src-core/formats/report/examples';
import { htmlReport } from '../../../src-core/formats/report/html';
import { junitReport } from '../../../src-core/formats/report/junit';
import {
  resultsOf,
  type CheckReport,
  type TypeReport,
} from '../../../src-core/formats/report/report';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { InputError } from '../../../src-core/util/input-error';
import { isGeographic } from '../../crs/transform';
import { Staging } from '../../pipeline/export/staging';
import { guardOf } from '../../sources/protection';
import { withTypeData } from '../../sources/type-data';
import { plainFileError } from '../../system/file-errors';

type Format = (typeof REPORT_FORMATS)[number]['extension'];
type AddType = (data: TypeData, report: TypeReport) => Promise<void>;

/** @lazy */
export function reportFormatOf(path: string): Format {
  const format = REPORT_FORMATS.find(
    ({ extension }) => extname(path).toLowerCase() === `.${extension}`,
  );
  if (format) return format.extension;
  const choices = REPORT_FORMATS.map(({ extension, label }) => `.${extension} (${label})`);
  throw new InputError(
    `The name of a report ends in ${choices.join(', or ')}, and ${path} does not.`,
  );
}

export const checkReport: JobHandler<'checkReport'> = async (request, context) => {
  const path = resolve(request.path);
  const write = WRITERS[reportFormatOf(path)];
  let staging: Staging | undefined;
  try {
    staging = await Staging.open(
      path,
      await guardOf(request.project, request.baseDir, request.protect),
    );
    await write(staging, (addType) => gather(request, context, addType));
    context.progress(1);
    await staging.commit();
  } catch (error) {
    throw plainFileError(error, 'write', path);
  } finally {
    await staging?.discard();
  }
};

const WRITERS: Record<
  Format,
  (staging: Staging, check: (addType?: AddType) => Promise<CheckReport>) => Promise<void>
> = {
  xml: async (staging, check) => staging.create().write(junitReport(await check())),

  async html(staging, check) {
    const examples = new Map<Violation, Examples>();
    const report = await check(async (data, { type, rules }) => {
      const isInDegrees = isGeographic(type.geometry?.geometry ?? {});
      for (const { violation } of rules)
        if (violation) examples.set(violation, await examplesOf(data, violation, isInDegrees));
    });
    staging.create().write(htmlReport(report, examples));
  },

  async gpkg(staging, check) {
    const { GeopackageReport } = await import('./geopackage');
    // SQLite would play the journal of the old file into the new one.
    for (const suffix of ['-wal', '-shm', '-journal']) staging.removeStale(staging.name + suffix);
    const file = new GeopackageReport(staging.pathFor());
    try {
      await file.finish(await check((data, report) => file.addType(data, report)));
    } finally {
      file.close();
    }
  },
};

async function gather(
  request: ReportRequest,
  context: JobContext,
  addType?: AddType,
): Promise<CheckReport> {
  const { project, baseDir, typeNames, diagnostics } = request;
  const chosen = resolveTypes(project).filter(
    ({ name, source }) => source && (typeNames?.includes(name) ?? true),
  );
  const types: TypeReport[] = [];
  for (const [at, type] of chosen.entries()) {
    const progress = (fraction: number): void => context.progress((at + fraction) / chosen.length);
    const report: TypeReport = { type, source: sourceName(type), diagnostics: [], rules: [] };
    types.push(report);
    const check = async (data: TypeData): Promise<void> => {
      const result = await findViolations(data);
      report.rowCount = result.rowCount;
      report.diagnostics.push(...result.diagnostics);
      report.rules = resultsOf(type, result, diagnostics);
      await addType?.(data, report);
    };
    await withTypeData(
      { project, baseDir, typeName: type.name },
      { progress },
      check,
      undefined,
    ).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      report.diagnostics.push({
        code: 'unreadable-source',
        severity: 'error',
        message: error.message,
        path: type.path,
      });
    });
  }
  const date = new Date().toLocaleDateString('sv');
  return { title: project.title ?? project.name, date, diagnostics, types };
}

/** The report goes to other people, so it names no folder, server or login. */
function sourceName({ source, name }: ResolvedType): string {
  return [source!.path && basename(source!.path), source!.layer].filter(Boolean).join(', ') || name;
}
