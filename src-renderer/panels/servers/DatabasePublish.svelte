<script lang="ts">
  import { CircleCheck } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { hasErrors } from '../../../src-core/model/diagnostic';
  import type { Connection } from '../../../src-core/model/project';
  import type {
    LoadMode,
    PublishPlan,
    PublishRequest,
    PublishResult,
    VerifyMode,
  } from '../../../src-core/api/publishing';
  import { counted } from '../../../src-core/util/text';
  import Field from '../../form/Field.svelte';
  import Findings from '../../flows/importing/Findings.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { addressIn } from './connections';
  import PlanSteps from './PlanSteps.svelte';
  import PublishFrame from './PublishFrame.svelte';
  import { Task } from './task.svelte';

  interface Props {
    connection: Connection;
    typeNames: string[] | undefined;
    working: boolean;
    close: () => void;
  }

  let { connection, typeNames, working = $bindable(), close }: Props = $props();

  const planning = new Task<PublishPlan>();
  const publishing = new Task<PublishResult>();

  let loading = $state<LoadMode | 'none' | 'empty'>(
    doc.types.some((type) => type.source) ? 'empty' : 'none',
  );
  let verify = $state<VerifyMode>();
  let tolerance = $state(0.001);
  let consented = $state(false);

  const request: PublishRequest = $derived({
    project: doc.project,
    baseDir: doc.origin.baseDir,
    address: addressIn(connection),
    typeNames,
    withData: loading !== 'none',
    mode: loading === 'none' || loading === 'empty' ? undefined : loading,
  });
  const plan = $derived(planning.result);
  const outcome = $derived(publishing.result);
  const ready = $derived(
    plan !== undefined &&
      !hasErrors(plan.diagnostics) &&
      !plan.needsMode &&
      !plan.steps.some((step) => step.offendingRows) &&
      (consented || !plan.losesData) &&
      (plan.steps.length > 0 || request.withData),
  );

  $effect(() => {
    void request;
    untrack(makePlan);
    return () => planning.reset();
  });

  function makePlan(): void {
    consented = false;
    publishing.reset();
    void planning.run((signal) => jobs.run('planPublish', request, { label: 'Planning', signal }));
  }

  async function publish(): Promise<void> {
    const order = {
      ...request,
      allowDataLoss: consented,
      fingerprint: plan?.fingerprint,
      verify:
        verify && request.withData
          ? { mode: verify, tolerance: tolerance ?? undefined }
          : undefined,
    };
    working = true;
    await publishing.run(() => jobs.run('publish', order, { label: 'Publishing' }));
    working = false;
  }
</script>

<fieldset class="fields" disabled={working}>
  <Field label="Rows" span="double">
    {#snippet children(id)}
      <select {id} class="input" aria-invalid={plan?.needsMode} bind:value={loading}>
        <option value="none">None: only the tables</option>
        <option value="empty">Load into new or empty tables</option>
        <option value="append">Add to the rows that are there</option>
        <option value="update">Update by key, and add new rows</option>
        <option value="replace">Replace the rows that are there</option>
      </select>
    {/snippet}
  </Field>
  {#if request.withData}
    <Field label="Read back and compare" span="double">
      {#snippet children(id)}
        <select {id} class="input" bind:value={verify}>
          <option value={undefined}>No</option>
          <option value="exact">Values and shapes, exactly</option>
          <option value="tolerance">Shapes within a tolerance</option>
          <option value="normalised">Shapes whatever their point order</option>
          <option value="topological">Shapes that cover the same ground</option>
        </select>
      {/snippet}
    </Field>
    {#if verify === 'tolerance'}
      <Field label="Tolerance, in CRS units">
        {#snippet children(id)}<input
            {id}
            class="input"
            type="number"
            min="0"
            step="any"
            bind:value={tolerance}
          />{/snippet}
      </Field>
    {/if}
  {/if}
</fieldset>

<PublishFrame
  failure={publishing.failure ?? planning.failure}
  {ready}
  {working}
  tried={outcome !== undefined || publishing.failure !== undefined}
  onplan={makePlan}
  onpublish={publish}
  {close}
>
  {#if outcome}
    {#if hasErrors(outcome.diagnostics)}
      <h3 class="error">
        {outcome.applied.length === 0 ? 'Nothing was changed' : 'Only a part was applied'}
      </h3>
    {:else}
      <h3 class="row"><CircleCheck color="var(--accent)" /> Published to {connection.name}</h3>
    {/if}
    <Findings diagnostics={outcome.diagnostics.filter(({ severity }) => severity === 'error')} />
    {#each outcome.loaded as { table, rows, verified } (table)}
      <p>
        Loaded {counted(rows, 'row')} into {table}{verified ? ', read back and found equal' : ''}.
      </p>
    {/each}
    <Findings diagnostics={outcome.diagnostics.filter(({ severity }) => severity === 'warning')} />
    {#if outcome.applied.length > 0}
      <details open={hasErrors(outcome.diagnostics) || outcome.loaded.length === 0}>
        <summary>{counted(outcome.applied.length, 'step')} applied</summary>
        {#each outcome.applied as step, index (index)}<p>{step}</p>{/each}
      </details>
    {/if}
  {:else if plan && !publishing.failure}
    {#if plan.needsMode}
      <p class="note warning">
        There are rows already in {plan.tables
          .filter((each) => each.hasRows && each.hasSource)
          .map(({ table }) => table)
          .join(', ')}. Under Rows, choose whether to add, update or replace, or publish only the
        tables.
      </p>
    {/if}
    <PlanSteps {plan} withData={request.withData && !plan.needsMode} />
  {:else if planning.busy}
    <p class="muted">Comparing the design with what is there…</p>
  {/if}

  {#snippet consent()}
    {#if plan?.losesData}
      <label class="row error">
        <input type="checkbox" bind:checked={consented} /> I accept that data on the server is lost
      </label>
    {/if}
  {/snippet}
</PublishFrame>
