import { REPORT_FORMATS } from '../../src-core/api/report';
import { basename } from '../../src-core/util/path';
import { ask } from '../dialogs/ask';
import { doc } from '../state/document.svelte';
import { jobs } from '../state/jobs.svelte';
import { notices } from '../state/notices.svelte';
import { pickOutput, protectedPaths } from './saving';

/** Checks every type, and saves the result for someone else to read. */
export async function saveReport(): Promise<void> {
  const question = {
    title: 'Save a report of the check',
    message: REPORT_FORMATS.map(({ label, purpose }) => `${label}: ${purpose}.`).join(' '),
  };
  // The last answer is the default.
  const answer = await ask(question, REPORT_FORMATS.map(({ label }) => label).reverse());
  const format = REPORT_FORMATS.find(({ label }) => label === answer);
  const path = format && (await pickOutput(`${doc.project.name}-report`, format.extension));
  if (!path) return;
  const { project, diagnostics, origin } = doc;
  const request = {
    project,
    baseDir: origin.baseDir,
    diagnostics: [...diagnostics],
    path,
    protect: protectedPaths(),
  };
  await jobs.run('checkReport', request, { label: 'Writing the report' });
  notices.tell(`Saved ${basename(path)}.`);
}
