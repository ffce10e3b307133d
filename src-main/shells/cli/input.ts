import { basename, dirname, parse, resolve } from 'node:path';
import { addLayers } from '../../../src-core/data/infer';
import type { DesignReport } from '../../../src-core/data/profile/report';
import type { ScanResult } from '../../../src-core/api/jobs';
import { checkDesign } from '../../../src-core/editing/checks';
import { badCrs } from '../../../src-core/editing/checks/values';
import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { addDesign, geometriesWithoutCrs } from '../../../src-core/editing/edits/merge';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { locateAll } from '../../../src-core/model/file/locate';
import { parseProject } from '../../../src-core/model/file/parse';
import type { Project, Source } from '../../../src-core/model/project';
import { parseAddress } from '../../../src-core/model/address';
import { counted } from '../../../src-core/util/text';
import { formatOf } from '../../sources/open';
import { readTextFile } from '../../system/text-file';
import { Refusal } from './exit';
import { scanInTwoThreads } from './second-thread';
import { flagOf, givenSourceOptions, sourceAt, type SourceOptions } from './source-options';
import { isProjectFile } from '../../sources/project-file';
import { printNote, withProgress } from './terminal';

export interface ProjectText {
  /** As the user typed it. */
  path: string;
  text: string;
}

/** A project that was read from its file or inferred from data. */
export interface Input {
  project: Project;
  /** The folder that relative source paths start from. */
  baseDir: string;
  /** What reading and the design checks found. Not printed yet. */
  diagnostics: Diagnostic[];
  /** Absent for an inferred project. */
  file?: ProjectText;
  /** The schemas that an inferred project was read from. */
  designFiles?: string[];
}

/** Profiles every row. The result's diagnostics include those of its layers. */
export async function scanSources(
  paths: string[],
  options: SourceOptions,
  sampleRows = 0,
  dataOnly = false,
): Promise<ScanResult> {
  const sources = paths.map((path) => ({ ...sourceAt(path), ...givenSourceOptions(options) }));
  const { layers, designs, diagnostics } = await withProgress('Reading', (context) =>
    scanInTwoThreads({ sources, sampleRows, dataOnly }, context),
  );
  if (layers.length + designs.length === 0) {
    const causes = diagnostics.map(({ message }) => message).join('\n');
    const names = sources.map(({ url, connection }, index) => url ?? connection ?? paths[index]);
    throw new InputError(causes || `${names.join(', ')} holds no layers.`);
  }
  return {
    layers,
    designs,
    diagnostics: [...diagnostics, ...[...layers, ...designs].flatMap((one) => one.diagnostics)],
  };
}

/** Makes a project from data and schemas. Every source must be readable. */
export async function importSources(
  paths: string[],
  options: SourceOptions,
  baseDir: string,
  name = nameAfter(sourceAt(paths[0] ?? '')),
): Promise<Input> {
  const { layers, designs, diagnostics } = await scanSources(paths, options);
  if (hasErrors(diagnostics)) {
    printDiagnostics(diagnostics);
    throw new InputError('Not all of the data could be read, so nothing was written.');
  }
  const added = addLayers(emptyProject(name), layers, baseDir);
  diagnostics.push(...added.diagnostics);
  let { project } = added;
  for (const design of designs) {
    const crs = options.crs && crsCodeOf(options.crs);
    const typeNames = options.layer === undefined ? undefined : [options.layer];
    const alone = addDesign(emptyProject(name), design, { typeNames, crs }).project;
    if (geometriesWithoutCrs(alone).length > 0) diagnostics.push(askForCrs(design));
    project = addDesign(project, design, { typeNames, crs, baseDir }).project;
  }
  return {
    project,
    baseDir,
    diagnostics,
    designFiles: designs.flatMap(({ source }) => source.path ?? []),
  };
}

function nameAfter({ path, url, connection }: Source): string {
  if (connection !== undefined) return parseAddress(connection)?.path || 'project';
  return parse(path ?? new URL(url!).pathname).name || 'project';
}

/** A code as a project writes it; "28992" and "epsg:28992" both mean EPSG:28992. */
export function crsCodeOf(typed: string): string {
  const [fault] = badCrs(typed, '');
  const mended = fault?.fixes?.[0]?.changes[0]?.value;
  if (!fault || typeof mended === 'string') return (mended as string | undefined) ?? typed;
  throw new InputError(fault.message);
}

function askForCrs({ source }: DesignReport): Diagnostic {
  const message =
    `${basename(source.path ?? source.url ?? '')} does not say which CRS its geometries are in. ` +
    'Give it with --crs, as in --crs EPSG:4326.';
  return { code: 'unknown-crs', severity: 'warning', message, path: '' };
}

/** Reads a project file and checks its design. */
export async function loadProject(path: string): Promise<Input> {
  if (formatOf(path) && !(await isProjectFile(path))) {
    throw new InputError(
      `${path} is data, and a project is needed here. Make one with ftstudio import.`,
    );
  }
  const file = { path, text: await readTextFile(path) };
  const { project, diagnostics, syntaxError } = parseProject(file.text);
  if (syntaxError || diagnostics[0]?.code === 'newer-version') {
    throw new InputError(`${path}: ${diagnostics[0]?.message}`);
  }
  if (!project) {
    printDiagnostics(diagnostics, file);
    throw refusalFor(diagnostics, path);
  }
  return {
    project,
    baseDir: dirname(resolve(path)),
    diagnostics: [...diagnostics, ...checkDesign(project)],
    file,
  };
}

/** A project file, or anything importable. */
export async function loadInput(path: string, options: SourceOptions): Promise<Input> {
  const isProject = sourceAt(path).path !== undefined && (await isProjectFile(path));
  if (!isProject) return importSources([path], options, process.cwd());
  const [given] = Object.keys(givenSourceOptions(options));
  if (given) {
    throw new InputError(
      `${flagOf(given)} applies to data, and ${path} is a project. Set "${given}" in the type's source.`,
    );
  }
  return loadProject(path);
}

/** The name that a project takes from its file. */
export function projectNameOf(path: string): string | undefined {
  return basename(path).replace(/(\.ftype)?\.json$/i, '') || undefined;
}

/** One line each on stderr, led by file:line:column where there is a project file. */
export function printDiagnostics(diagnostics: readonly Diagnostic[], file?: ProjectText): void {
  const paths = diagnostics.map(({ path }) => path);
  const places = file ? locateAll(file.text, paths) : [];
  for (const [index, { severity, message, code }] of diagnostics.entries()) {
    const place = places[index];
    const prefix = file && place ? `${file.path}:${place.line}:${place.column}: ` : '';
    printNote(`${prefix}${severity}: ${message} [${code}]`);
  }
}

export function refusalFor(diagnostics: readonly Diagnostic[], path: string): Refusal {
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  return new Refusal(`${path} has ${counted(errors.length, 'error')}.`, diagnostics);
}
