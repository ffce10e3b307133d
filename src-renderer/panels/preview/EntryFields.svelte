<script lang="ts">
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import { isNumeric } from '../../../src-core/model/value-types';
  import { checkValue } from '../../../src-core/constraints/check-value';
  import { displayKindOf, displayText, titleOf } from '../../../src-core/values/format/present';
  import { valueIn, type Row } from '../../../src-core/values/value';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import type { Choice } from '../../form/spec';
  import { view } from '../../state/view.svelte';
  import { fieldKey, hasFields, isEntered, textIn, type Typed } from './entry';
  import EntryFields from './EntryFields.svelte';

  interface Props {
    properties: ResolvedProperty[];
    /** Null inside an optional object that is left empty, whose rules then do not apply. */
    row: Row | null;
    typed: Typed;
    parent?: string;
    /** The codes on offer, where other values narrow them. */
    codesOf?: (property: ResolvedProperty) => ResolvedProperty['values'];
    ontype: (key: string, text: string) => void;
  }

  const { properties, row, typed, parent = '', codesOf, ontype }: Props = $props();
  const SPELLINGS: Partial<Record<ResolvedProperty['type'], string>> = {
    date: 'yyyy-mm-dd',
    time: 'hh:mm',
    datetime: 'yyyy-mm-dd hh:mm',
  };

  function choicesOf(property: ResolvedProperty): Choice[] | undefined {
    const codes = codesOf?.(property) ?? property.values;
    const values = property.type === 'boolean' ? [true, false] : codes?.map(({ value }) => value);
    if (property.list) return undefined;
    return values?.map((value) => ({
      value: String(value),
      label: displayText(property, value, view.locale),
    }));
  }
</script>

{#each properties.filter((property) => property.type !== 'geometry') as property (property.path)}
  {@const key = fieldKey(parent, property)}
  {@const value = row && valueIn(row, property.name)}
  {@const label = `${titleOf(property, view.locale)}${property.required && isEntered(property) ? ' *' : ''}`}
  {@const problem =
    row && !property.generated ? checkValue(property, value)[0]?.message : undefined}
  {@const choices = choicesOf(property)}
  {@const text = textIn(typed, key, property)}
  {#if hasFields(property)}
    <fieldset class="stack">
      <legend class="small">{label}</legend>
      <EntryFields
        properties={property.properties ?? []}
        row={(value as Row | null) ?? (property.required ? {} : null)}
        {typed}
        parent={key}
        {ontype}
      />
    </fieldset>
  {:else}
    <Field
      {label}
      help={property.description}
      {problem}
      hint={property.list ? 'One value a line.' : undefined}
    >
      {#snippet children(id)}
        {@const shared = {
          id,
          class: 'input',
          'data-own-undo': true,
          'aria-invalid': problem !== undefined,
        }}
        {#if !isEntered(property)}
          <input
            {...shared}
            disabled
            value={displayText(property, value, view.locale)}
            placeholder={property.generated ? 'Numbered by the database' : 'Computed'}
          />
        {:else if choices}
          <Select
            {...shared}
            value={text || undefined}
            none=""
            {choices}
            onchoose={(chosen) => ontype(key, chosen ?? '')}
          />
        {:else if property.list || ['textarea', 'bbcode'].includes(displayKindOf(property))}
          <textarea {...shared} rows="2" bind:value={() => text, (entered) => ontype(key, entered)}
          ></textarea>
        {:else}
          <input
            {...shared}
            inputmode={isNumeric(property.type) ? 'decimal' : undefined}
            placeholder={SPELLINGS[property.type] ?? property.unit}
            bind:value={() => text, (entered) => ontype(key, entered)}
          />
        {/if}
      {/snippet}
    </Field>
  {/if}
{/each}

<style>
  fieldset {
    padding: 4px 10px 10px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }
</style>
