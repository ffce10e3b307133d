<script lang="ts">
  import ProblemLine from '../problems/ProblemLine.svelte';
  import NoTypes from '../NoTypes.svelte';
  import { attempt } from '../../dialogs/ask';
  import { relinkSource } from '../../flows/linking';
  import { problems } from '../../state/problems.svelte';
  import { rowCountOf } from '../../state/row-count';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import DataView from './DataView.svelte';

  const { type } = $derived(view);
  const source = $derived(sources.stateOf(type));
</script>

{#if !type}
  <NoTypes />
{:else if !source}
  <Empty
    title="{type.name} has no data"
    text="Link a file to see its rows as the design reads them."
  >
    <button class="button" onclick={() => attempt(() => relinkSource(type))}>
      Link a data file…
    </button>
  </Empty>
{:else if source.status === 'ready'}
  {#key type.path}<DataView {type} count={rowCountOf(type) ?? source.report.count} />{/key}
{:else if source.status === 'scanning'}
  <Empty title="Reading the data…" text="The rows appear in a moment." />
{:else}
  <Empty title="The data is not available" text="">
    {#each problems.within(`${type.path}/source`) as problem, index (index)}<ProblemLine
        {problem}
      />{/each}
  </Empty>
{/if}
