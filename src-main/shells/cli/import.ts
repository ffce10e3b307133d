import { Option, type Command } from 'commander';
import {
  NAME_STYLES,
  restyleNames,
  type NameStyle,
} from '../../../src-core/editing/edits/bulk-rename';
import { InputError } from '../../../src-core/util/input-error';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { counted } from '../../../src-core/util/text';
import { Refusal } from './exit';
import { importOnto } from './import-onto';
import { importSources, printDiagnostics, projectNameOf } from './input';
import { addSourceOptions, type SourceOptions } from './source-options';
import { folderOf, outputFile, protectInput, statOf, writeResult } from './output';
import { printNote, withProgress } from './terminal';
import { tighten } from './tighten';

interface ImportOptions extends SourceOptions {
  output?: string;
  force?: boolean;
  tighten?: boolean;
  names?: NameStyle;
  onto?: string;
  type?: string;
  match?: boolean;
}

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('infer a project that every row of the data fits')
    .argument('<source...>', 'data files, zips, folders, schemas or styles')
    .option('-o, --output <project>', 'write the project to this file instead of stdout')
    .option('--tighten', 'accept every suggestion that the data supports')
    .addOption(
      new Option('--names <style>', 'respell the names of types and properties').choices(
        NAME_STYLES,
      ),
    )
    .option(
      '--onto <project>',
      'apply newer data, a newer schema, an SLD or QML style, or an edited dictionary to this project',
    )
    .option('--type <name>', 'with --onto, the feature type that gets the data or style')
    .option('--match', 'with --onto, map the fields onto the type and leave its definition alone')
    .option('--force', 'replace the file if it exists');
  addSourceOptions(command).action(runImport);
}

async function runImport(paths: string[], options: ImportOptions): Promise<void> {
  const fresh = options.tighten ? '--tighten' : options.names && '--names';
  if (options.onto !== undefined && fresh)
    throw new InputError(`${fresh} works on a fresh import. Leave it out with --onto.`);
  if (options.onto !== undefined) return importOnto(paths, options.onto, options);
  if (options.match) throw new InputError('--match needs --onto, with the project to map onto.');
  if (options.type !== undefined)
    throw new InputError('--type needs --onto. To choose a layer of a source, use --layer.');
  const output = outputFile(options.output);
  const input = output
    ? await importSources(paths, options, folderOf(output), projectNameOf(output))
    : await importSources(paths, options, process.cwd());
  printDiagnostics(input.diagnostics);

  await protectInput(output, input);
  if (output && !options.force && (await statOf(output))?.size) {
    throw new Refusal(`${output} exists already. Add --force to replace it.`);
  }
  const named = options.names ? restyleNames(input.project, options.names) : undefined;
  for (const { from, to, note } of named?.renamings ?? []) {
    if (note) printNote(`warning: ${from} became ${to}, because ${note}.`);
  }
  const imported = named?.project ?? input.project;
  const { project, accepted } = options.tighten
    ? await withProgress('Tightening', (context) => tighten(imported, input.baseDir, context))
    : { project: imported, accepted: [] };
  for (const { featureType, property, label, evidence } of accepted) {
    printNote(`${featureType}.${property}: ${label}. ${evidence}`);
  }
  await writeResult(serializeProject(project), output);
  if (output) {
    printNote(
      `Wrote ${output} with ${counted(input.project.featureTypes.length, 'feature type')}.`,
    );
  }
}
