<script lang="ts">
  import { shapeKindsOf } from '../../../src-core/style/appearance';
  import { writeKey } from '../../form/write';
  import NoTypes from '../NoTypes.svelte';
  import { attempt } from '../../dialogs/ask';
  import { importStyle } from '../../flows/importing';
  import { doc } from '../../state/document.svelte';
  import { newProperties } from '../../state/editing';
  import { view } from '../../state/view.svelte';
  import Empty from '../../ui/Empty.svelte';
  import Tabs from '../../ui/Tabs.svelte';
  import CsWebPart from './CsWebPart.svelte';
  import LegendPart from './LegendPart.svelte';
  import ServerPart from './ServerPart.svelte';
  import Swatch from '../symbols/Swatch.svelte';
  import SymbolsPart from './SymbolsPart.svelte';

  const PARTS = [
    { id: 'symbols', label: 'Symbols', content: SymbolsPart },
    { id: 'legend', label: 'Legend and time', content: LegendPart },
    { id: 'csweb', label: 'csWeb', content: CsWebPart },
    { id: 'server', label: 'GeoServer', content: ServerPart },
  ];

  const { type } = $derived(view);
  let partId = $state('symbols');
  const Part = $derived(PARTS.find(({ id }) => id === partId)!.content);

  function addGeometry(): void {
    if (type) view.selectItem(type.path);
    newProperties([{ name: 'geom', type: 'geometry', geometry: { type: 'Point' } }]);
  }
</script>

{#if !type}
  <NoTypes />
{:else if shapeKindsOf(type).length === 0}
  <Empty
    title="{type.name} has no geometry"
    text="Only types with a geometry are drawn on the map."
  >
    <button class="button" onclick={addGeometry}>Add a geometry</button>
  </Empty>
{:else}
  <fieldset class="panel" disabled={doc.halfTyped !== undefined}>
    <div class="toolbar">
      <Swatch {type} />
      <h2 class="grow clip">Style of {type.name}</h2>
      <button class="button" onclick={() => attempt(importStyle)}>Import style…</button>
      <button
        class="button"
        disabled={!type.style}
        onclick={() => writeKey([type.path], 'style', undefined)}
      >
        Reset
      </button>
    </div>
    <div class="parts">
      <Tabs
        label="Parts of the style"
        tabs={PARTS}
        current={partId}
        onselect={(id) => (partId = id)}
      />
    </div>
    {#key type.path + partId}
      <div class="scroll"><div class="stack content"><Part {type} /></div></div>
    {/key}
  </fieldset>
{/if}

<style>
  .parts {
    display: flex;
    flex: none;
    padding: 0 5px;
    border-bottom: 1px solid var(--line);
  }

  .content {
    max-width: 900px;
    padding: 12px 14px 24px;
  }

  .content :global(h3) {
    display: flex;
    align-items: center;
    gap: 8px;
    margin-top: 6px;
  }

  .content > :global(h3:first-child) {
    margin-top: 0;
  }
</style>
