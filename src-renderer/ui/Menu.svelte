<script lang="ts" module>
  export interface MenuItem {
    label: string;
    run(): unknown;
    shortcut?: string;
    disabled?: boolean;
    /** Draws a line above the item. */
    separated?: boolean;
  }
</script>

<script lang="ts">
  import type { Snippet } from 'svelte';
  import MenuPopup from './MenuPopup.svelte';

  interface Props {
    items: MenuItem[];
    label?: string;
    class?: string;
    children: Snippet;
  }

  const { items, label, class: look = 'button quiet', children }: Props = $props();
  const id = $props.id();

  let trigger: HTMLButtonElement;
  let open = $state(false);

  function place(): { x: number; y: number } {
    const { left, bottom } = trigger.getBoundingClientRect();
    return { x: left, y: bottom + 4 };
  }
</script>

<button
  bind:this={trigger}
  type="button"
  class={look}
  popovertarget={id}
  aria-haspopup="menu"
  aria-expanded={open}
  aria-label={label}
  title={label}
>
  {@render children()}
</button>
<MenuPopup {id} {items} {place} bind:open />
