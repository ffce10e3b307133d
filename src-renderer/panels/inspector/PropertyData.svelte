<script lang="ts">
  import { entryOf } from '../../../src-core/model/mapped-paths';
  import {
    sourceFieldOf,
    type ResolvedProperty,
    type ResolvedType,
  } from '../../../src-core/model/resolve';
  import { isNumeric, VALUE_TYPES } from '../../../src-core/model/value-types';
  import { formatCount } from '../../../src-core/util/text';
  import ListSetting from '../../form/ListSetting.svelte';
  import Settings from '../../form/Settings.svelte';
  import { choicesFrom, type Spec } from '../../form/spec';
  import { sources } from '../../state/sources.svelte';
  import { view } from '../../state/view.svelte';
  import { unusedValue } from './blank-values';
  import Profile from './Profile.svelte';

  const { property, type }: { property: ResolvedProperty; type: ResolvedType } = $props();
  const DATE_SPELLINGS = ['dd-MM-yyyy', 'dd/MM/yyyy', 'MM/dd/yyyy', 'dd.MM.yyyy', 'yyyyMMdd'];
  const NUMBER_SPELLINGS = ['#,###.#', '#.###,#'];

  const report = $derived(sources.reportOf(type));
  const profile = $derived(sources.profileOf(type, property));
  const isGeometry = $derived(property.type === 'geometry');
  const isMapped = $derived(type.locked || entryOf(type, property.name) !== undefined);
  const shapes = $derived(
    report?.geometries.find(({ name }) => name === sourceFieldOf(property)) ??
      (property === type.geometry ? report?.geometries[0] : undefined),
  );

  const specs = $derived.by(() => {
    const fields = (isGeometry ? report?.geometries : report?.fields) ?? [];
    const usual = sourceFieldOf({ ...property, from: undefined });
    const list: Spec[] = [
      {
        key: 'from',
        label: 'Field in the source',
        kind: 'choice',
        choices: choicesFrom(fields.map(({ name }) => name)),
        none: property === type.geometry ? 'Its geometry' : `${usual} (by name)`,
      },
    ];
    if (isGeometry) return list;
    list.push({
      key: 'nullValues',
      label: 'Treat as empty',
      kind: 'words',
      placeholder: 'Such as -9999, n/a',
    });
    if (isNumeric(property.type) || VALUE_TYPES[property.type].family === 'temporal') {
      const suggestions = isNumeric(property.type) ? NUMBER_SPELLINGS : DATE_SPELLINGS;
      list.push({
        key: 'sourceFormat',
        label: 'Spelled in the source as',
        kind: 'text',
        suggestions,
      });
    }
    return list;
  });
</script>

{#if profile && report}
  <Profile {profile} count={report.count} />
{:else if shapes && report}
  <p class="full">
    {formatCount(report.count - shapes.nulls)} of {formatCount(report.count)} rows have a shape ({shapes
      .spec.type}).
    {#if shapes.extent}
      <span class="muted">
        Extent: {shapes.extent.map((edge) => Number(edge.toPrecision(9))).join(', ')}
      </span>
    {/if}
  </p>
{:else if property.expression}
  <p class="full muted">This property is computed. The Data tab shows its results.</p>
{:else if report && !isMapped}
  <p class="full muted">
    The source has no field {sourceFieldOf(property)}. Choose the field to read.
  </p>
{/if}

<h4>Reading from the source</h4>
{#if isMapped}
  <p class="full row">
    <span class="muted grow">The mapping of {type.name} says how this property is filled.</span>
    <button class="button" onclick={() => (view.tab = 'mapping')}>Go to the mapping</button>
  </p>
{:else}
  <Settings owners={[property.path]} {specs} />
{/if}
{#if !isGeometry && !isMapped}
  <ListSetting
    owner={property.path}
    key="valueMap"
    noun="replacement"
    columns={[
      {
        key: 'from',
        label: 'In the source',
        kind: 'value',
        type: profile?.type ?? 'text',
        required: true,
      },
      { key: 'to', label: 'Read as', kind: 'value', type: property.type, required: true },
    ]}
    blank={() => ({
      from: unusedValue(profile?.type ?? 'text', property.valueMap?.map(({ from }) => from) ?? []),
      to: property.values?.[0]?.value ?? unusedValue(property.type, []),
    })}
  />
{/if}
