<script lang="ts">
  import { Pane, PaneGroup } from 'paneforge';
  import type { ResolvedProperty } from '../../../src-core/model/resolve';
  import PropertyInspector from '../inspector/PropertyInspector.svelte';
  import TypeInspector from '../inspector/TypeInspector.svelte';
  import NoTypes from '../NoTypes.svelte';
  import { doc } from '../../state/document.svelte';
  import { view } from '../../state/view.svelte';
  import Splitter from '../../ui/Splitter.svelte';
  import PropertiesToolbar from './PropertiesToolbar.svelte';
  import PropertyGrid from './PropertyGrid.svelte';

  let grid = $state<PropertyGrid>();

  const CATCH_UP_MS = 80;

  /** While keys move through the grid the inspector stays behind, so that it slows no key. */
  let behind = $state.raw<{ shown: ResolvedProperty[]; selected: ResolvedProperty[] }>();
  const shown = $derived(behind?.selected === view.properties ? behind.shown : view.properties);
  const inspected = $derived(shown.length === 0 && view.propertyType ? [view.propertyType] : shown);

  function moveAhead(move: () => void): void {
    const before = shown;
    move();
    behind = { shown: before, selected: view.properties };
  }

  $effect(() => {
    if (!behind) return;
    const timer = setTimeout(() => (behind = undefined), CATCH_UP_MS);
    return () => clearTimeout(timer);
  });
</script>

{#if view.item}
  <fieldset class="panel" disabled={doc.halfTyped !== undefined}>
    <PropertiesToolbar item={view.item} onfiltered={() => grid?.enter()} />
    <PaneGroup direction="vertical" autoSaveId="properties" class="grow">
      {#if view.item.properties}
        <Pane order={1} defaultSize={50} minSize={15}>
          <div class="panel">
            {#key view.item.path}<PropertyGrid bind:this={grid} {moveAhead} />{/key}
          </div>
        </Pane>
        <Splitter label="Height of the inspector" />
      {/if}
      <Pane order={2} minSize={15}>
        {#if inspected[0]}
          <PropertyInspector properties={inspected} first={inspected[0]} />
        {:else if view.type}
          <TypeInspector type={view.type} />
        {/if}
      </Pane>
    </PaneGroup>
  </fieldset>
{:else}
  <NoTypes />
{/if}
