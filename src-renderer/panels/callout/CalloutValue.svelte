<script lang="ts">
  import { parseBbcode, safeUrl } from '../../../src-core/values/format/bbcode';
  import type { CalloutEntry } from '../../../src-core/values/format/present';
  import Picture from '../symbols/Picture.svelte';
  import Bbcode from './Bbcode.svelte';
  import Link from './Link.svelte';

  const { kind, value, text, property, title }: CalloutEntry = $props();

  const items = $derived(Array.isArray(value) ? value.map(String) : text.split(/\s*[,;]\s*/));

  function isShown(address: string): boolean {
    if (kind === 'image') return property.inlineImage !== false;
    return kind === 'media' && /\.(?:png|jpe?g|gif|webp|svg)(?:$|[?#])/i.test(address);
  }
</script>

{#if text === ''}
  <span class="muted">–</span>
{:else if kind === 'bbcode'}
  <span class="lines"><Bbcode nodes={parseBbcode(text)} /></span>
{:else if kind === 'media' || kind === 'image' || kind === 'slink'}
  {#each Array.isArray(value) ? items : [text] as address, index (index)}
    {#if isShown(address)}
      <p><Picture path={address} alt={title} /></p>
    {:else}
      <p><Link href={safeUrl(address)}>{address}</Link></p>
    {/if}
  {/each}
{:else if kind === 'tags'}
  <span class="row wrap">
    {#each items as tag, index (index)}<span class="badge">{tag}</span>{/each}
  </span>
{:else if kind === 'color' && /^#?\w+$/.test(text)}
  <span class="row"><span class="colour" style:background-color={text}></span>{text}</span>
{:else}
  <span class="lines">{text}</span>
{/if}

<style>
  .lines {
    white-space: pre-line;
  }

  .colour {
    width: 12px;
    height: 12px;
    border: 1px solid var(--line);
    border-radius: 3px;
  }
</style>
