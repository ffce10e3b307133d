import { addLayers } from '../../src-core/data/infer';
import { checkDesign } from '../../src-core/editing/checks';
import { emptyProject } from '../../src-core/editing/edits/project';
import { parseProject } from '../../src-core/model/file/parse';
import type { Project } from '../../src-core/model/project';
import { serializeProject } from '../../src-core/model/file/serialize';
import { checkRows } from '../../src-main/jobs/check-rows';
import { scan } from '../../src-main/jobs/scan';

export const quiet = { progress: () => undefined };

export async function importFiles(paths: string[], baseDir: string): Promise<Project> {
  const { layers, diagnostics } = await scan(
    { sources: paths.map((path) => ({ path })), sampleRows: 0 },
    quiet,
  );
  if (layers.length === 0) throw new Error(diagnostics[0]?.message);
  return addLayers(emptyProject('test'), layers, baseDir).project;
}

/** The message of every error in the saved file, the design and the rows. */
export async function errorsIn(project: Project, baseDir: string): Promise<string[]> {
  const found: { severity: string; message: string }[] = [
    ...parseProject(serializeProject(project)).diagnostics,
    ...checkDesign(project),
  ];
  for (const { name } of project.featureTypes) {
    const { violations, diagnostics } = await checkRows(
      { project, baseDir, typeName: name },
      quiet,
    );
    found.push(...violations, ...diagnostics);
  }
  return found.filter(({ severity }) => severity === 'error').map(({ message }) => message);
}
