<script lang="ts">
  import { pictures } from '../../state/pictures.svelte';

  const { path, alt }: { path: string; alt: string } = $props();
  const found = $derived(pictures.stateOf(path));
</script>

{#if found.status === 'ready'}
  <img src={found.image.src} {alt} />
{:else if found.status === 'remote'}
  <button class="button tiny" title={path} onclick={() => pictures.allow(found.host)}>
    <span class="clip">Load from {found.host}</span>
  </button>
{:else if found.status === 'absent'}
  <span class="muted">{path}: {found.reason}</span>
{/if}

<style>
  img {
    display: block;
    max-width: 100%;
    max-height: 180px;
    border-radius: 4px;
  }

  button {
    max-width: 100%;
  }
</style>
