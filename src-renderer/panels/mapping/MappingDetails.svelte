<script lang="ts">
  import { checkValue } from '../../../src-core/constraints/check-value';
  import type { MappingEntry } from '../../../src-core/model/mapping';
  import type { Scalar } from '../../../src-core/model/project';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { counted, formatCount } from '../../../src-core/util/text';
  import { convertValue } from '../../../src-core/values/convert';
  import { usualSourceFormats } from '../../../src-core/values/source-formats';
  import Field from '../../form/Field.svelte';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { Asked } from '../../state/asked.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { inProject, sources } from '../../state/sources.svelte';
  import { commitValue, setEntry } from './edits';

  interface Props {
    type: ResolvedType;
    path: string;
    property: ResolvedProperty;
    entry: MappingEntry;
    field: string | undefined;
  }

  const { type, path, property, entry, field }: Props = $props();
  const AT_FIRST = 12;

  let most = $state(AT_FIRST);
  const formats = $derived([...usualSourceFormats(property.type)]);
  const codes = $derived(
    (property.values ?? []).map(({ value, label }) => ({
      value: String(value),
      label: label ? `${label} (${value})` : String(value),
    })),
  );
  const counts = new Asked(() =>
    field === undefined
      ? undefined
      : {
          key: JSON.stringify([
            field,
            sources.versionOf(type),
            type.source?.filter,
            type.source?.corrections,
          ]),
          subject: field,
          ask: (signal) => jobs.run('fieldValues', { ...inProject(type.name), field }, { signal }),
        },
  );
  const values = $derived(counts.value ?? []);

  const isSame = (one: Scalar, other: Scalar): boolean => String(one) === String(other);
  const isEmptied = (value: Scalar): boolean =>
    entry.nullValues?.some((one) => isSame(one, value)) ?? false;

  function fitsAsItIs(value: Scalar): boolean {
    const converted = convertValue(value, property.type, entry.sourceFormat);
    return converted.ok && checkValue(property, converted.value).length === 0;
  }

  function replace(from: Scalar, to: Scalar | undefined): void {
    const others = (entry.valueMap ?? []).filter((one) => !isSame(one.from, from));
    const valueMap = to === undefined ? others : [...others, { from, to }];
    // An empty list still has to win over that of the property.
    setEntry(type, path, {
      valueMap: valueMap.length > 0 || property.valueMap ? valueMap : undefined,
    });
  }

  function setNullValues(text: string): void {
    const words = text.split(',').flatMap((word) => word.trim() || []);
    setEntry(type, path, {
      nullValues: words.length > 0 || property.nullValues ? words : undefined,
    });
  }
</script>

<div class="details">
  {#if values.length > 0}
    <table class="table" aria-label="Values for {path}">
      <thead><tr><th>In {field}</th><th class="count">Rows</th><th>Read as</th></tr></thead>
      <tbody>
        {#each values.slice(0, most) as { value, count } (value)}
          {@const to = entry.valueMap?.find(({ from }) => isSame(from, value))?.to}
          {@const isOpen = to === undefined && !isEmptied(value) && !fitsAsItIs(value)}
          {@const none = isEmptied(value) ? 'Empty' : isOpen ? 'Does not fit' : 'As it is'}
          {@const shared = { 'aria-label': `Read ${value} in ${path} as`, 'aria-invalid': isOpen }}
          <tr>
            <td class="clip" title={String(value)}>{value}</td>
            <td class="count muted">{formatCount(count)}</td>
            <td>
              {#if codes.length > 0}
                <Select
                  {...shared}
                  {none}
                  choices={codes}
                  value={to === undefined ? undefined : String(to)}
                  onchoose={(text) =>
                    commitValue(property, text ?? '', (code) => replace(value, code))}
                />
              {:else}
                <TextBox
                  {...shared}
                  placeholder={none}
                  text={String(to ?? '')}
                  oncommit={(text) => commitValue(property, text, (other) => replace(value, other))}
                />
              {/if}
            </td>
          </tr>
        {/each}
      </tbody>
      {#if values.length > most}
        <tfoot>
          <tr>
            <td colspan="3">
              <button class="button tiny quiet" onclick={() => (most += 100)}>
                Show more of {counted(values.length, 'value')}
              </button>
            </td>
          </tr>
        </tfoot>
      {/if}
    </table>
  {/if}
  <div class="fields">
    {#if formats.length > 0}
      <Field label="Written as">
        {#snippet children(id)}
          <TextBox
            {id}
            placeholder="Such as {formats[0]}"
            suggestions={formats}
            text={entry.sourceFormat ?? ''}
            oncommit={(text) => setEntry(type, path, { sourceFormat: text.trim() || undefined })}
          />
        {/snippet}
      </Field>
    {/if}
    <Field label="Treat as empty">
      {#snippet children(id)}
        <TextBox
          {id}
          placeholder="Such as -9999, n/a"
          text={entry.nullValues?.join(', ') ?? ''}
          oncommit={setNullValues}
        />
      {/snippet}
    </Field>
    <Field label="If empty, use">
      {#snippet children(id)}
        <TextBox
          {id}
          suggestions={codes.map(({ value }) => value)}
          text={String(entry.fallback ?? '')}
          oncommit={(text) =>
            commitValue(property, text, (fallback) => setEntry(type, path, { fallback }))}
        />
      {/snippet}
    </Field>
  </div>
</div>

<style>
  .details {
    display: flex;
    align-items: start;
    gap: 20px;
    margin-top: 5px;
    padding: 6px 10px 8px;
    border-radius: var(--radius);
    background: var(--chrome);
  }

  table {
    flex: none;
    width: 55%;
    table-layout: fixed;
  }

  th {
    position: static;
    background: none;
  }

  .count {
    width: 70px;
    text-align: right;
  }

  .fields {
    flex: 1;
    padding-top: 4px;
  }
</style>
