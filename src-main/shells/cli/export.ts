import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { fileSafe, outputsOf } from '../../../src-core/targets/outputs';
import { findTarget, settingsFor, TARGETS } from '../../../src-core/formats/registry';
import type { ExportPlan, Target } from '../../../src-core/targets/target';
import type { FileExportResult } from '../../../src-core/api/jobs';
import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { ExportSettings, Project } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import { isLoss } from '../../../src-core/data/losses';
import { writerOf } from '../../formats/registry';
import { errorCodeOf, plainFileError } from '../../system/file-errors';
import { ensureFolder } from '../../system/paths';
import { scratchRoot } from '../../system/scratch';
import { exportFiles } from '../../jobs/export-files';
import { Refusal } from './exit';
import { addSettingFlags, withSettingFlags } from './export-settings';
import { loadInput, printDiagnostics, refusalFor, type Input } from './input';
import { filesOfInput, outputFile, protectInput, statOf, writeResult } from './output';
import { addSourceOptions, type SourceOptions } from './source-options';
import { formatTable, printNote, withProgress } from './terminal';

interface ExportOptions extends SourceOptions, ExportSettings {
  to: string;
  output?: string;
  type?: string;
  withData?: boolean;
  rejects?: boolean;
  strict?: boolean;
}

/** One format, planned and found fit to write. */
interface Planned {
  input: Input;
  options: ExportOptions;
  target: Target;
  typeName?: string;
  plan: ExportPlan;
}

const ALL = 'all';

export function addExportCommand(program: Command): void {
  const formats = formatTable(TARGETS.map(({ id, description }) => [`  ${id}`, description]));
  const command = program
    .command('export')
    .description('write a design, and its data if you ask, in another format')
    .argument('<input>', 'a project file, or anything that import takes')
    .requiredOption('--to <format>', 'one of the formats below, several with commas, or "all"')
    .option('-o, --output <path>', 'write to this file, or folder for several formats')
    .option('--type <name>', 'only this feature type, and those it needs')
    .option('--with-data', 'write the rows too, as the design reads them')
    .option('--rejects', 'put rows that do not fit in a CSV file, instead of stopping')
    .option('--strict', 'write nothing if the format would lose anything')
    .addHelpText('after', `\nFormats:\n${formats.join('\n')}`);
  addSettingFlags(command);
  addSourceOptions(command).action(runExport);
}

async function runExport(path: string, options: ExportOptions): Promise<void> {
  const named = options.to === ALL ? undefined : targetsNamed(options.to.split(','));
  const only = named?.length === 1 ? named[0] : undefined;
  const output = outputFile(options.output);
  requireUsage(options, named, output);
  if (only && !(await isFileOrNew(output))) await requireText(only, output);

  const input = await loadInput(path, options);
  // A File Geodatabase is a folder, whose files are guarded one by one.
  if (only && only.id !== 'filegdb') await protectInput(output, input);
  printDiagnostics(input.diagnostics, input.file);
  if (hasErrors(input.diagnostics)) throw refusalFor(input.diagnostics, path);
  if (options.strict && !input.file) refuseLosses(input.diagnostics.filter(isLoss));
  requireType(input.project, options.type, path);

  if (!only) return exportToFolder(input, options, named, output!);
  const planned = planExport(input, options, only, options.type);
  if (await isFileOrNew(output)) reportWritten(planned, await writeFiles(planned, output!));
  else await writeStream(planned, output);
}

function targetsNamed(ids: string[]): Target[] {
  return [...new Set(ids.map((id) => id.trim()))].map((id) => {
    const target = findTarget(id);
    if (target) return target;
    const known = TARGETS.map((one) => one.id).join(', ');
    throw new InputError(`There is no format "${id}". Choose from ${known}.`);
  });
}

function requireUsage(options: ExportOptions, named?: Target[], output?: string): void {
  if (output === undefined && named?.length !== 1) {
    throw new InputError('Several formats go into a folder. Name it with -o.');
  }
  if (options.withData && named && !named.some(({ takesData }) => takesData)) {
    const able = TARGETS.filter(({ takesData }) => takesData).map(({ id }) => id);
    throw new InputError(
      `--with-data works with ${able.join(', ')}. To load a database, use ftstudio publish.`,
    );
  }
  if (options.rejects && (!options.withData || output === undefined)) {
    throw new InputError('--rejects needs --with-data, and -o for the file to go beside.');
  }
  if (options.rejects && options.strict) {
    throw new InputError('--strict allows no loss, and --rejects leaves rows out. Choose one.');
  }
}

/** False for stdout, a pipe or a device. A folder is left for others to refuse. */
async function isFileOrNew(output: string | undefined): Promise<boolean> {
  if (output === undefined) return false;
  const stats = await statOf(output);
  return !stats || stats.isFile() || stats.isDirectory();
}

async function requireText({ id, label, extension }: Target, output?: string): Promise<void> {
  const writer = await writerOf(id);
  if (!writer || writer.isText) return;
  throw new InputError(
    `${label} is not text and cannot go to ${output ?? 'stdout'}. Name a file, as in -o out.${extension}.`,
  );
}

function requireType(project: Project, typeName: string | undefined, path: string): void {
  const names = project.featureTypes.map(({ name }) => name);
  if (typeName === undefined || names.includes(typeName)) return;
  throw new InputError(
    `${path} has no feature type "${typeName}". It has ${names.join(', ') || 'none'}.`,
  );
}

/** Prints the losses before anything is written. */
function planExport(
  loaded: Input,
  options: ExportOptions,
  target: Target,
  typeName?: string,
): Planned {
  // The project file itself does not take on the flags of one run.
  const project = target.id === 'json' ? loaded.project : withSettingFlags(loaded.project, options);
  const plan = target.plan(project, { typeName, settings: settingsFor(project, target) });
  if (target.caveat) printNote(`note: ${target.caveat}`);
  printDiagnostics(plan.diagnostics, loaded.file);
  if (hasErrors(plan.diagnostics)) throw new Refusal(`${target.label} cannot hold this design.`);
  if (options.strict) refuseLosses(plan.diagnostics);
  return { input: { ...loaded, project }, options, target, typeName, plan };
}

function refuseLosses(diagnostics: Diagnostic[]): void {
  const { length } = diagnostics.filter(({ severity }) => severity === 'warning');
  if (length === 0) return;
  throw new Refusal(
    `Nothing was written: --strict allows no loss, and found ${counted(length, 'loss', 'losses')}.`,
  );
}

/** A format that is refused does not hold up the others, except under --strict. */
async function exportToFolder(
  input: Input,
  options: ExportOptions,
  named: Target[] | undefined,
  folder: string,
): Promise<void> {
  const { project } = input;
  const targets = named ?? (project.targets?.length ? targetsNamed(project.targets) : TARGETS);
  const refused = new Set<string>();
  const attempt = async (target: Target, work: () => unknown): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (options.strict || !(error instanceof Refusal || error instanceof InputError)) throw error;
      printNote(`${target.id}: ${error.message}`);
      refused.add(target.id);
    }
  };

  const ready = new Map<string, Planned>();
  for (const { target, typeName, fileName } of outputsOf(project, targets, options.type)) {
    await attempt(target, () => ready.set(fileName, planExport(input, options, target, typeName)));
  }
  try {
    ensureFolder(folder);
  } catch (error) {
    if (errorCodeOf(error) !== 'EEXIST') throw plainFileError(error, 'write', folder);
    throw new InputError(`${folder} is a file. For several formats, give -o a folder.`);
  }
  for (const [fileName, planned] of ready) {
    await attempt(planned.target, async () =>
      reportWritten(planned, await writeFiles(planned, join(folder, fileName))),
    );
  }
  if (refused.size > 0) throw new Refusal(`Not written: ${[...refused].join(', ')}.`);
}

async function writeFiles(planned: Planned, path: string): Promise<FileExportResult> {
  const { input, options, target, typeName, plan } = planned;
  const job = {
    project: input.project,
    baseDir: input.baseDir,
    format: target.id,
    typeName,
    path,
    withData: options.withData ?? false,
    keepRejects: options.rejects ?? false,
    strict: options.strict,
    protect: filesOfInput(input),
  };
  const result = await withProgress('Writing', (context) => exportFiles(job, context));
  const printed = new Set([...input.diagnostics, ...plan.diagnostics].map((one) => one.message));
  const news = result.diagnostics.filter(({ message }) => !printed.has(message));
  printDiagnostics(news, input.file);
  if (!hasErrors(result.diagnostics)) return result;
  if (result.rejected === 0 || options.rejects) throw new Refusal('Nothing was written.');
  throw new Refusal(
    `Nothing was written: ${counted(result.rejected, 'row does', 'rows do')} not fit. ` +
      'Change the design, or add --rejects to set such rows aside.',
  );
}

function reportWritten({ options, target }: Planned, result: FileExportResult): void {
  const { files, rows, rejected, rejectsFile } = result;
  const amount = options.withData && target.takesData ? `${counted(rows, 'row')} to ` : '';
  printNote(`Wrote ${amount}${files.join(', ')}`);
  if (rejectsFile) printNote(`Set aside ${counted(rejected, 'row')} in ${rejectsFile}`);
}

/** To stdout or a device. Rows go through a file first, so that a failure prints nothing. */
async function writeStream(planned: Planned, device: string | undefined): Promise<void> {
  const { input, target, plan } = planned;
  if (!(await writerOf(target.id))) {
    if (plan.attachments?.().length) printNote('Give -o to get the files that belong beside this.');
    return writeResult(plan.write(), device);
  }
  await mkdir(scratchRoot(), { recursive: true, mode: 0o700 });
  const folder = await mkdtemp(join(scratchRoot(), 'export-'));
  const path = join(folder, `${fileSafe(input.project.name)}.${target.extension}`);
  const [first, ...others] = (await writeFiles(planned, path)).files.filter((file) =>
    file.endsWith(`.${target.extension}`),
  );
  if (first === undefined || others.length > 0) {
    throw new InputError(`${target.label} has a file for each type. Give --type, or -o.`);
  }
  const sink = device === undefined ? process.stdout : createWriteStream(device);
  await pipeline(createReadStream(first), sink).catch((error: unknown) => {
    if (errorCodeOf(error) !== 'EPIPE') throw plainFileError(error, 'write', device ?? 'stdout');
  });
}
