<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** What to do while the list is empty. */
    hint?: string;
    add: Snippet;
    children: Snippet;
  }

  const { title, hint, add, children }: Props = $props();
</script>

<div class="row">
  <h2 class="eyebrow grow clip">{title}</h2>
  {@render add()}
</div>
{#if hint}<p class="muted small">{hint}</p>{:else}<ul>{@render children()}</ul>{/if}

<style>
  div {
    flex: none;
    height: 36px;
    padding-left: 8px;
  }

  p {
    padding: 0 8px;
  }

  p,
  ul {
    margin-bottom: 6px;
  }
</style>
