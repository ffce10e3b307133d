<script lang="ts">
  import { Eye, EyeOff, List, Tag } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { formatCount } from '../../../src-core/util/text';
  import { problems } from '../../state/problems.svelte';
  import { rowCountOf } from '../../state/row-count';
  import { view } from '../../state/view.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import LongName from '../../ui/LongName.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';
  import TypeIcon from '../../ui/TypeIcon.svelte';
  import type { Item } from './lines';

  interface Props extends HTMLButtonAttributes {
    item: Item;
    /** The start of the name, which the heading above it already shows. */
    group: string;
    selected: boolean;
  }

  const { item, group, selected, ...rest }: Props = $props();
  const type = $derived('primaryKey' in item ? item : undefined);
  const worst = $derived(problems.within(item.path)[0]);
  const count = $derived(rowCountOf(type));
  const hidden = $derived(view.hiddenTypes.includes(item.name));
  const shortName = $derived(
    (group && item.name.slice(group.length).replace(/^[^\p{L}\d]+/u, '')) || item.name,
  );

  function toggleOnMap(): void {
    const others = view.hiddenTypes.filter((name) => name !== item.name);
    view.hiddenTypes = hidden ? others : [...others, item.name];
  }
</script>

<div class="item" class:member={group}>
  <button
    {...rest}
    data-item={item.name}
    aria-label={group ? item.name : undefined}
    class="list-item"
    class:current={selected}
    aria-current={view.itemPath === item.path || undefined}
    title={item.title ? `${item.name}: ${item.title}` : item.name}
  >
    {#if type}
      <TypeIcon geometry={type.geometry?.geometry?.type} abstract={type.abstract} />
    {:else if 'values' in item && item.values}
      <List class="muted" />
    {:else}
      <Tag class="muted" />
    {/if}
    <LongName name={shortName} />
    {#if worst}<SeverityIcon severity={worst.severity} title={worst.message} />{/if}
    {#if count !== undefined}<span class="detail muted">{formatCount(count)}</span>{/if}
  </button>
  {#if type?.source && type.geometry}
    <span class="tool" class:pinned={hidden}>
      <IconButton
        icon={hidden ? EyeOff : Eye}
        label="{hidden ? 'Show' : 'Hide'} {item.name} on the map"
        tabindex={rest.tabindex}
        onclick={toggleOnMap}
      />
    </span>
  {/if}
</div>

<style>
  .item {
    position: relative;
  }

  .member {
    padding-left: 12px;
  }

  .current {
    font-weight: 550;
  }

  .detail {
    min-width: 18px;
    font-size: 11px;
    font-weight: 400;
    text-align: right;
  }

  .tool {
    position: absolute;
    top: 1px;
    right: 2px;
    opacity: 0;
  }

  .item:hover .tool,
  .tool:focus-within,
  .tool.pinned {
    opacity: 1;
  }

  .item:hover:has(.tool) .detail,
  .item:has(.tool:focus-within, .pinned) .detail {
    visibility: hidden;
  }
</style>
