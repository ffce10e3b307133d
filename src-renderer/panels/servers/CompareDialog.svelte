<script lang="ts">
  import { basename } from '../../../src-core/util/path';
  import { ChevronDown } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import type { CompareRequest } from '../../../src-core/api/publishing';
  import type { Comparison } from '../../../src-core/compare/comparison';
  import type { Source } from '../../../src-core/model/project';
  import { hasErrors, type Severity } from '../../../src-core/model/diagnostic';
  import { DIALECTS } from '../../../src-core/sql/dialects/registry';
  import { saveOutput } from '../../flows/saving';
  import Menu from '../../ui/Menu.svelte';
  import Field from '../../form/Field.svelte';
  import JobProgress from '../../dialogs/JobProgress.svelte';
  import { ask, attempt, report } from '../../dialogs/ask';
  import type { Closable } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { dataFilters, pickPaths } from '../../dialogs/picking';
  import { sourceOf } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import Dialog from '../../ui/Dialog.svelte';
  import ComparisonList from './ComparisonList.svelte';
  import { addressIn, kindOf } from './connections';
  import { Task } from './task.svelte';

  interface Other {
    label: string;
    source: Source;
  }

  const { close }: Closable<void> = $props();
  const task = new Task<Comparison>();
  const ownSource = sourceOf(view.type);

  let others = $state.raw<Other[]>([
    ...(doc.origin.path
      ? [{ label: 'This project as it was saved', source: { path: doc.origin.path } }]
      : []),
    ...(ownSource ? [{ label: `The source of ${view.type?.name}`, source: ownSource }] : []),
    ...(doc.project.connections ?? [])
      .filter((connection) => kindOf(connection) !== 'geoserver')
      .map((connection) => ({
        label: `Connection ${connection.name}`,
        source: connection.url ? { connection: connection.url } : { path: addressIn(connection) },
      })),
  ]);
  let other = $state.raw<Other>();

  $effect(() => {
    if (!other) return;
    const input = requestFor(other);
    untrack(() => task.run((signal) => jobs.run('compare', input, { label: 'Comparing', signal })));
    return () => task.reset();
  });

  function requestFor({ source }: Other): CompareRequest {
    return { project: doc.project, baseDir: doc.origin.baseDir, older: source };
  }

  async function saveReport(): Promise<void> {
    const { name, title = name } = doc.project;
    const { changeReport } = await import('../../../src-core/formats/html/change-report');
    if (task.result && other)
      await saveOutput(`${name}-changes`, 'html', changeReport(task.result, title, other.label));
  }

  async function saveScript(dialect: string): Promise<void> {
    if (!other) return;
    const input = { ...requestFor(other), dialect };
    const { script, diagnostics } = await jobs.run('compare', input, {
      label: 'Writing the script',
    });
    const all = [...diagnostics, ...(script?.diagnostics ?? [])];
    const messages = (severity: Severity): string[] =>
      all.filter((each) => each.severity === severity).map(({ message }) => message);
    if (!script || hasErrors(all)) return report('No migration was written', messages('error'));
    const question = { title: 'Before you run this script', details: messages('warning') };
    if (question.details.length > 0 && !(await ask(question, ['Save…']))) return;
    await saveOutput(`${doc.project.name}-migration`, 'sql', script.sql);
  }

  const SCRIPTS = DIALECTS.map(({ id, label }) => ({
    label,
    run: () => attempt(() => saveScript(id)),
  }));

  async function pickFile(): Promise<void> {
    const [path] = await pickPaths({
      mode: 'files',
      title: 'Compare with',
      filters: dataFilters(),
    });
    if (!path) return;
    others = [...others, { label: basename(path), source: { path } }];
    other = others.at(-1);
  }
</script>

<Dialog title="Compare the design" width={760} oncancel={close} onsubmit={close}>
  <Field label="With the older version in">
    {#snippet children(id)}
      <div class="row">
        <select {id} data-first class="input" bind:value={other}>
          <option value={undefined} disabled>Choose…</option>
          {#each others as each, index (index)}<option value={each}>{each.label}</option>{/each}
        </select>
        <button type="button" class="button" onclick={() => attempt(pickFile)}>
          Another project or data file…
        </button>
      </div>
    {/snippet}
  </Field>
  <div class="stack result">
    {#if task.result}
      <ComparisonList comparison={task.result} />
    {:else if task.failure}
      <p class="note error" role="alert">{task.failure}</p>
    {:else if !task.busy}
      <p class="muted">
        Each change is listed with what it means for rows that exist. Nothing is altered.
      </p>
    {/if}
  </div>

  {#snippet footer()}
    <JobProgress />
    <span class="grow"></span>
    {#if task.result}
      <button type="button" class="button" onclick={() => attempt(saveReport)}>
        Save a report…
      </button>
      <Menu items={SCRIPTS} class="button">
        Save a migration script <ChevronDown class="muted" />
      </Menu>
    {/if}
    <button class="button primary">Close</button>
  {/snippet}
</Dialog>

<style>
  .result {
    flex: none;
    min-height: 200px;
  }
</style>
