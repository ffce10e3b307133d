<script lang="ts">
  import { ListFilter, X } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import type { FilterOperator, RowSelection } from '../../../src-core/data/profile/report';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import IconButton from '../../ui/IconButton.svelte';

  type Filter = NonNullable<RowSelection['filters']>[number];

  interface Props {
    type: ResolvedType;
    onchange: (filters: Filter[]) => void;
    /** Ends the first line. */
    children: Snippet;
  }

  const { type, onchange, children }: Props = $props();
  const TYPING_PAUSE_MS = 250;
  const OPERATORS: Record<FilterOperator, string> = {
    contains: 'contains',
    '=': 'is',
    '!=': 'is not',
    '<': 'is below',
    '<=': 'is at most',
    '>': 'is above',
    '>=': 'is at least',
    empty: 'is empty',
    filled: 'is not empty',
  };

  let search = $state('');
  const conditions = $state<Filter[]>([]);

  const takesText = ({ operator }: Filter): boolean =>
    operator !== 'empty' && operator !== 'filled';

  $effect(() => {
    const all: Filter[] = [{ operator: 'contains', text: search }, ...$state.snapshot(conditions)];
    const complete = all.filter((filter) => filter.text !== '' || !takesText(filter));
    const timer = setTimeout(() => onchange(complete), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  });
</script>

<input
  class="input search"
  type="search"
  aria-label="Search the rows"
  placeholder="Search the rows"
  data-own-undo
  bind:value={search}
/>
<button
  class="button"
  onclick={() => conditions.push({ property: type.properties[0]?.name, operator: '=', text: '' })}
>
  <ListFilter /> Add filter
</button>
{@render children()}
{#each conditions as condition, index (condition)}
  <div class="row condition">
    <select class="input" aria-label="Property to filter on" bind:value={condition.property}>
      {#each type.properties as { name, path } (path)}<option>{name}</option>{/each}
    </select>
    <select class="input" aria-label="Comparison" bind:value={condition.operator}>
      {#each Object.entries(OPERATORS) as [value, label] (value)}<option {value}>
          {label}
        </option>{/each}
    </select>
    {#if takesText(condition)}
      <input
        class="input"
        aria-label="Value to compare with"
        data-own-undo
        bind:value={condition.text}
      />
    {/if}
    <IconButton icon={X} label="Remove filter" onclick={() => conditions.splice(index, 1)} />
  </div>
{/each}

<style>
  .search {
    width: 220px;
  }

  .condition {
    flex-basis: 100%;
  }

  .condition .input {
    max-width: 170px;
  }
</style>
