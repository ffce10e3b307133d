<script lang="ts">
  import { Lightbulb } from '@lucide/svelte';
  import type { Suggestion } from '../../../src-core/data/profile/report';
  import { accept, suggestions } from '../../state/findings.svelte';
  import { view } from '../../state/view.svelte';

  const { suggestion, placed }: { suggestion: Suggestion; placed?: boolean } = $props();
</script>

<div class="row">
  <Lightbulb color="var(--accent)" />
  {#if placed && suggestion.kind !== 'new-key'}<span class="badge">{suggestion.property}</span>{/if}
  <span>{suggestion.evidence}</span>
  <button
    class="button tiny"
    disabled={suggestions.of(view.type)?.stale}
    onclick={() => accept([suggestion])}
  >
    {suggestion.label}
  </button>
</div>
