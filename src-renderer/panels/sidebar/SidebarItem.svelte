<script lang="ts">
  import { tick, type Snippet } from 'svelte';
  import type { Pointer } from '../../../src-core/model/pointer';
  import { handleItemKey } from '../properties/item-keys';
  import { problems } from '../../state/problems.svelte';
  import { view } from '../../state/view.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';

  interface Props {
    item: { name: string; title?: string; path: Pointer };
    detail?: string;
    children: Snippet;
    /** A button that takes the place of the detail under the pointer. */
    tool?: Snippet;
  }

  const { item, detail, children, tool }: Props = $props();
  const current = $derived(view.itemPath === item.path);
  const worst = $derived(problems.within(item.path)[0]);

  async function onkeydown(event: KeyboardEvent): Promise<void> {
    if (!handleItemKey(event, [item.path])) return;
    await tick();
    if (!view.naming) document.querySelector<HTMLElement>('[data-item][aria-current]')?.focus();
  }
</script>

<li>
  <button
    data-item
    class="list-item"
    class:current
    aria-current={current || undefined}
    title={item.title ? `${item.name}: ${item.title}` : item.name}
    onclick={() => view.selectItem(item.path)}
    {onkeydown}
  >
    {@render children()}
    <span class="grow clip">{item.name}</span>
    {#if worst}<SeverityIcon severity={worst.severity} title={worst.message} />{/if}
    {#if detail}<span class="detail muted">{detail}</span>{/if}
  </button>
  <span class="tool">{@render tool?.()}</span>
</li>

<style>
  li {
    position: relative;
    content-visibility: auto;
    contain-intrinsic-block-size: auto 28px;
  }

  .list-item {
    outline-offset: -2px;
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
    top: 2px;
    right: 2px;
    opacity: 0;
  }

  .tool:empty {
    display: none;
  }

  li:hover .tool,
  .tool:focus-within,
  .tool:has(:global([data-pinned])) {
    opacity: 1;
  }

  li:hover:has(.tool :global(button)) .detail,
  li:has(.tool:focus-within, :global([data-pinned])) .detail {
    visibility: hidden;
  }
</style>
