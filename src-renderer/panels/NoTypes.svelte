<script lang="ts">
  import { runCommand } from '../flows/commands';
  import { firstPreview } from '../state/first-preview.svelte';
  import Empty from '../ui/Empty.svelte';
</script>

{#if firstPreview.isReading}
  <Empty
    title="Reading {firstPreview.shown?.name}"
    text="Its properties appear when every row is read."
  />
{:else}
  <Empty
    title="No feature types yet"
    text="Drop a data file on the window, or design a type from nothing."
  >
    <button class="button" onclick={() => runCommand('importAnything')}>Import…</button>
    <button class="button primary" onclick={() => runCommand('addFeatureType')}>
      Add a feature type
    </button>
  </Empty>
{/if}
