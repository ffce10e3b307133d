<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';
  import { SvelteMap } from 'svelte/reactivity';
  import { groupBy } from '../../../src-core/util/group';
  import { formatCount } from '../../../src-core/util/text';
  import VirtualList from '../../ui/VirtualList.svelte';

  interface Props {
    label: string;
    items: Item[];
    /** Items with one title are one group. A group of one has no heading. */
    titleOf: (item: Item) => string;
    line: Snippet<[Item]>;
    /** What can be done with a whole group. */
    action: Snippet<[Item[]]>;
  }

  type Row = { title: string; members: Item[]; open: boolean } | { item: Item; nested: boolean };

  const { label, items, titleOf, line, action }: Props = $props();
  /** A longer list starts as an overview of its kinds. */
  const MOST_UNFOLDED = 8;

  const toggled = new SvelteMap<string, boolean>();
  const groups = $derived(groupBy(items, titleOf));
  const rows = $derived(
    [...groups].flatMap(([title, members]): Row[] => {
      if (members.length === 1) return [{ item: members[0]!, nested: false }];
      const open = toggled.get(title) ?? (items.length <= MOST_UNFOLDED || groups.size === 1);
      const shown = open ? members.map((item) => ({ item, nested: true })) : [];
      return [{ title, members, open }, ...shown];
    }),
  );
</script>

<VirtualList items={rows} {label} height={30}>
  {#snippet row(each)}
    {#if 'item' in each}
      <div class="line" class:nested={each.nested}>{@render line(each.item)}</div>
    {:else}
      <div class="line row heading">
        <button
          class="row disclosure"
          aria-expanded={each.open}
          onclick={() => toggled.set(each.title, !each.open)}
        >
          {each.title} <span class="badge">{formatCount(each.members.length)}</span>
        </button>
        {@render action(each.members)}
      </div>
    {/if}
  {/snippet}
</VirtualList>

<style>
  .line {
    display: grid;
    align-items: center;
    padding: 3px 10px;
    border-bottom: 1px solid var(--line);
  }

  .nested {
    padding-left: 32px;
  }

  .heading {
    display: flex;
  }

  .heading > :global(.button) {
    min-width: 78px;
    margin-right: 4px;
  }

  .disclosure {
    flex: 0 1 290px;
    font-weight: 550;
  }
</style>
