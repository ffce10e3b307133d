import type { Command } from 'commander';
import type { RowCheck, Violation } from '../../../src-core/data/profile/report';
import { applyChanges } from '../../../src-core/model/change';
import { unlistedCrsCodes } from '../../../src-core/editing/checks/crs-codes';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { child } from '../../../src-core/model/pointer';
import type { Project } from '../../../src-core/model/project';
import { findType, resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { counted } from '../../../src-core/util/text';
import { findCrs } from '../../crs/catalog';
import { checkRows } from '../../jobs/check-rows';
import { guardOf } from '../../sources/protection';
import { EXIT, Refusal } from './exit';
import { loadProject, printDiagnostics, type Input } from './input';
import {
  addSourceOptions,
  givenSourceOptions,
  sourceAt,
  type SourceOptions,
} from './source-options';
import { writeResult } from './output';
import { printable, withProgress } from './terminal';
import { mappingOf } from '../../../src-core/model/mapped-paths';

interface CheckOptions extends SourceOptions {
  type?: string;
  data?: string;
  json?: boolean;
  report?: string;
}

const ROWS_IN_TEXT = 5;
const UNREADABLE_SOURCE = 'unreadable-source';

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('check the design, then the rows of its sources')
    .argument('<project>', 'a project file')
    .option('--type <name>', 'check only the rows of this feature type')
    .option('--data <source>', "check this data instead of the type's own source")
    .option('--json', 'print the findings as JSON')
    .option('--report <file>', 'also write a report: .html, .gpkg, or .xml for JUnit');
  addSourceOptions(command).action(runCheck);
}

async function runCheck(path: string, options: CheckOptions): Promise<void> {
  const reports = options.report === undefined ? undefined : await import('../../jobs/report');
  // A wrong name is refused before the work, not after it.
  reports?.reportFormatOf(options.report!);
  const input = await loadProject(path).catch(async (error: unknown) => {
    if (options.json && error instanceof Refusal) await printJson(error.diagnostics, []);
    throw error;
  });
  const types = chooseTypes(input.project, options);
  const project = withSourceOptions(input.project, types, options);

  const unlisted = unlistedCrsCodes(types, (code) => !findCrs(code));
  const ofDesign = [...input.diagnostics, ...unlisted];
  const diagnostics = [...ofDesign];
  const violations: Violation[] = [];
  const lines: string[] = [];
  for (const type of types) {
    const result = await checkType({ ...input, project }, type);
    const errors = result.violations.filter(({ severity }) => severity === 'error');
    const warnings = result.violations.filter(({ severity }) => severity === 'warning');
    violations.push(...errors);
    diagnostics.push(...result.diagnostics, ...warnings.map(asDiagnostic));
    if (result.rowCount !== undefined) lines.push(...describe(type, result.rowCount, errors));
  }

  printDiagnostics(diagnostics, input.file);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0) lines.push(`${path} has ${counted(errors.length, 'error')}.`);
  else if (lines.length === 0) lines.push(`${path} has no errors. There were no rows to check.`);
  if (options.json) await printJson(diagnostics, violations);
  else await writeResult(`${printable(lines.join('\n'))}\n`);

  if (reports) {
    const { baseDir } = input;
    const typeNames = types.map(({ name }) => name);
    // With --data, the type's own source is not among those of `project`.
    (await guardOf(input.project, baseDir, []))(options.report!);
    const request = {
      project,
      baseDir,
      typeNames,
      diagnostics: ofDesign,
      path: options.report!,
      protect: [path],
    };
    await withProgress('Writing the report', (context) => reports.checkReport(request, context));
  }

  if (errors.some(({ code }) => code === UNREADABLE_SOURCE)) process.exitCode = EXIT.badInput;
  else if (errors.length + violations.length > 0) process.exitCode = EXIT.problems;
}

function chooseTypes(project: Project, { type: name, data, layer }: CheckOptions): ResolvedType[] {
  const all = resolveTypes(project);
  const names = all.map((type) => type.name).join(', ');
  if (name !== undefined) {
    const type = findType(project, name);
    if (!type)
      throw new InputError(`There is no feature type "${name}". The project has: ${names}.`);
    return [type];
  }
  const concrete = all.filter((type) => !type.abstract);
  if (data === undefined && layer === undefined) return all;
  if (concrete.length === 1) return concrete;
  throw new InputError(`Add --type to say which feature type the data is for: ${names}.`);
}

/** Other data is read by its own encoding and CRS, not by those set for the type's source. */
function withSourceOptions(
  project: Project,
  types: ResolvedType[],
  options: CheckOptions,
): Project {
  const changes = types.flatMap((type) => {
    const base =
      options.data === undefined
        ? type.source
        : { ...sourceAt(options.data), ...mappingOf(type.source) };
    if (!base) return [];
    return { path: child(type.path, 'source'), value: { ...base, ...givenSourceOptions(options) } };
  });
  return applyChanges(project, changes);
}

/** There is no row count for a type without rows to read. */
async function checkType(
  { project, baseDir }: Input,
  { name, path }: ResolvedType,
): Promise<Omit<RowCheck, 'rowCount'> & { rowCount?: number }> {
  if (!findType(project, name)?.source) return { violations: [], diagnostics: [] };
  try {
    return await withProgress(`Checking ${printable(name)}`, (context) =>
      checkRows({ project, baseDir, typeName: name }, context),
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { message } = error;
    return {
      violations: [],
      diagnostics: [
        { code: UNREADABLE_SOURCE, severity: 'error', message, path: child(path, 'source') },
      ],
    };
  }
}

function describe({ name }: ResolvedType, rowCount: number, violations: Violation[]): string[] {
  const rows = counted(rowCount, 'row');
  if (violations.length === 0) return [`${name}: ${rows} checked, all fit.`];
  return [
    `${name}: ${rows} checked, ${counted(violations.length, 'rule')} broken.`,
    ...violations.map((violation) => `  ${withRows(violation)}`),
  ];
}

function withRows({ message, rows }: Violation): string {
  const first = rows.slice(0, ROWS_IN_TEXT).join(', ');
  return `${message} (${rows.length === 1 ? 'row' : 'rows'} ${first}${rows.length > ROWS_IN_TEXT ? ', …' : ''})`;
}

function asDiagnostic(violation: Violation): Diagnostic {
  const { rule, name, severity, featureType, path } = violation;
  const ofShapes = rule === 'valid' ? 'invalid-shapes' : 'duplicate-shapes';
  const code = name === undefined ? ofShapes : 'rule-broken';
  return { code, severity, message: `${featureType}: ${withRows(violation)}`, path };
}

function printJson(diagnostics: readonly Diagnostic[], violations: Violation[]): Promise<void> {
  return writeResult(`${JSON.stringify({ diagnostics, violations }, null, 2)}\n`);
}
