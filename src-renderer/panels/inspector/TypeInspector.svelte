<script lang="ts">
  import { child } from '../../../src-core/model/pointer';
  import type { ResolvedType } from '../../../src-core/model/resolve';
  import ListSetting from '../../form/ListSetting.svelte';
  import NamespaceFields from '../../form/NamespaceFields.svelte';
  import Settings from '../../form/Settings.svelte';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import Frame from './Frame.svelte';
  import Languages from './Languages.svelte';
  import NameField from './NameField.svelte';
  import { inspectorTabs } from './tabs.svelte';
  import {
    generalSpecs,
    indexColumns,
    keySpec,
    RELATIONS_SPEC,
    timelineSpecs,
    TYPE_FLAGS,
  } from './type-specs';
  import TypeDisplay from './TypeDisplay.svelte';
  import TypeSource from './TypeSource.svelte';

  const { type }: { type: ResolvedType } = $props();
  const owners = $derived([type.path]);

  const TABS = [
    { id: 'general', label: 'General' },
    { id: 'source', label: 'Source' },
    { id: 'keys', label: 'Key, indexes' },
    { id: 'display', label: 'Display' },
    { id: 'timeline', label: 'Timeline' },
    { id: 'languages', label: 'Languages' },
  ];

  $effect(() => {
    if (view.naming === type.path) inspectorTabs.type = 'general';
  });

  $effect(() => {
    if (/\/source(\/|$)/.test(view.revealed?.path ?? '')) inspectorTabs.type = 'source';
  });
</script>

<Frame
  title="Feature type {type.name}"
  subject={type.path}
  tabs={TABS}
  bind:wanted={inspectorTabs.type}
>
  {#snippet children(tab)}
    {#if tab === 'general'}
      <NameField item={type} primary />
      <Settings {owners} specs={generalSpecs(type, doc.types)} />
      <div class="full row wrap flags"><Settings {owners} specs={TYPE_FLAGS} /></div>
      <NamespaceFields owner={type.path} />
    {:else if tab === 'source'}
      <TypeSource {type} />
    {:else if tab === 'keys'}
      <Settings {owners} specs={[keySpec(type)]} />
      <h4>Indexes</h4>
      <ListSetting
        owner={type.path}
        key="indexes"
        noun="index"
        columns={indexColumns(type)}
        blank={() => ({ properties: [type.properties[0]?.name ?? 'property'] })}
      />
      <Settings {owners} specs={[RELATIONS_SPEC]} />
    {:else if tab === 'display'}
      <TypeDisplay {type} />
    {:else if tab === 'timeline'}
      <p class="full muted">Features with a start appear on the timeline of a csWeb viewer.</p>
      <Settings {owners} specs={timelineSpecs(type)} />
    {:else}
      <Languages>
        {#snippet children(locale)}
          <Settings
            {owners}
            specs={[
              { key: child('languages', locale, 'title'), label: 'Title', kind: 'text' },
              {
                key: child('languages', locale, 'description'),
                label: 'Description',
                kind: 'text',
                span: 'double',
              },
            ]}
          />
        {/snippet}
      </Languages>
    {/if}
  {/snippet}
</Frame>

<style>
  .flags {
    gap: 6px 18px;
  }
</style>
