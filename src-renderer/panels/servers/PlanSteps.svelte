<script lang="ts">
  import { bySeverity } from '../../../src-core/model/diagnostic';
  import type { PublishPlan } from '../../../src-core/api/publishing';
  import { counted } from '../../../src-core/util/text';
  import Findings from '../../flows/importing/Findings.svelte';
  import { doc } from '../../state/document.svelte';
  import RiskBadge from './RiskBadge.svelte';

  const { plan, withData }: { plan: PublishPlan; withData: boolean } = $props();

  const renames = $derived(
    plan.comparison.types.flatMap((type) =>
      type.differences.flatMap((each) => each.possibleRename ?? []),
    ),
  );
  const loads = $derived(withData ? plan.tables.filter((table) => table.hasSource) : []);
  const errors = $derived(plan.diagnostics.filter(({ severity }) => severity === 'error'));
  const advice = $derived(plan.diagnostics.filter(({ code }) => code === 'suggestion'));
  const losses = $derived(
    plan.diagnostics
      .filter(({ severity, code }) => severity !== 'error' && code !== 'suggestion')
      .sort(bySeverity),
  );
</script>

{#if plan.place}<p class="muted">In {plan.place}.</p>{/if}
{#each errors as { message }, index (index)}<p class="note error">{message}</p>{/each}
{#each renames as rename, index (index)}
  <p class="note warning">
    <span class="grow">A drop beside a similar add may be a rename, which keeps the values.</span>
    <button type="button" class="button tiny" onclick={() => doc.change(rename.changes)}>
      {rename.label}
    </button>
  </p>
{/each}
{#each plan.steps as { risk, message, offendingRows }, index (index)}
  <p class="row">
    <RiskBadge {risk} />
    <span>
      {message}
      {#if offendingRows}
        <strong class="error">{counted(offendingRows, 'live row')} would not fit.</strong>
      {:else if offendingRows === 0}
        <span class="muted">Every live row fits.</span>
      {/if}
    </span>
  </p>
{:else}
  {#if errors.length === 0}<p>The tables already match the design.</p>{/if}
{/each}
{#each plan.tables as { table, deletedRows }, index (index)}
  {#if deletedRows}
    <p class="row">
      <RiskBadge risk="destructive" /><span>
        Delete {counted(deletedRows, 'row')} from {table}.
      </span>
    </p>
  {/if}
{/each}
{#if loads.length > 0}<p>
    Then the rows are loaded into {loads.map(({ table }) => table).join(', ')}.
  </p>{/if}
{#each advice as { message }, index (index)}<p class="note accent">{message}</p>{/each}
{#if plan.steps.length > 0}
  <details>
    <summary>The SQL</summary>
    <pre class="mono">{plan.sql}</pre>
  </details>
{/if}
{#if losses.length > 0}
  <details open={losses.some(({ severity }) => severity === 'warning')}>
    <summary>Changed or left out ({losses.length})</summary>
    <div class="stack"><Findings diagnostics={losses} /></div>
  </details>
{/if}

<style>
  .stack {
    gap: 4px;
  }

  pre {
    margin: 0;
    white-space: pre-wrap;
  }
</style>
