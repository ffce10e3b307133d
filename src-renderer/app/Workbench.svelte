<script lang="ts">
  import { Pane, PaneGroup } from 'paneforge';
  import type { Component } from 'svelte';
  import DataPanel from '../panels/data/DataPanel.svelte';
  import PreviewPanel from '../panels/preview/PreviewPanel.svelte';
  import Drawer from '../panels/problems/Drawer.svelte';
  import StatusBar from '../panels/problems/StatusBar.svelte';
  import PropertiesPanel from '../panels/properties/PropertiesPanel.svelte';
  import Sidebar from '../panels/sidebar/Sidebar.svelte';
  import { doc } from '../state/document.svelte';
  import { view, type Tab } from '../state/view.svelte';
  import StylePanel from '../panels/style/StylePanel.svelte';
  import Lazy from '../ui/Lazy.svelte';
  import Splitter from '../ui/Splitter.svelte';
  import Tabs from '../ui/Tabs.svelte';

  type Loader = () => Promise<{ default: Component }>;

  const ready =
    (panel: Component): Loader =>
    async () => ({ default: panel });

  const PANELS: Record<Tab, { label: string; load: Loader }> = {
    properties: { label: 'Properties', load: ready(PropertiesPanel) },
    json: { label: 'JSON', load: () => import('../panels/json/JsonPanel.svelte') },
    diagram: { label: 'Diagram', load: () => import('../panels/diagram/DiagramPanel.svelte') },
    data: { label: 'Data', load: ready(DataPanel) },
    style: { label: 'Style', load: ready(StylePanel) },
    preview: { label: 'Try it', load: ready(PreviewPanel) },
    export: { label: 'Export', load: () => import('../panels/export/ExportPanel.svelte') },
  };
  const TABS = Object.entries(PANELS).map(([id, { label }]) => ({ id: id as Tab, label }));
  const loadMap: Loader = () => import('../panels/map/MapPanel.svelte');
</script>

<PaneGroup direction="vertical" class="grow">
  <Pane order={1} minSize={30}>
    <PaneGroup direction="horizontal" autoSaveId="columns">
      <Pane order={1} defaultSize={15} minSize={10} maxSize={30}><Sidebar /></Pane>
      <Splitter label="Width of the list of types" />
      <Pane order={2} minSize={30}>
        <main class="panel">
          <div class="tabs">
            <Tabs
              label="Views"
              tabs={TABS}
              current={view.tab}
              onselect={(tab) => (view.tab = tab)}
            />
          </div>
          {#if doc.halfTyped && view.tab !== 'json'}
            <div class="note warning">
              <span class="grow">The JSON has an error, so this is the last valid version.</span>
              <button class="button tiny" onclick={() => (view.tab = 'json')}>
                Go to the JSON
              </button>
              <button class="button tiny" onclick={() => doc.discardTyping()}>
                Discard that typing
              </button>
            </div>
          {/if}
          <div class="panel" role="tabpanel" aria-label={PANELS[view.tab].label}>
            {#key view.tab}<Lazy load={PANELS[view.tab].load} />{/key}
          </div>
        </main>
      </Pane>
      {#if view.mapShown}
        <Splitter label="Width of the map" />
        <Pane order={3} defaultSize={33} minSize={15}><Lazy load={loadMap} /></Pane>
      {/if}
    </PaneGroup>
  </Pane>
  {#if view.drawer}
    <Splitter label="Height of the problems and suggestions" />
    <Pane order={2} defaultSize={26} minSize={12}><Drawer /></Pane>
  {/if}
</PaneGroup>
<StatusBar />

<style>
  .tabs {
    display: flex;
    flex: none;
    height: 36px;
    padding: 0 4px;
    border-bottom: 1px solid var(--line);
  }

  .note {
    border-radius: 0;
  }
</style>
