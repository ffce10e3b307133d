<script lang="ts">
  import { FileCode } from '@lucide/svelte';
  import { onMount, untrack } from 'svelte';
  import { withoutMapping } from '../../../src-core/model/mapped-paths';
  import type { SourceOption } from '../../../src-core/data/store';
  import { messageOf, type Diagnostic } from '../../../src-core/model/diagnostic';
  import type { Source } from '../../../src-core/model/project';
  import { counted, formatCount } from '../../../src-core/util/text';
  import FormDialog from '../../dialogs/FormDialog.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import JobProgress from '../../dialogs/JobProgress.svelte';
  import type { Closable } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { isCancelled, jobs } from '../../state/jobs.svelte';
  import { SAMPLE_ROWS } from '../../state/sources.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';
  import TypeIcon from '../../ui/TypeIcon.svelte';
  import {
    deliveryOf,
    firstChoices,
    layerChoice,
    nameOf,
    type Choice,
    type DesignChoice,
    type LayerChoice,
  } from './choices';
  import DeliveryPreview from './DeliveryPreview.svelte';
  import DesignPreview from './DesignPreview.svelte';
  import LayerPreview from './LayerPreview.svelte';

  interface Props extends Closable<Choice[]> {
    found: Choice[];
    /** About the sources that could not be read. */
    diagnostics: Diagnostic[];
  }

  const { found, diagnostics, close }: Props = $props();

  let choices = $state.raw(untrack(() => found));
  let current = $state(0);
  let reading = $state(0);
  let failure = $state<string>();

  const chosen = $derived(choices.filter(({ wanted }) => wanted));
  const choice = $derived(choices[current]);
  const destinations = $derived(
    doc.types
      .filter((type) => !type.abstract)
      .map(({ name, source }) => ({
        value: name,
        label: `${source ? 'A newer delivery of' : 'The data of'} ${name}`,
      })),
  );

  onMount(() =>
    choices.forEach(
      (each, index) => each.kind === 'layer' && each.onto && deliverTo(index, each, each.onto),
    ),
  );

  function update(index: number, changed: Choice): void {
    choices = choices.with(index, changed);
  }

  /** A delivery is read with the corrections that the user made for the earlier one. */
  function deliverTo(index: number, { layer }: LayerChoice, onto: string | undefined): void {
    const {
      path,
      url,
      connection,
      layer: name,
      ...overrides
    } = withoutMapping(doc.types.find((type) => type.name === onto)?.source ?? {});
    const changed = layerChoice(layer, onto);
    update(index, changed);
    if (Object.keys(overrides).some((key) => !(key in layer.source))) {
      void readAgain(index, changed, { ...overrides, ...layer.source });
    }
  }

  function override(before: LayerChoice, option: SourceOption, value: string | undefined): void {
    const { [option]: dropped, ...others } = before.layer.source;
    void readAgain(current, before, value === undefined ? others : { ...others, [option]: value });
  }

  function fetchImports(index: number, before: DesignChoice): void {
    void readAgain(index, before, { ...before.design.source, fetchImports: 'yes' });
  }

  async function readAgain(index: number, before: Choice, source: Source): Promise<void> {
    reading++;
    try {
      const input = { sources: [source], sampleRows: SAMPLE_ROWS };
      const result = await jobs.run('scan', input, { label: `Reading ${nameOf(before)}` });
      const [layer] = result.layers;
      const [after] = layer ? [layerChoice(layer, before.onto)] : firstChoices([], result.designs);
      failure = after ? undefined : result.diagnostics[0]?.message;
      if (after) update(index, { ...after, wanted: before.wanted });
    } catch (error) {
      failure = isCancelled(error) ? undefined : messageOf(error);
    }
    reading--;
  }
</script>

<FormDialog
  title={choices.length === 1 && choice
    ? `Import ${nameOf(choice)}`
    : `Import: ${formatCount(choices.length)} found`}
  width={choices.length > 1 ? 980 : 780}
  action={choices.length === 1 ? 'Import' : `Import ${counted(chosen.length, 'item')}`}
  ready={chosen.length > 0 && reading === 0}
  oncancel={close}
  onsubmit={() => close(chosen)}
>
  {#each diagnostics as { severity, message }, index (index)}
    <p class={['note', severity]}><SeverityIcon {severity} />{message}</p>
  {/each}
  <div class="columns" class:several={choices.length > 1}>
    {#if choices.length > 1}
      <ul aria-label="What was found">
        <li>
          <label class="row all muted">
            <input
              type="checkbox"
              bind:checked={
                () => chosen.length === choices.length,
                (wanted) => (choices = choices.map((each) => ({ ...each, wanted })))
              }
            />
            All
          </label>
        </li>
        {#each choices as each, index (index)}
          <li class="row">
            <input
              type="checkbox"
              aria-label="Import {nameOf(each)}"
              bind:checked={() => each.wanted, (wanted) => update(index, { ...each, wanted })}
            />
            <button
              type="button"
              class="list-item grow"
              class:current={index === current}
              onclick={() => (current = index)}
            >
              {#if each.kind === 'layer'}
                <TypeIcon geometry={each.layer.geometries[0]?.spec.type} />
                <span class="grow clip">{nameOf(each)}</span>
                {#if each.onto}<span class="badge accent">update</span>{/if}
                {#if each.layer.schema.guesses.some((guess) => !guess.sure)}
                  <SeverityIcon severity="warning" title="A guess deserves a look" />
                {/if}
                <span class="muted small">{formatCount(each.layer.count)}</span>
              {:else}
                <FileCode class="muted" /><span class="grow clip">{nameOf(each)}</span>
              {/if}
            </button>
          </li>
        {/each}
      </ul>
    {/if}
    <fieldset class="grow stack" disabled={reading > 0}>
      {#if failure}<p class="note error">{failure}</p>{/if}
      {#if choice?.kind === 'layer'}
        {@const delivery = deliveryOf(choice)}
        {#if destinations.length > 0}
          <Field label="Import as">
            {#snippet children(id)}
              <Select
                {id}
                value={choice.onto}
                none="A new feature type"
                choices={destinations}
                onchoose={(onto) => deliverTo(current, choice, onto)}
              />
            {/snippet}
          </Field>
        {/if}
        {#if delivery}
          <DeliveryPreview
            {delivery}
            addedFields={choice.addedFields}
            onchange={(addedFields) => update(current, { ...choice, addedFields })}
          />
        {/if}
        <LayerPreview
          layer={choice.layer}
          onoverride={(option, value) => override(choice, option, value)}
        />
      {:else if choice}
        <DesignPreview
          {choice}
          onchange={(changed) => update(current, changed)}
          onfetch={() => fetchImports(current, choice)}
        />
      {/if}
    </fieldset>
  </div>
  <JobProgress />
</FormDialog>

<style>
  .columns {
    display: flex;
    gap: 18px;
  }

  /* A steady height, so that the list does not jump as its items are looked at. */
  .several {
    height: min(520px, 100vh - 190px);
  }

  .several fieldset {
    overflow: auto;
  }

  ul {
    flex: 0 0 250px;
    min-width: 0;
    padding: 0 10px 0 2px;
    overflow: auto;
    border-right: 1px solid var(--line);
  }

  .all {
    gap: 14px;
    height: 26px;
  }
</style>
