import type { Suggestion } from '../../../src-core/data/profile/report';
import type { JobContext } from '../../../src-core/api/jobs';
import { applyChanges } from '../../../src-core/model/change';
import type { Project } from '../../../src-core/model/project';
import { suggest } from '../../jobs/suggest';

/** One suggestion can open the way to another: without its "N/A", a text may be a number. */
const MOST_ROUNDS = 6;

/** Accepts every suggestion, until there are none left. */
export async function tighten(
  project: Project,
  baseDir: string,
  context: JobContext,
): Promise<{ project: Project; accepted: Suggestion[] }> {
  const accepted: Suggestion[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = accepted.length;
    for (const { name } of project.featureTypes) {
      const suggestions = await suggest({ project, baseDir, typeName: name }, context);
      project = applyChanges(
        project,
        suggestions.flatMap(({ changes }) => changes),
      );
      accepted.push(...suggestions);
    }
    if (accepted.length === before) break;
  }
  return { project, accepted };
}
