<script lang="ts">
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import { rowChecks } from '../../state/findings.svelte';
  import type { Problem } from '../../state/problems.svelte';

  /** `found` are the problems of one rule. */
  const { type, found }: { type: ResolvedType; found: Problem[] } = $props();

  const outcome = $derived(rowChecks.of(type));
  const violation = $derived(
    found.find((one) => one.violation?.featureType === type.name)?.violation,
  );
  const isSkipped = $derived(
    found.some(
      ({ code, severity, violation }) =>
        !violation && (severity === 'error' || /^(?:empty-rule|rule-not-checked)$/.test(code)),
    ),
  );
</script>

{#if isSkipped || outcome?.failure}
  <span class="badge warning">Not checked</span>
{:else if outcome?.stale}
  <span class="badge">Counting…</span>
{:else if violation}
  <span class="badge {violation.severity}">{counted(violation.count, 'offender')}</span>
{:else if outcome}
  <span class="badge accent">Holds</span>
{/if}
