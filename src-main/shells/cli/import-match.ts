import { changesFor } from '../../../src-core/data/match';
import type { LayerReport } from '../../../src-core/data/profile/report';
import { typeNamed } from '../../../src-core/editing/lookup';
import { applyChanges } from '../../../src-core/model/change';
import { mappingOf, unfilledPaths } from '../../../src-core/model/mapped-paths';
import { child } from '../../../src-core/model/pointer';
import type { Project } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { sourceFrom } from '../../../src-core/model/sources';
import { counted } from '../../../src-core/util/text';
import { mappingPreview, matchFields } from '../../jobs/mapping';
import { matchLayers } from './import-delivery';
import { printDiagnostics, type Input } from './input';
import { printNote, withProgress } from './terminal';

/** Links a layer to a type and maps its fields. The definition stays as it is. */
export async function withMatches(
  { project: original, baseDir }: Input,
  layers: LayerReport[],
  chosenType?: string,
): Promise<{ project: Project; done: string }> {
  let project = original;
  let count = 0;
  const concrete = resolveTypes(project).filter(({ abstract }) => !abstract);
  const only = concrete.length === 1 ? concrete[0]!.name : undefined;
  for (const [typeName, layer] of matchLayers(project, layers, chosenType ?? only)) {
    printDiagnostics(layer.diagnostics);
    const { path, source } = typeNamed(project, typeName);
    const value = {
      ...sourceFrom(layer.source, baseDir, project.connections),
      ...mappingOf(source),
    };
    project = applyChanges(project, [{ path: child(path, 'source'), value }]);

    const matches = await withProgress('Matching', (job) =>
      matchFields({ project, baseDir, typeName }, job),
    );
    project = applyChanges(project, changesFor(typeNamed(project, typeName), matches));
    count += matches.length;
    for (const { path: filled, field, evidence, isSure } of matches) {
      const line = `${typeName}.${filled} reads ${field}`;
      printNote(
        isSure
          ? `${line}. ${evidence}`
          : `warning: ${line}, which is a guess. ${evidence} [match-guessed]`,
      );
    }

    const { lines, unread } = await withProgress('Reading', (job) =>
      mappingPreview({ project, baseDir, typeName }, job),
    );
    const read = new Set(lines.flatMap((line) => (line.field === undefined ? [] : line.path)));
    const unfilled = unfilledPaths(typeNamed(project, typeName), read);
    if (unfilled.length > 0)
      printNote(
        `warning: ${typeName} requires what nothing fills yet: ${unfilled.join(', ')}. [not-mapped]`,
      );
    if (unread.length > 0) printNote(`${typeName} does not read: ${unread.join(', ')}.`);
  }
  return { project, done: `Mapped ${counted(count, 'property', 'properties')}` };
}
