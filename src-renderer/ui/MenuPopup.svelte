<script lang="ts">
  import { moveFocus } from './focus';
  import type { MenuItem } from './Menu.svelte';

  interface Props {
    items: MenuItem[];
    id?: string;
    open?: boolean;
    /** Where its top left corner should be, asked when it opens. */
    place: () => { x: number; y: number };
  }

  let { items, id, open = $bindable(false), place }: Props = $props();
  const MARGIN = 8;

  let menu: HTMLElement;

  export function show(): void {
    menu.showPopover();
  }

  $effect(() => {
    if (!open) return;
    const { x, y } = place();
    menu.style.left = `${Math.min(x, innerWidth - menu.offsetWidth - MARGIN)}px`;
    menu.style.top = `${Math.min(y, innerHeight - menu.offsetHeight - MARGIN)}px`;
    menu.querySelector<HTMLElement>('button:enabled')?.focus();
  });

  function choose(item: MenuItem): void {
    menu.hidePopover();
    item.run();
  }
</script>

<div
  bind:this={menu}
  {id}
  popover="auto"
  role="menu"
  tabindex="-1"
  class="floating"
  class:open
  ontoggle={(event) => (open = event.newState === 'open')}
  onkeydown={(event) => moveFocus(event, 'vertical')}
>
  {#if open}
    {#each items as item, index (index)}
      {#if item.separated}<hr />{/if}
      <button
        type="button"
        role="menuitem"
        class="list-item"
        disabled={item.disabled}
        onclick={() => choose(item)}
      >
        <span class="grow clip">{item.label}</span>
        {#if item.shortcut}<kbd>{item.shortcut}</kbd>{/if}
      </button>
    {/each}
  {/if}
</div>

<style>
  [role='menu'] {
    inset: auto;
    width: max-content;
    min-width: 190px;
    max-width: 380px;
    max-height: 90vh;
    margin: 0;
    padding: 4px;
    font-weight: 400;
  }

  [role='menu']:not(.open) {
    opacity: 0;
  }

  .list-item {
    gap: 24px;
  }

  hr {
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
