<script lang="ts">
  import type { MappedName, Target } from '../../../src-core/targets/target';
  import { bySeverity, type Diagnostic } from '../../../src-core/model/diagnostic';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import Empty from '../../ui/Empty.svelte';
  import Tabs from '../../ui/Tabs.svelte';
  import NameMap from './NameMap.svelte';

  interface Props {
    diagnostics: Diagnostic[];
    names: MappedName[];
    target: Target;
  }

  const { diagnostics, names, target }: Props = $props();
  const MOST_SHOWN = 200;

  let tab = $state<'losses' | 'names'>('losses');
  const losses = $derived(diagnostics.toSorted(bySeverity));
</script>

<section class="panel" aria-label="What the export changes">
  <header class="row">
    <Tabs
      label="What the export changes"
      tabs={[
        { id: 'losses', label: 'Changed or left out', count: losses.length },
        { id: 'names', label: 'Names' },
      ]}
      current={tab}
      onselect={(id) => (tab = id)}
    />
  </header>
  {#if tab === 'names'}
    <NameMap {names} {target} />
  {:else if losses.length === 0}
    <Empty title="Nothing is lost" text="{target.label} holds everything in this design." />
  {:else}
    <ul class="scroll small">
      {#each losses.slice(0, MOST_SHOWN) as problem, index (index)}
        <li><ProblemLine {problem} placed /></li>
      {/each}
      {#if losses.length > MOST_SHOWN}
        <li class="muted">
          And {losses.length - MOST_SHOWN} more. Export one type to see them all.
        </li>
      {/if}
    </ul>
  {/if}
</section>

<style>
  header {
    flex: none;
    padding: 0 4px;
    border-bottom: 1px solid var(--line);
    background: var(--chrome);
  }

  li {
    padding: 4px 12px;
    border-bottom: 1px solid var(--line);
  }
</style>
