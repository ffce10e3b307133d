<script lang="ts">
  import type { BbNode } from '../../../src-core/values/format/bbcode';
  import Picture from '../symbols/Picture.svelte';
  import Bbcode from './Bbcode.svelte';
  import Link from './Link.svelte';

  const { nodes }: { nodes: BbNode[] } = $props();
  const ELEMENTS = {
    b: 'b',
    i: 'i',
    u: 'u',
    s: 's',
    color: 'span',
    list: 'ul',
    item: 'li',
    quote: 'q',
    code: 'code',
  };
</script>

{#each nodes as node, index (index)}
  {#if typeof node === 'string'}
    {node}
  {:else if node.tag === 'url'}
    <Link href={node.argument}><Bbcode nodes={node.children} /></Link>
  {:else if node.tag === 'img'}
    <Picture path={node.argument ?? ''} alt="" />
  {:else}
    <svelte:element
      this={ELEMENTS[node.tag]}
      class={node.tag}
      style:color={node.tag === 'color' ? node.argument : undefined}
    >
      <Bbcode nodes={node.children} />
    </svelte:element>
  {/if}
{/each}

<style>
  .list {
    padding-left: 16px;
    list-style: disc;
  }
</style>
