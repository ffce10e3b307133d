<script lang="ts">
  import { ArrowLeft, X } from '@lucide/svelte';
  import Callout from '../callout/Callout.svelte';
  import { Asked } from '../../state/asked.svelte';
  import { doc } from '../../state/document.svelte';
  import { view, type FeaturePick } from '../../state/view.svelte';
  import { rowQuestion } from '../../state/style-data';
  import IconButton from '../../ui/IconButton.svelte';
  import type { Scene } from './scene.svelte';

  const { feature, scene }: { feature: FeaturePick; scene: Scene } = $props();

  /** The features that were reached by following relations, after the one where that began. */
  let trail = $state.raw<FeaturePick[]>([]);

  const type = $derived(doc.types.find(({ name }) => name === feature.typeName));
  const row = new Asked(() => type && rowQuestion(type, feature.row));
  const before = $derived(trail.at(-1) === feature ? trail.slice(0, -1) : []);

  $effect(() => {
    if (!type || (!type.source && type !== scene.sampled)) view.feature = undefined;
  });

  function go(from: FeaturePick[], { typeName, row }: Omit<FeaturePick, 'by'>): void {
    trail = [...from, { typeName, row, by: 'table' }];
    view.feature = trail.at(-1);
  }
</script>

{#if type && (row.value || row.failure)}
  <div class="floating card">
    <span class="close">
      {#if before.length > 0}
        <IconButton
          icon={ArrowLeft}
          label="Back to the last feature"
          onclick={() => go(before.slice(0, -1), before.at(-1)!)}
        />
      {/if}
      <IconButton icon={X} label="Close the call-out" onclick={() => (view.feature = undefined)} />
    </span>
    {#if row.value}
      <Callout {type} row={row.value} onfollow={(next) => go([...before, feature], next)} />
    {:else}
      <p class="error">{row.failure}</p>
    {/if}
  </div>
{/if}

<style>
  .card {
    position: relative;
    display: flex;
    width: 264px;
    max-width: 100%;
    min-height: 0;
    max-height: min(36%, 260px);
  }

  .close {
    position: absolute;
    z-index: 1;
    top: 3px;
    right: 3px;
  }

  p {
    padding: 10px 32px 10px 12px;
  }
</style>
