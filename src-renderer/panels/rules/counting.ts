// Counts the rows that would break a rule that is not in the project yet.
import { applyChanges } from '../../../src-core/model/change';
import type { ResolvedType } from '../../../src-core/model/resolve';
import type { FeatureRule } from '../../../src-core/model/rules';
import { counted, formatCount } from '../../../src-core/util/text';
import type { Asked, Question } from '../../state/asked.svelte';
import { jobs } from '../../state/jobs.svelte';
import { inProject } from '../../state/sources.svelte';
import { valuesKeyOf } from '../../state/style-data';

/** No rule of the project is likely to be called so. */
const DRAFT = ' draft';

/** The answer is a sentence. */
export function countQuestion(type: ResolvedType, rule: FeatureRule): Question<string> | undefined {
  const values = type.source && valuesKeyOf(type);
  if (!values) return undefined;
  return {
    key: values + JSON.stringify(rule),
    async ask(signal) {
      const input = inProject(type.name);
      const alone = { path: `${type.path}/rules`, value: [{ ...rule, name: DRAFT }] };
      const project = applyChanges(input.project, [alone]);
      const { rowCount, violations } = await jobs.run(
        'checkRows',
        { ...input, project },
        { signal },
      );
      const count = violations.find(({ name }) => name === DRAFT)?.count ?? 0;
      const rows = counted(rowCount, 'row');
      if (count === 0) return `None of the ${rows} breaks it.`;
      return `${formatCount(count)} of ${rows} ${count === 1 ? 'breaks' : 'break'} it.`;
    },
  };
}

export function countText({ pending, value, failure }: Asked<string>): string | undefined {
  return pending ? 'Counting…' : (failure ?? value);
}
