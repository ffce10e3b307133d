<script lang="ts">
  import type { Comparison } from '../../../src-core/compare/comparison';
  import Findings from '../../flows/importing/Findings.svelte';
  import { doc } from '../../state/document.svelte';
  import RiskBadge from './RiskBadge.svelte';

  const { comparison }: { comparison: Comparison } = $props();
  const TONES = { same: '', compatible: 'accent', incompatible: 'error' };
</script>

<Findings diagnostics={comparison.diagnostics} />
{#each comparison.types as { featureType, status, verdict, differences }, index (index)}
  <section class="stack" aria-label={featureType}>
    <h3 class="row">
      {featureType}
      <span class={['badge', TONES[verdict]]}>{status === 'kept' ? verdict : status}</span>
    </h3>
    {#each differences as { message, risk, possibleRename }, line (line)}
      <p class="row">
        <RiskBadge {risk} />
        <span>{message}</span>
        {#if possibleRename}
          <button
            type="button"
            class="button tiny"
            onclick={() => doc.change(possibleRename.changes)}
          >
            {possibleRename.label}
          </button>
        {/if}
      </p>
    {/each}
  </section>
{/each}

<style>
  section {
    gap: 4px;
  }
</style>
