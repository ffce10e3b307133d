<script lang="ts">
  import { usedBy } from '../../../src-core/editing/edits/reuse';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';

  const { name }: { name: string } = $props();
</script>

<h4>Used by</h4>
<div class="full row wrap">
  {#each usedBy(doc.project, name) as use (use.path)}
    <button class="button" onclick={() => view.reveal(use.path)}>
      {use.featureType}.{use.property}
    </button>
  {:else}
    <p class="muted">No property yet. Choose {name} as the type of a property to use it.</p>
  {/each}
</div>
