<script lang="ts">
  import type { Diagnostic } from '../../../src-core/model/diagnostic';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';

  const { diagnostics }: { diagnostics: Diagnostic[] } = $props();
</script>

{#each diagnostics as { severity, message }, index (index)}
  <p class="row small"><SeverityIcon {severity} />{message}</p>
{/each}

<style>
  p {
    align-items: flex-start;
    overflow-wrap: anywhere;
  }
</style>
