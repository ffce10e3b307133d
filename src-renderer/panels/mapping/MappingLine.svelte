<script lang="ts">
  import { SlidersHorizontal } from '@lucide/svelte';
  import type { Match } from '../../../src-core/data/match';
  import type { LayerReport } from '../../../src-core/data/profile/report';
  import type { MappedLine } from '../../../src-core/data/table/mapping-preview';
  import { effectiveEntry, entryPointer } from '../../../src-core/model/mapped-paths';
  import type { MappingEntry } from '../../../src-core/model/mapping';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { VALUE_TYPES } from '../../../src-core/model/value-types';
  import { counted } from '../../../src-core/util/text';
  import { textOf } from '../../../src-core/values/convert';
  import type { Value } from '../../../src-core/values/value';
  import Select from '../../form/Select.svelte';
  import TextBox from '../../form/TextBox.svelte';
  import { problems } from '../../state/problems.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import ProblemLine from '../problems/ProblemLine.svelte';
  import { commitValue, setEntry } from './edits';
  import MappingDetails from './MappingDetails.svelte';

  interface Props {
    type: ResolvedType;
    property: ResolvedProperty;
    path: string;
    depth: number;
    report: LayerReport;
    line: MappedLine | undefined;
    match: Match | undefined;
    unread: string[];
    isUnfilled: boolean;
    isUnfolded: boolean;
    onfold: () => void;
    onfailing: () => void;
  }

  const {
    type,
    property,
    path,
    depth,
    report,
    line,
    match,
    unread,
    isUnfilled,
    isUnfolded,
    onfold,
    onfailing,
  }: Props = $props();
  /** Keeps a field called "value" apart from the choice of a constant. */
  const FIELD = 'field:';
  const NO_ORIGIN: MappingEntry = { from: undefined, value: undefined, expression: undefined };

  /** Chosen, and waiting for its text. */
  let typing = $state<'value' | 'expression'>();
  let opened = $state<boolean>();

  const entry = $derived(effectiveEntry(type, path));
  const isShape = $derived(property.type === 'geometry');
  const isObject = $derived(property.type === 'object');
  const field = $derived(entry.from ?? line?.field);
  const origin = $derived.by(() => {
    if (typing) return typing;
    if (entry.expression !== undefined) return 'expression';
    return entry.value !== undefined ? 'value' : field ? FIELD + field : undefined;
  });
  const choices = $derived([
    ...(isShape ? [] : [{ value: 'value', label: 'Constant' }]),
    { value: 'expression', label: 'Expression' },
    ...(isShape ? report.geometries : report.fields).map(({ name }) => ({
      value: FIELD + name,
      label: name,
      group: unread.includes(name) ? 'Fields that nothing reads' : 'Other fields',
    })),
  ]);
  const samples = $derived(isObject ? [] : (line?.samples ?? []));
  const faults = $derived(problems.within(entryPointer(type, path)));
  const failures = $derived(
    problems.serious.filter(
      ({ violation, severity }) =>
        severity === 'error' && violation?.featureType === type.name && violation.property === path,
    ),
  );
  const failed = $derived(Math.max(0, ...failures.map(({ violation }) => violation!.count)));
  const evidence = $derived(
    match && match.entry.from === entry.from && match.entry.expression === entry.expression
      ? match
      : undefined,
  );

  // Values that are not in the code list yet are the next thing to do.
  $effect(() => {
    if (failures.some(({ violation }) => violation!.rule === 'values')) opened ??= true;
  });

  function choose(chosen: string | undefined): void {
    typing = chosen === 'value' || chosen === 'expression' ? chosen : undefined;
    // A top-level property would go back to the field of its own name.
    if (!typing)
      setEntry(type, path, {
        ...NO_ORIGIN,
        from: chosen?.slice(FIELD.length) ?? (depth > 0 ? undefined : ''),
      });
  }

  function setOrigin(keys: MappingEntry): void {
    setEntry(type, path, { ...NO_ORIGIN, ...keys });
    typing = undefined;
  }

  const shown = (value: Value): string => (value === null ? 'empty' : textOf(value));
</script>

<tr class:unfilled={isUnfilled}>
  <td style:padding-left="{10 + 16 * depth}px">
    <div class="row">
      {#if isObject}
        <button class="disclosure clip" aria-expanded={isUnfolded} title={path} onclick={onfold}>
          {property.name}
        </button>
      {:else}
        <span class="clip" title={property.title ?? path}>{property.name}</span>
      {/if}
      <span class="muted small clip kind">
        {property.values?.length ? 'Code' : VALUE_TYPES[property.type].label}{property.required
          ? ', required'
          : ''}
      </span>
    </div>
  </td>
  <td>
    {#if !isObject || field}
      <div class="row">
        <Select
          lazy
          class={['origin', (origin === 'value' || origin === 'expression') && 'short']}
          aria-label="Fill {path} from"
          none="Nothing"
          value={origin}
          {choices}
          onchoose={choose}
        />
        {#if origin === 'value'}
          <TextBox
            aria-label="Constant for {path}"
            claimFocus={typing !== undefined}
            text={String(entry.value ?? '')}
            suggestions={property.values?.map(({ value }) => String(value))}
            oncommit={(text) => commitValue(property, text, (value) => setOrigin({ value }))}
          />
        {:else if origin === 'expression'}
          <TextBox
            class="mono"
            aria-label="Expression for {path}"
            aria-invalid={faults.length > 0}
            claimFocus={typing !== undefined}
            title={entry.expression}
            placeholder={isShape ? 'centroid(source.geometry)' : `source.${field || 'FIELD'}`}
            text={entry.expression ?? ''}
            oncommit={(text) => setOrigin({ expression: text.trim() || undefined })}
          />
        {/if}
        {#if !isShape && origin !== 'value'}
          <IconButton
            icon={SlidersHorizontal}
            label="Format, fallback and values of {path}"
            aria-pressed={opened ?? false}
            onclick={() => (opened = !opened)}
          />
        {:else}
          <span class="gap"></span>
        {/if}
      </div>
    {/if}
  </td>
  <td class="clip small">
    {#each samples as { before, after }, index (index)}
      {@const source = before.map(shown).join(', ')}
      <span class="sample">
        {#if source && source !== shown(after)}<span class="muted">{source} →</span>{/if}
        {shown(after)}
      </span>
    {/each}
  </td>
  <td>
    {#if isUnfilled}
      <span class="badge error">Not filled</span>
    {:else if failed > 0}
      <button
        class="badge error"
        title={failures.map(({ message }) => message).join('\n')}
        onclick={onfailing}
      >
        {failures.length > 1 ? 'At least ' : ''}{counted(failed, 'row')}
      </button>
    {/if}
  </td>
</tr>
{#if evidence || faults.length > 0 || opened}
  <tr class="more">
    <td></td>
    <td colspan="3">
      {#if evidence}
        <p class="muted small">
          <span class={['badge', evidence.isSure ? 'accent' : 'warning']}>
            {evidence.isSure ? 'Matched' : 'Guessed'}
          </span>
          {evidence.evidence}
        </p>
      {/if}
      {#each faults as problem, index (index)}<div class="small">
          <ProblemLine {problem} />
        </div>{/each}
      {#if opened}<MappingDetails {type} {path} {property} {entry} field={line?.field} />{/if}
    </td>
  </tr>
{/if}

<style>
  .unfilled {
    background: var(--error-soft);
  }

  tr:has(+ .more) td {
    border-bottom-color: transparent;
  }

  .more td {
    height: auto;
    padding: 0 8px 6px;
    white-space: normal;
  }

  td {
    height: 31px;
  }

  .gap {
    flex: 0 0 24px;
  }

  .kind {
    flex-shrink: 1000;
  }

  td :global(.origin.short) {
    flex: none;
    width: 108px;
  }

  .sample + .sample {
    margin-left: 5px;
    padding-left: 8px;
    border-left: 1px solid var(--control-line);
  }
</style>
