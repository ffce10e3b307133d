<script lang="ts">
  import { Plus } from '@lucide/svelte';
  import { applyChanges } from '../../../src-core/model/change';
  import { extractPropertyType, inlinePropertyType } from '../../../src-core/editing/edits/reuse';
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import { VALUE_TYPES } from '../../../src-core/model/value-types';
  import Field from '../../form/Field.svelte';
  import Setting from '../../form/Setting.svelte';
  import Settings from '../../form/Settings.svelte';
  import type { Spec } from '../../form/spec';
  import TypeSelect from '../../form/TypeSelect.svelte';
  import { doc } from '../../state/document.svelte';
  import { editAndSelect, newNestedProperty } from '../../state/editing';
  import { view } from '../../state/view.svelte';
  import {
    constraintSpecs,
    GEOMETRY_FLAGS,
    geometrySpecs,
    OCCURRENCE_SPECS,
    REQUIRED_FLAG,
    RULE_FLAGS,
  } from './constraint-specs';
  import NameField from './NameField.svelte';
  import { requiredBecause } from './rules-summary';
  import { sharedTypeOf } from './shared-type';

  interface Props {
    properties: ResolvedProperty[];
    first: ResolvedProperty;
    isSharedType: boolean;
  }

  const { properties, first, isSharedType }: Props = $props();
  const TITLE: Spec = { key: 'title', label: 'Title', kind: 'text', span: 'double' };
  const DESCRIPTION: Spec = {
    key: 'description',
    label: 'Description',
    kind: 'area',
    span: 'double',
  };

  const single = $derived(properties.length === 1);
  const owners = $derived(properties.map(({ path }) => path));
  const shared = $derived(single ? sharedTypeOf(first) : undefined);
  const reasons = $derived(properties.map((property) => requiredBecause(property, view.type)));
  const allGeometry = $derived(properties.every(({ type }) => type === 'geometry'));

  /** Writes the whole geometry, because a property's own replaces that of its shared type. */
  function setGeometry(key: string, value: unknown): void {
    const member = key.replace('geometry/', '');
    doc.edit((project) =>
      applyChanges(
        project,
        properties.flatMap(({ path, geometry }) => [
          { path: child(path, 'geometry'), value: geometry ?? { type: 'Geometry' } },
          { path: child(path, 'geometry', member), value },
          ...(member === 'crs' ? [{ path: child(path, 'geometry', 'wkt') }] : []),
        ]),
      ),
    );
  }
</script>

{#snippet geometrySettings(specs: typeof GEOMETRY_FLAGS)}
  {#each specs as spec (spec.key)}
    {@const inherited = first.declared.geometry ? undefined : shared?.geometry}
    <Setting
      {owners}
      spec={{
        ...spec,
        fallback: Object.entries(inherited ?? {}).find(([key]) =>
          spec.key.endsWith(`/${key}`),
        )?.[1],
      }}
      onchange={(value) => setGeometry(spec.key, value)}
    />
  {/each}
{/snippet}

{#if single}<NameField item={first} primary={isSharedType} />{/if}
<Field label="Type" span="double">
  {#snippet children(id)}<TypeSelect {id} {properties} />{/snippet}
</Field>
{#if allGeometry}{@render geometrySettings(geometrySpecs(first.geometry?.wkt !== undefined))}{/if}
<div class="full row wrap flags">
  {#if reasons.every(Boolean)}
    <label class="row" title={reasons[0]}>
      <input type="checkbox" checked disabled /> Required
    </label>
  {:else}
    <Settings owners={owners.filter((_, at) => !reasons[at])} {shared} specs={[REQUIRED_FLAG]} />
  {/if}
  <Settings {owners} {shared} specs={RULE_FLAGS} />
  {#if allGeometry}{@render geometrySettings(GEOMETRY_FLAGS)}{/if}
  {#if single && !isSharedType && (VALUE_TYPES[first.type].family === 'integer' || first.generated)}
    <Setting
      {owners}
      spec={{ key: 'generated', label: 'Numbered by the database', kind: 'flag' }}
    />
  {/if}
</div>
<Settings {owners} {shared} specs={constraintSpecs(properties)} />
<div class="full fields">
  {#if single}<Settings {owners} {shared} specs={[TITLE]} />{/if}
  <Settings {owners} {shared} specs={[DESCRIPTION]} />
</div>
{#if single && first.type === 'object' && !shared?.properties}
  <div class="full">
    <button class="button" onclick={() => newNestedProperty(first)}>
      <Plus /> Add nested property
    </button>
  </div>
{/if}

<h4>Number of values</h4>
<Settings {owners} {shared} specs={OCCURRENCE_SPECS} />
<div class="double beside">
  <Settings
    {owners}
    {shared}
    specs={[{ key: 'nillable', label: 'Nillable in XML', kind: 'flag' }]}
  />
</div>

{#if single && !isSharedType}
  <h4>Sharing</h4>
  <div class="full row wrap">
    {#if shared}
      <span class="muted">Grey values come from {shared.name}.</span>
      <button class="button" onclick={() => view.selectItem(shared.path)}>
        Edit {shared.name}
      </button>
      <button
        class="button"
        onclick={() => doc.edit((project) => inlinePropertyType(project, first.path))}
      >
        Inline it here
      </button>
    {:else}
      <button
        class="button"
        onclick={() => editAndSelect((project) => extractPropertyType(project, first.path))}
      >
        Extract a property type
      </button>
      <span class="muted">so that other properties can use this definition.</span>
    {/if}
  </div>
{/if}

<style>
  .flags {
    gap: 6px 18px;
    padding: 2px 0;
  }

  .beside {
    padding-top: 23px;
  }
</style>
