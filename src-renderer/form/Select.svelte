<script lang="ts">
  import type { HTMLAttributes } from 'svelte/elements';
  import type { Choice } from './spec';

  interface Props extends HTMLAttributes<HTMLSelectElement> {
    value: string | undefined;
    choices: Choice[];
    /** The text of the choice that stands for no value. */
    none?: string;
    disabled?: boolean;
    /** Lists its choices only once it is used: for the many selects of a grid. */
    lazy?: boolean;
    onchoose: (value: string | undefined) => void;
  }

  const { value, choices, none, lazy, onchoose, ...rest }: Props = $props();
  let isUsed = $state(false);

  // A value that is no longer on offer still shows, so that the problem can be seen.
  const all = $derived(
    value === undefined || choices.some((choice) => choice.value === value)
      ? choices
      : [{ value, label: value }, ...choices],
  );
  const listed = $derived(lazy && !isUsed ? all.filter((each) => each.value === value) : all);
  const groups = $derived([...new Set(listed.map((choice) => choice.group))]);
</script>

{#snippet options(group: string | undefined)}
  {#each listed.filter((choice) => choice.group === group) as choice, index (index)}
    <option value={choice.value}>{choice.label}</option>
  {/each}
{/snippet}

<select
  {...rest}
  class={['input', rest.class]}
  onpointerenter={() => (isUsed = true)}
  onfocus={() => (isUsed = true)}
  bind:value={() => value ?? '', (chosen) => onchoose(chosen === '' ? undefined : chosen)}
>
  {#if none !== undefined || value === undefined}<option value="">{none}</option>{/if}
  {#each groups as group (group)}
    {#if group}
      <optgroup label={group}>{@render options(group)}</optgroup>
    {:else}
      {@render options(undefined)}
    {/if}
  {/each}
</select>
