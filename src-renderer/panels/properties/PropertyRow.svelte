<script lang="ts">
  import { GripVertical, KeyRound } from '@lucide/svelte';
  import { setKey } from '../../../src-core/editing/edits/items';
  import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
  import { counted } from '../../../src-core/util/text';
  import { writeKey } from '../../form/write';
  import { doc } from '../../state/document.svelte';
  import { isOwn } from '../../state/editing';
  import { problems } from '../../state/problems.svelte';
  import { sources } from '../../state/sources.svelte';
  import Bars from '../../ui/Bars.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import SeverityIcon from '../../ui/SeverityIcon.svelte';
  import NameBox from '../../form/NameBox.svelte';
  import { percentage, requiredBecause, summariseRules } from '../inspector/rules-summary';
  import TypeSelect from '../../form/TypeSelect.svelte';

  interface Props {
    property: ResolvedProperty;
    /** Absent inside a shared property type. */
    type: ResolvedType | undefined;
    depth: number;
    index: number;
    selected: boolean;
    /** The one line that Tab stops in. */
    tabbable: boolean;
    dropTarget: boolean;
    profiled: boolean;
    onproblem: (problem: string | undefined) => void;
  }

  const {
    property,
    type,
    depth,
    index,
    selected,
    tabbable,
    dropTarget,
    profiled,
    onproblem,
  }: Props = $props();

  const own = $derived(isOwn(property));
  const tabindex = $derived(tabbable ? 0 : -1);
  const isKey = $derived(depth === 0 && (type?.primaryKey.includes(property.name) ?? false));
  const canBeKey = $derived(
    depth === 0 && !property.list && !['geometry', 'object', 'json'].includes(property.type),
  );
  const worst = $derived(problems.within(property.path)[0]);
  const profile = $derived(type && sources.profileOf(type, property));
  const rules = $derived(summariseRules(property));
</script>

<tr
  data-line={index}
  aria-rowindex={index + 2}
  aria-selected={selected}
  class:drop-target={dropTarget}
  class:foreign={!own}
>
  <td class="handle">
    <button aria-label="Select {property.name}" title="Drag to reorder" draggable={own} {tabindex}>
      {#if worst}
        <SeverityIcon severity={worst.severity} title={worst.message} />
      {:else}
        <GripVertical class="grip" />
      {/if}
    </button>
  </td>
  <td class="tight" style:padding-left="{depth * 14}px">
    <div class="row">
      {#if own}
        <NameBox
          item={property}
          primary
          aria-label="Name of {property.name}"
          {tabindex}
          {onproblem}
        />
      {:else}
        <span class="name clip">{property.name}</span>
        <span class="origin clip small">from {property.inheritedFrom ?? 'shared type'}</span>
      {/if}
    </div>
  </td>
  <td class="tight">
    <TypeSelect
      properties={[property]}
      terse
      aria-label="Type of {property.name}"
      disabled={!own}
      {tabindex}
    />
  </td>
  <td class="centred">
    <input
      type="checkbox"
      aria-label="{property.name} is required"
      title={requiredBecause(property, type)}
      disabled={!own || requiredBecause(property, type) !== undefined}
      {tabindex}
      bind:checked={() => property.required, (on) => writeKey([property.path], 'required', on)}
    />
  </td>
  <td class="centred key" class:on={isKey}>
    {#if type && (canBeKey || isKey)}
      <IconButton
        icon={KeyRound}
        label="{property.name} is part of the key"
        aria-pressed={isKey}
        {tabindex}
        onclick={() => doc.edit((project) => setKey(project, property.path, !isKey, type.path))}
      />
    {/if}
  </td>
  <td class="clip muted small" title={rules}>{rules}</td>
  {#if profiled}
    <td class="empty muted small">
      {profile && percentage(profile.nulls, sources.reportOf(type)?.count ?? 0)}
    </td>
    <td>
      {#if profile}
        <Bars
          counts={profile.histogram ?? profile.top?.map(({ count }) => count) ?? []}
          label={counted(profile.distinct, 'distinct value')}
          height={13}
        />
      {/if}
    </td>
  {/if}
</tr>

<style>
  tr:hover {
    background: var(--chrome);
  }

  tr[aria-selected='true'] {
    background: var(--accent-soft);
  }

  .drop-target {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }

  td.handle,
  td.tight,
  td.centred {
    padding: 0;
  }

  td.centred {
    line-height: 0;
    text-align: center;
  }

  td.empty {
    padding-left: 0;
    text-align: right;
  }

  .handle button {
    display: flex;
    justify-content: center;
    width: 100%;
    padding: 4px 0;
    color: var(--control-line);
    cursor: grab;
  }

  .name {
    flex: 0 0 auto;
    max-width: 75%;
    padding-left: 8px;
  }

  .foreign {
    color: var(--muted);
  }

  .origin {
    font-style: italic;
  }

  tr:not(:hover, :focus-within) .key:not(.on) :global(svg),
  tr:not(:hover, [aria-selected='true']) :global(.grip) {
    visibility: hidden;
  }
</style>
