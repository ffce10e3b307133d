<script lang="ts">
  import { ListFilter } from '@lucide/svelte';

  interface Props {
    label: string;
    text: string;
    /** Enter or the down arrow was pressed. */
    onenter?: () => void;
  }

  let { label, text = $bindable(), onenter }: Props = $props();

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && text) text = '';
    else if (event.key === 'Enter' || event.key === 'ArrowDown') onenter?.();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
</script>

<span>
  <ListFilter class="muted" />
  <input
    class="input"
    class:active={text}
    aria-label={label}
    placeholder="Filter"
    autocomplete="off"
    spellcheck="false"
    data-own-undo={text ? '' : undefined}
    bind:value={text}
    {onkeydown}
  />
</span>

<style>
  span {
    position: relative;
    display: flex;
    align-items: center;
    min-width: 70px;
  }

  span :global(svg) {
    position: absolute;
    left: 7px;
    pointer-events: none;
  }

  input {
    padding-left: 27px;
  }

  .active {
    border-color: var(--accent);
  }
</style>
