import { basename, join } from '../../../src-core/util/path';
import { outputsOf } from '../../../src-core/targets/outputs';
import type { Target } from '../../../src-core/targets/target';
import type { FileExportResult } from '../../../src-core/api/jobs';
import { hasErrors } from '../../../src-core/model/diagnostic';
import type { Project } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import { ask, report } from '../../dialogs/ask';
import { api } from '../../state/api';
import { doc } from '../../state/document.svelte';
import { jobs } from '../../state/jobs.svelte';
import { notices } from '../../state/notices.svelte';
import { pickPaths } from '../../dialogs/picking';
import { pickOutput, protectedPaths, saveFolder } from '../../flows/saving';

const MOST_REASONS = 6;

interface Wanted {
  /** The open project, or a subset of it. */
  project: Project;
  target: Target;
  typeName?: string;
  withData: boolean;
}

export async function exportOne(wanted: Wanted): Promise<void> {
  const path = await pickOutput(wanted.typeName ?? doc.project.name, wanted.target.extension);
  const result = path === undefined ? undefined : await write(wanted, path);
  if (result) notices.tell(summarise([result]));
}

/** Writes each target into a folder of its own name, so that equal extensions do not meet. */
export async function exportAll(targets: Target[], withData: boolean): Promise<void> {
  const [folder] = await pickPaths({
    mode: 'folder',
    title: 'Choose the folder for all exports',
    startPath: saveFolder(),
  });
  if (folder === undefined) return;
  const { entries } = await api.listFolder(folder);
  const present = targets
    .map(({ id }) => id)
    .filter((id) => entries.some(({ name }) => name === id));
  const question = {
    title: 'Replace the earlier exports?',
    message: `Files of the same name are replaced in ${present.join(', ')}.`,
  };
  if (present.length > 0 && !(await ask(question, ['Replace']))) return;

  const { project } = doc;
  const results: FileExportResult[] = [];
  for (const { target, typeName, fileName } of outputsOf(project, targets)) {
    const result = await write({ project, target, typeName, withData }, join(folder, fileName));
    if (result) results.push(result);
  }
  if (results.length > 0) notices.tell(summarise(results));
}

/** Resolves to nothing when the export was refused, which the user has then been told. */
async function write(
  wanted: Wanted,
  path: string,
  keepRejects = false,
): Promise<FileExportResult | undefined> {
  const { project, target, typeName } = wanted;
  const { origin } = doc;
  const result = await jobs.run(
    'exportFiles',
    {
      project,
      baseDir: origin.baseDir,
      format: target.id,
      typeName,
      path,
      withData: wanted.withData && (target.takesData ?? false),
      keepRejects,
      protect: protectedPaths(),
    },
    { label: `Writing ${basename(path)}` },
  );
  if (!hasErrors(result.diagnostics)) return result;

  const details = result.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ message }) => message)
    .slice(0, MOST_REASONS);
  if (result.rejected === 0 || keepRejects) {
    await report(`${target.label} was not written`, details);
    return undefined;
  }
  const question = {
    title: `${counted(result.rejected, 'row')} would not fit in ${target.label}`,
    message:
      'Nothing was written. Change the design, or export the other rows and get these in a file beside the output.',
    details,
  };
  return (await ask(question, ['Set these rows aside'])) && write(wanted, path, true);
}

function summarise(results: FileExportResult[]): string {
  const files = results.flatMap((result) => result.files);
  const rows = Math.max(...results.map((result) => result.rows));
  const what = files.length === 1 ? basename(files[0] ?? '') : counted(files.length, 'file');
  const aside = results.flatMap(({ rejected, rejectsFile }) =>
    rejectsFile ? ` ${counted(rejected, 'row')} went to ${basename(rejectsFile)}.` : [],
  );
  return `Saved ${what}${rows > 0 ? ` with ${counted(rows, 'row')}` : ''}.${aside.join('')}`;
}
