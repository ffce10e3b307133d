<script lang="ts" generics="Item">
  import { untrack, type Snippet } from 'svelte';
  import { VirtualRows } from './virtual-rows.svelte';

  interface Props {
    items: readonly Item[];
    label: string;
    /** Of one row, in pixels. */
    height?: number;
    /** The row that is brought into view, and stays drawn. */
    current?: number;
    /** The rows hold no controls, so the list itself takes the focus to be scrolled. */
    readonly?: boolean;
    row: Snippet<[Item, number]>;
  }

  const { items, label, height = 28, current = -1, readonly, row }: Props = $props();
  const virtual = new VirtualRows(untrack(() => height));
  let list: HTMLElement;
  const count = $derived(items.length);
  const drawn = $derived(virtual.draw(count, current));

  const shown = $derived(current);
  $effect(() => {
    const index = shown;
    untrack(() => virtual.reveal(index));
    // Some rows are taller than the others.
    list.querySelector(`[aria-posinset="${index + 1}"]`)?.scrollIntoView({ block: 'nearest' });
  });
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div class="scroll" tabindex={readonly ? 0 : undefined} {@attach virtual.attach}>
  <ul bind:this={list} aria-label={label} style:padding-bottom="{drawn.below}px">
    {#each drawn.rows as { index, gap } (index)}
      {@const item = items[index]}
      <li
        style:min-height="{height}px"
        style:margin-top="{gap}px"
        aria-posinset={index + 1}
        aria-setsize={count}
      >
        {#if item !== undefined}{@render row(item, index)}{/if}
      </li>
    {/each}
  </ul>
</div>

<style>
  ul {
    display: flow-root;
  }

  li {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
  }
</style>
