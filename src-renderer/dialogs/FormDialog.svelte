<script lang="ts">
  import type { Snippet } from 'svelte';
  import Dialog from '../ui/Dialog.svelte';

  interface Props {
    title: string;
    width?: number;
    /** The text of the button that confirms. */
    action: string;
    ready?: boolean;
    oncancel: () => void;
    onsubmit: () => void;
    children: Snippet;
  }

  const { action, ready = true, onsubmit, children, ...frame }: Props = $props();
</script>

<Dialog {...frame} onsubmit={() => ready && onsubmit()}>
  {@render children()}

  {#snippet footer()}
    <button type="button" class="button" onclick={() => frame.oncancel()}>Cancel</button>
    <button class="button primary" disabled={!ready}>{action}</button>
  {/snippet}
</Dialog>
