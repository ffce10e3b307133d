<script lang="ts">
  import { attempt } from '../../dialogs/ask';
  import { relinkSource } from '../../flows/linking';
  import { problems } from '../../state/problems.svelte';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import NoTypes from '../NoTypes.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import MappingView from './MappingView.svelte';

  const { type } = $derived(view);
  const source = $derived(sources.stateOf(type));
</script>

{#if !type}
  <NoTypes />
{:else if !source}
  <Empty
    title="Fill {type.name} with your data"
    text="Choose a file, then say which of its fields fills each property. Neither the file nor the definition of {type.name} is changed."
  >
    <button class="button primary" onclick={() => attempt(() => relinkSource(type))}>
      Choose the data…
    </button>
  </Empty>
{:else if source.status === 'ready'}
  {#key type.path}<MappingView {type} report={source.report} />{/key}
{:else if source.status === 'scanning'}
  <Empty title="Reading the data…" text="Its fields appear in a moment." />
{:else}
  <Empty title="The data is not available" text="">
    {#each problems.within(`${type.path}/source`) as problem, index (index)}
      <ProblemLine {problem} />
    {/each}
  </Empty>
{/if}
