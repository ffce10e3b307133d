<script lang="ts">
  import { Box, Globe, ImageDown, Maximize, Minus, Plus } from '@lucide/svelte';
  import type { Map as MapLibre } from 'maplibre-gl';
  import { untrack } from 'svelte';
  import { heightOf } from '../../../src-core/style/csweb';
  import type { Tally } from '../../../src-core/style/tally';
  import { dialogs } from '../../state/dialogs.svelte';
  import { doc } from '../../state/document.svelte';
  import { notices } from '../../state/notices.svelte';
  import IconButton from '../../ui/IconButton.svelte';
  import BaseMapDialog from './BaseMapDialog.svelte';
  import { preview } from './preview.svelte';
  import { savePicture } from './save-picture';
  import type { Scene } from './scene.svelte';

  interface Props {
    map?: MapLibre;
    scene: Scene;
    tally?: Tally;
    credits: string;
    /** Makes a move that counts as the user's. */
    steer: (move: () => unknown) => void;
    onfit: () => void;
  }

  const { map, scene, tally, credits, steer, onfit }: Props = $props();
  const TILT = 55;
  const MOST_TILT = 70;

  const hasHeights = $derived(
    scene.types.some((type) => heightOf(type, doc.project.legends) !== undefined),
  );

  $effect(() => {
    if (!hasHeights) preview.tilted = false;
  });

  $effect(() => {
    const [target, isTilted] = [map, preview.tilted];
    untrack(() => {
      target?.setMaxPitch(isTilted ? MOST_TILT : 0);
      target?.jumpTo({ pitch: isTilted ? TILT : 0, bearing: 0 });
      target?.dragRotate[isTilted ? 'enable' : 'disable']();
    });
  });

  function save(): void {
    if (map)
      savePicture(map, scene.styled, tally, credits).catch((error: unknown) => notices.fail(error));
  }
</script>

<div class="floating">
  <IconButton icon={Plus} label="Zoom in" onclick={() => steer(() => map?.zoomIn())} />
  <IconButton icon={Minus} label="Zoom out" onclick={() => steer(() => map?.zoomOut())} />
  <IconButton
    icon={Maximize}
    label="Zoom to the selected type"
    disabled={!scene.extent}
    onclick={onfit}
  />
  {#if hasHeights}
    <IconButton
      icon={Box}
      label="Tilt the map to see heights"
      aria-pressed={preview.tilted}
      onclick={() => (preview.tilted = !preview.tilted)}
    />
  {/if}
  <hr />
  <IconButton
    icon={Globe}
    label="Online base map…"
    onclick={() => dialogs.show(BaseMapDialog, {})}
  />
  <IconButton icon={ImageDown} label="Save the map as PNG…" disabled={!map} onclick={save} />
</div>

<style>
  div {
    display: grid;
    padding: 2px;
  }

  hr {
    margin: 2px 3px;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
