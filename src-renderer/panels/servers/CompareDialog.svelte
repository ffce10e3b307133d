<script lang="ts">
  import { basename } from '../../../src-core/util/path';
  import { untrack } from 'svelte';
  import type { Comparison } from '../../../src-core/compare/comparison';
  import type { Source } from '../../../src-core/model/project';
  import Field from '../../form/Field.svelte';
  import JobProgress from '../../dialogs/JobProgress.svelte';
  import { attempt } from '../../dialogs/ask';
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
    const input = { project: doc.project, baseDir: doc.origin.baseDir, older: other.source };
    untrack(() => task.run((signal) => jobs.run('compare', input, { label: 'Comparing', signal })));
    return () => task.reset();
  });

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
    <button class="button primary">Close</button>
  {/snippet}
</Dialog>

<style>
  .result {
    flex: none;
    min-height: 200px;
  }
</style>
