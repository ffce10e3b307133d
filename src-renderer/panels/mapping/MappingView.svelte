<script lang="ts">
  import { WandSparkles } from '@lucide/svelte';
  import { changesFor, type Match } from '../../../src-core/data/match';
  import type { LayerReport } from '../../../src-core/data/profile/report';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { basename } from '../../../src-core/util/path';
  import { counted, formatCount } from '../../../src-core/util/text';
  import { attempt } from '../../dialogs/ask';
  import TextBox from '../../form/TextBox.svelte';
  import { writeKey } from '../../form/write';
  import { Asked } from '../../state/asked.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { notices } from '../../state/notices.svelte';
  import { problems } from '../../state/problems.svelte';
  import { readingOf } from '../../state/reading';
  import { rowCountOf } from '../../state/row-count';
  import { inProject } from '../../state/sources.svelte';
  import Tabs from '../../ui/Tabs.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import Corrections from './Corrections.svelte';
  import { takeNewerSchema } from './edits';
  import FailingRows from './FailingRows.svelte';
  import MappingTable from './MappingTable.svelte';

  const { type, report }: { type: ResolvedType; report: LayerReport } = $props();
  const PAGE_ROWS = 100;

  let tab = $state<'properties' | 'failing' | 'corrections'>('properties');
  let matches = $state.raw<Match[]>([]);
  let offset = $state(0);

  const sourcePath = $derived(child(type.path, 'source'));
  const picked = $derived(rowCountOf(type));
  const filterProblems = $derived(problems.within(child(sourcePath, 'filter')));
  const failing = new Asked(() => ({
    key: `${offset} ${readingOf(type)}`,
    subject: type.path,
    ask: (signal) =>
      jobs.run('failingRows', { ...inProject(type.name), offset, limit: PAGE_ROWS }, { signal }),
  }));

  $effect(() => {
    if (offset > 0 && offset >= (failing.value?.total ?? Infinity)) offset = 0;
  });

  async function match(): Promise<void> {
    const found = await jobs.run('matchFields', inProject(type.name), { label: 'Matching' });
    if (found.length === 0) return notices.tell('No other field matches a property.');
    if (doc.change(changesFor(type, found))) matches = [...found, ...matches];
  }
</script>

<div class="toolbar wrap">
  <Tabs
    label="Mapping"
    tabs={[
      { id: 'properties', label: 'Fields' },
      { id: 'failing', label: 'Failing rows', count: failing.value?.total },
      { id: 'corrections', label: 'Corrections', count: type.source?.corrections?.length },
    ]}
    current={tab}
    onselect={(id) => (tab = id)}
  />
  <span class="grow"></span>
  <label class="row" title="Fixes and suggestions then change only the mapping">
    <input
      type="checkbox"
      checked={type.locked}
      onchange={({ currentTarget }) =>
        writeKey([type.path], 'locked', currentTarget.checked || undefined)}
    />
    Lock the definition
  </label>
  <button class="button" onclick={() => attempt(takeNewerSchema)}>Newer schema…</button>
  <button
    class="button primary"
    title="Find a field for each property that has none, by names and values"
    onclick={() => attempt(match)}
  >
    <WandSparkles /> Match
  </button>
</div>
<div class="toolbar">
  <span class="source">
    Rows of <b>{basename(type.source?.path ?? '') || report.schema.name}</b> where
  </span>
  <TextBox
    class="mono"
    aria-label="Row filter"
    aria-invalid={filterProblems.length > 0}
    placeholder="All rows. Or a condition, such as {report.fields[0]?.name ?? 'NAME'} IS NOT NULL"
    text={type.source?.filter ?? ''}
    oncommit={(text) => writeKey([sourcePath], 'filter', text.trim() || undefined)}
  />
  <span class="muted small source" role="status">
    {type.source?.filter && picked !== undefined ? `${formatCount(picked)} of ` : ''}{counted(
      report.count,
      'row',
    )}
  </span>
</div>
{#each filterProblems as problem, index (index)}
  <div class="note error small"><ProblemLine {problem} /></div>
{/each}

{#if tab === 'properties'}
  <MappingTable {type} {report} {matches} onfailing={() => (tab = 'failing')} />
{:else if tab === 'failing'}
  <FailingRows {type} {failing} pageRows={PAGE_ROWS} bind:offset />
{:else}
  <Corrections {type} />
{/if}

<style>
  .toolbar:first-child {
    gap: 10px;
    padding-block: 0;
  }

  .source {
    white-space: nowrap;
  }

  .note {
    border-radius: 0;
  }
</style>
