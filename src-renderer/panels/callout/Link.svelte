<script lang="ts">
  import type { Snippet } from 'svelte';

  /** Without an address that is safe to open, it is plain text. */
  const { href, children }: { href: string | undefined; children: Snippet } = $props();
</script>

{#if href}
  <a {href} title={href} target="_blank" rel="noreferrer external">{@render children()}</a>
{:else}
  {@render children()}
{/if}
