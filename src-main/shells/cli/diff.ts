import { Option, type Command } from 'commander';
import type { Comparison } from '../../../src-core/compare/comparison';
import { areSame } from '../../../src-core/compare';
import { DIALECTS } from '../../../src-core/sql/dialects/registry';
import { hasErrors } from '../../../src-core/model/diagnostic';
import type { Side } from '../../jobs/compare/sides';
import { EXIT, Refusal } from './exit';
import { loadProject, printDiagnostics, refusalFor } from './input';
import { isProjectFile } from '../../sources/project-file';
import { writeResult } from './output';
import {
  addSourceOptions,
  givenSourceOptions,
  sourceAt,
  type SourceOptions,
} from './source-options';
import { formatTable, printable, printNote, withProgress } from './terminal';

interface DiffOptions extends SourceOptions {
  to?: string;
  json?: boolean;
}

export function addDiffCommand(program: Command): void {
  const dialects = DIALECTS.map(({ id }) => id);
  const command = program
    .command('diff')
    .description('list the changes between two designs, or print the migration')
    .argument('<old>', 'a project, anything importable, or a database URL')
    .argument('<new>', 'the same')
    .addOption(new Option('--to <dialect>', 'print the migration in this SQL').choices(dialects))
    .option('--json', 'print the changes as JSON');
  addSourceOptions(command).action(runDiff);
}

async function runDiff(oldPath: string, newPath: string, options: DiffOptions): Promise<void> {
  const [older, newer] = [await sideAt(oldPath, options), await sideAt(newPath, options)];
  const { diff } = await import('../../jobs/compare/diff');
  const { comparison, migration } = await withProgress('Comparing', (context) =>
    diff(older, newer, options.to, context),
  );
  const diagnostics = [...comparison.diagnostics, ...(migration?.diagnostics ?? [])];
  const isRefused = migration !== undefined && hasErrors(diagnostics);
  printDiagnostics(diagnostics);

  if (options.json) {
    const steps = migration?.steps.map(({ featureType, message, risk, sql, offenders }) => {
      return { featureType, message, risk, sql, offenders };
    });
    const script = migration && !isRefused && { steps, sql: migration.sql };
    const result = { same: areSame(comparison), types: comparison.types, ...script, diagnostics };
    await writeResult(`${JSON.stringify(result, null, 2)}\n`);
  } else if (!migration) {
    await writeResult(`${printable(describe(comparison).join('\n'))}\n`);
  } else if (!isRefused) {
    await writeResult(migration.sql);
    for (const { risk, message } of migration.steps) {
      if (risk === 'destructive') printNote(`warning: ${message} [destructive]`);
    }
  }
  if (isRefused) throw new Refusal('No migration was written.');
  if (!migration && !areSame(comparison)) process.exitCode = EXIT.problems;
}

async function sideAt(argument: string, options: SourceOptions): Promise<Side> {
  const source = sourceAt(argument);
  if (source.path === undefined || !(await isProjectFile(argument))) {
    return { source: { ...source, ...givenSourceOptions(options) } };
  }
  const { project, baseDir, diagnostics, file } = await loadProject(argument);
  if (!hasErrors(diagnostics)) return { project, baseDir };
  printDiagnostics(diagnostics, file);
  throw refusalFor(diagnostics, argument);
}

function describe(comparison: Comparison): string[] {
  if (areSame(comparison)) return ['No differences.'];
  return comparison.types.flatMap(({ featureType, verdict, differences }) => {
    const rows = differences.flatMap(({ risk, message, possibleRename }) => {
      const id = JSON.stringify(possibleRename?.changes[0]?.value);
      const hint = possibleRename && `${possibleRename.label}? Then give that the id ${id}.`;
      return [['', risk, message], ...(hint ? [['', '', hint]] : [])];
    });
    return [`${featureType}: ${verdict}`, ...formatTable(rows)];
  });
}
