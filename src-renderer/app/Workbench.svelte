<script lang="ts">
  import { Pane, PaneGroup } from 'paneforge';
  import Drawer from '../panels/problems/Drawer.svelte';
  import StatusBar from '../panels/problems/StatusBar.svelte';
  import Sidebar from '../panels/sidebar/Sidebar.svelte';
  import { doc } from '../state/document.svelte';
  import { firstPreview } from '../state/first-preview.svelte';
  import { view } from '../state/view.svelte';
  import Lazy from '../ui/Lazy.svelte';
  import Splitter from '../ui/Splitter.svelte';
  import { VIEWS, type Loader } from './views';

  const loadMap: Loader = () => import('../panels/map/MapPanel.svelte');

  const { label, load, wide } = $derived(VIEWS[view.tab]);
  const hasShapes = $derived(
    firstPreview.isReading ||
      doc.types.some(
        (type) => type.geometry && (type.source ?? (type === view.type && !type.abstract)),
      ),
  );
  const isMapInView = $derived(view.mapShown && hasShapes && !wide);
  /** A map that gives way is only hidden, so that it keeps its place and its tiles. */
  let hasMap = $state(false);

  $effect.pre(() => {
    if (!view.mapShown) hasMap = false;
    else if (isMapInView) hasMap = true;
  });
</script>

<PaneGroup direction="vertical" class="grow">
  <Pane order={1} minSize={30}>
    <PaneGroup direction="horizontal" autoSaveId="sidebar">
      <Pane order={1} defaultSize={16} minSize={10} maxSize={35}><Sidebar /></Pane>
      <Splitter label="Width of the list of types" />
      <Pane order={2}>
        <PaneGroup direction="horizontal" autoSaveId="map" class={isMapInView ? '' : 'mapless'}>
          <Pane order={1} minSize={35}>
            <main class="panel" data-region>
              {#if doc.halfTyped && view.tab !== 'json'}
                <div class="note warning">
                  <span class="grow">
                    The JSON has an error, so this is the last valid version.
                  </span>
                  <button class="button tiny" onclick={() => (view.tab = 'json')}>
                    Go to the JSON
                  </button>
                  <button class="button tiny" onclick={() => doc.discardTyping()}>
                    Discard that typing
                  </button>
                </div>
              {/if}
              <div class="panel" role="tabpanel" aria-label={label}>
                {#key view.tab}<Lazy {load} />{/key}
              </div>
            </main>
          </Pane>
          <Splitter label="Width of the map" />
          <Pane order={2} defaultSize={38} minSize={18}>
            {#if hasMap}<Lazy load={loadMap} />{/if}
          </Pane>
        </PaneGroup>
      </Pane>
    </PaneGroup>
  </Pane>
  {#if view.drawer}
    <Splitter label="Height of the problems and suggestions" />
    <Pane order={2} defaultSize={32} minSize={12}><Drawer /></Pane>
  {/if}
</PaneGroup>
<StatusBar />

<style>
  .note {
    border-radius: 0;
  }

  :global(.mapless > :not(:first-child)) {
    display: none;
  }
</style>
