import { resolve } from 'node:path';
import { withNewerDefinition } from '../../../src-core/importing/newer-definition';
import type { DesignReport, LayerReport } from '../../../src-core/data/profile/report';
import { DICTIONARY } from '../../../src-core/formats/dictionary/sheets';
import { checkDesign } from '../../../src-core/editing/checks';
import { hasErrors } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { applyDictionary } from '../../../src-core/formats/dictionary/apply';
import type { Project } from '../../../src-core/model/project';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { rebaseSources } from '../../../src-core/model/sources';
import { counted } from '../../../src-core/util/text';
import { Refusal } from './exit';
import { withDeliveries } from './import-delivery';
import { withMatches } from './import-match';
import { withStyles } from './import-style';
import { loadProject, printDiagnostics, scanSources, type Input } from './input';
import { folderOf, outputFile, protectInput, statOf, writeResult } from './output';
import type { SourceOptions } from './source-options';
import { printNote } from './terminal';

interface OntoOptions extends SourceOptions {
  type?: string;
  match?: boolean;
  output?: string;
  force?: boolean;
}

/** Applies data, a newer schema, styles or a dictionary. Without -o the project file itself is changed. */
export async function importOnto(
  paths: string[],
  onto: string,
  options: OntoOptions,
): Promise<void> {
  const input = await loadProject(onto);
  const { layers, designs, diagnostics } = await scanSources(paths, options);
  // A delivery may be read again with other settings, so its own findings come later.
  const ofLayers = new Set(layers.flatMap((layer) => layer.diagnostics));
  printDiagnostics(diagnostics.filter((one) => one.severity === 'error' || !ofLayers.has(one)));
  if (hasErrors(diagnostics))
    throw new InputError('Not every file could be read, so nothing was written.');
  const result = await applied(input, layers, designs, options);
  let { project } = result;
  const faults = checkDesign(project).filter(({ severity }) => severity === 'error');
  if (faults.length > 0 && !hasErrors(checkDesign(input.project))) {
    printDiagnostics(faults);
    throw new Refusal('These changes would break the project, so nothing was written.');
  }

  const output = options.output === undefined ? onto : outputFile(options.output);
  if (output && resolve(output) !== resolve(onto)) {
    await protectInput(output, { ...input, file: undefined, designFiles: paths });
    await protectInput(output, { ...input, project });
    if (!options.force && (await statOf(output))?.size)
      throw new Refusal(`${output} exists already. Add --force to replace it.`);
    project = rebaseSources(project, input.baseDir, folderOf(output));
  }
  await writeResult(serializeProject(project), output);
  if (output) printNote(`${result.done} in ${output}.`);
}

async function applied(
  input: Input,
  layers: LayerReport[],
  designs: DesignReport[],
  options: OntoOptions,
): Promise<{ project: Project; done: string }> {
  if (designs.length === 0 && layers.length > 0)
    return (options.match ? withMatches : withDeliveries)(input, layers, options.type);
  if (options.match)
    throw new InputError('--match maps the fields of data. Give it only a data source.');
  if (layers.length === 0) {
    if (designs.some(({ format }) => format === DICTIONARY))
      return withDictionary(input.project, designs, options);
    if (designs.some(({ project }) => project.featureTypes.some(({ style }) => style)))
      return withStyles(input, designs, options);
  }
  if (layers.length > 0 || designs.length !== 1) {
    throw new InputError(
      '--onto takes one of these at a time: newer data, a newer schema, SLD or QML styles, or a data dictionary.',
    );
  }
  if (options.type !== undefined)
    throw new InputError('A newer schema is applied whole, without --type.');
  const { project, notes } = withNewerDefinition(input.project, designs[0]!, input.baseDir);
  for (const note of notes) printNote(note);
  return { project, done: `Took over the schema, with ${counted(notes.length, 'change')},` };
}

function withDictionary(
  original: Project,
  designs: DesignReport[],
  options: OntoOptions,
): { project: Project; done: string } {
  if (designs.length > 1 || (options.type ?? options.layer) !== undefined) {
    throw new InputError('A dictionary is applied whole and by itself, without --type or --layer.');
  }
  const { project, changes } = applyDictionary(original, designs[0]!);
  for (const change of changes) printNote(change);
  return { project, done: `Made ${counted(changes.length, 'change')}` };
}
