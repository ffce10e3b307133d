<script lang="ts">
  import { bindRule } from '../../../src-core/constraints/rules';
  import {
    firstFilling,
    type Sentence,
    type Slot,
  } from '../../../src-core/constraints/rules/sentences';
  import { demandOf } from '../../../src-core/constraints/rules/wording';
  import type { Index } from '../../../src-core/model/project';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import type { FeatureRule } from '../../../src-core/model/rules';
  import { displayText } from '../../../src-core/values/format/present';
  import FormDialog from '../../dialogs/FormDialog.svelte';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import type { Choice } from '../../form/spec';
  import { Asked } from '../../state/asked.svelte';
  import type { Closable } from '../../state/dialogs.svelte';
  import TickList from '../../ui/TickList.svelte';
  import { countQuestion, countText } from './counting';

  interface Props extends Closable<FeatureRule | Index> {
    type: ResolvedType;
    sentence: Sentence;
  }

  const { type, sentence, close }: Props = $props();

  let filled = $derived(firstFilling(sentence, type.properties)!);
  const isComplete = $derived(
    sentence.slots.every(({ kind }, at) => filled[at]!.length > (kind === 'properties' ? 1 : 0)),
  );
  const made = $derived(isComplete ? sentence.write(filled, propertyOf) : undefined);
  const rule = $derived(made && !('properties' in made) ? made : undefined);
  const problem = $derived.by(() => {
    const names = filled.filter((_, at) => sentence.slots[at]!.kind === 'property').flat();
    if (new Set(names).size < names.length) return 'Choose two different properties.';
    const bound = rule && bindRule(rule, type.properties);
    return bound && 'error' in bound ? bound.error.message : undefined;
  });
  const count = new Asked(
    () => (rule?.check && !problem ? countQuestion(type, rule) : undefined),
    150,
  );

  function propertyOf(name: string): ResolvedProperty {
    return type.properties.find((one) => one.name === name)!;
  }

  function choicesOf(slot: Slot, at: number): Choice[] | undefined {
    if (slot.kind === 'choice')
      return Object.entries(slot.choices).map(([value, label]) => ({ value, label }));
    if (slot.kind !== 'value')
      return type.properties.filter(slot.suits).map(({ name }) => ({ value: name, label: name }));
    if (!slot.ofPrevious) return undefined;
    const owner = propertyOf(filled[at - 1]![0]!);
    const values =
      owner.type === 'boolean' ? [true, false] : owner.values?.map(({ value }) => value);
    return values?.map((value) => ({ value: String(value), label: displayText(owner, value) }));
  }

  function fill(at: number, texts: string[]): void {
    // A value belongs to the property before it.
    const isTied = (index: number): boolean =>
      index === at + 1 && 'ofPrevious' in sentence.slots[index]!;
    filled = filled.map((old, index) => (index === at ? texts : isTied(index) ? [] : old));
  }
</script>

<FormDialog
  title={sentence.label}
  action="Add rule"
  width={440}
  ready={made !== undefined && !problem}
  oncancel={() => close()}
  onsubmit={() => close(made)}
>
  {#each sentence.slots as slot, at (at)}
    {@const choices = choicesOf(slot, at)}
    {#if slot.kind === 'properties'}
      <fieldset>
        <legend class="muted small">{slot.label}</legend>
        <TickList
          items={choices!.map(({ value }) => ({ name: value }))}
          ticked={filled[at]!}
          onchange={(names) => fill(at, names)}
        />
      </fieldset>
    {:else}
      <Field label={slot.label}>
        {#snippet children(id)}
          {#if choices}
            <Select
              {id}
              value={filled[at]![0]}
              {choices}
              onchoose={(value) => fill(at, value ? [value] : [])}
            />
          {:else}
            <input
              {id}
              class="input"
              bind:value={() => filled[at]![0] ?? '', (text) => fill(at, text ? [text] : [])}
            />
          {/if}
        {/snippet}
      </Field>
    {/if}
  {/each}
  {#if problem}
    <p class="note error">{problem}</p>
  {:else if rule?.check}
    <div class="note stack" role="status">
      <code>{demandOf(rule)}</code>
      <span class="muted small">{countText(count)}</span>
    </div>
  {/if}
</FormDialog>

<style>
  .note.stack {
    align-items: stretch;
    gap: 2px;
  }
</style>
