<script lang="ts">
  import 'maplibre-gl/dist/maplibre-gl.css';
  import type { Map as MapLibre, MapMouseEvent } from 'maplibre-gl';
  import { untrack } from 'svelte';
  import type { Bounds } from '../../../src-core/geometry/bounds';
  import { scaleOfZoom } from '../../../src-core/style/scale';
  import { Asked } from '../../state/asked.svelte';
  import { doc } from '../../state/document.svelte';
  import { jobs } from '../../state/jobs.svelte';
  import { view, type FeaturePick } from '../../state/view.svelte';
  import { drawnPasses, rowQuestion, tallyQuestion } from '../../state/style-data';
  import Empty from '../../ui/Empty.svelte';
  import { theme } from '../../ui/theme.svelte';
  import { seaColour } from './base-map';
  import { drawContour } from './contour';
  import { typePathOf } from './drawing';
  import MapCallout from './MapCallout.svelte';
  import MapLegend from './MapLegend.svelte';
  import MapNotes from './MapNotes.svelte';
  import MapTools from './MapTools.svelte';
  import MapTooltip from './MapTooltip.svelte';
  import { overlaysQuestion } from './overlays';
  import { paint } from './painting.svelte';
  import { drawPlace, placeQuestion } from './places';
  import PlaceStepper from './PlaceStepper.svelte';
  import { preview } from './preview.svelte';
  import { Scene } from './scene.svelte';
  import { Surface } from './surface.svelte';
  import TimeSlider from './TimeSlider.svelte';

  const CLICK_TOLERANCE = 4;
  const HOVER_DELAY_MS = 250;
  const FINDING_ZOOM = 19;

  let container: HTMLElement;
  let zoom = $state(0);
  let hover = $state.raw<FeaturePick & { x: number; y: number }>();
  /** Until the user moves the map, it keeps everything in view. */
  let steered = false;

  const scene = new Scene();
  const surface = new Surface(() => container, listen);
  const map = $derived(surface.map);

  const tally = new Asked(
    () => scene.styled && tallyQuestion(scene.styled, drawnPasses(scene.styled), preview.scale),
    150,
  );
  const overlays = new Asked(() => overlaysQuestion(scene.layers));
  const hoveredType = $derived(doc.types.find(({ name }) => name === hover?.typeName));
  const hovered = new Asked(
    () => hoveredType && hover && rowQuestion(hoveredType, hover.row),
    HOVER_DELAY_MS,
  );
  const contour = $derived(
    hoveredType?.contourProperty && hovered.value
      ? drawContour(hoveredType, hovered.value)
      : undefined,
  );
  const credits = $derived(
    [
      ...new Set([
        preview.online.shown ? preview.online.attribution : '',
        ...(overlays.value ?? []).map(({ attribution }) => attribution),
      ]),
    ]
      .filter(Boolean)
      .join(' · '),
  );

  /** Starts at the first finding of each rule that is shown. */
  let findingAt = $derived.by(() => {
    void view.violation;
    return 0;
  });
  const finding = new Asked(() => placeQuestion(findingAt));
  const marks = $derived([...(contour ?? []), ...drawPlace(finding.value)]);

  paint(scene, () => ({ map, zoom, overlays: overlays.value, marks }));

  function listen(created: MapLibre): void {
    created.on('click', (event) => {
      view.feature = featureAt(event);
      hover = undefined;
    });
    created.on('mousemove', (event) => {
      const feature = featureAt(event);
      hover = feature && { ...feature, x: event.point.x, y: event.point.y };
      created.getCanvas().style.cursor = feature ? 'pointer' : '';
    });
    created.on('mouseout', () => (hover = undefined));
    created.on('movestart', (event) => (steered ||= event.originalEvent !== undefined));
    created.on('resize', () => steered || frame());
    created.on('zoomend', () => (zoom = created.getZoom()));
  }

  $effect(() => {
    preview.scale = scaleOfZoom(zoom);
    return () => (preview.scale = undefined);
  });

  // Text, so that an edit which leaves the place as it is does not move the map.
  const place = $derived(JSON.stringify([scene.focus ?? scene.extent, scene.located]));
  const wholePlace = $derived(JSON.stringify(scene.extent));

  $effect(() => {
    void [place, wholePlace];
    if (!map) return;
    untrack(frame);
  });

  function frame(): void {
    const bounds = scene.focus ?? scene.extent;
    if (bounds && (!steered || !isInView(bounds))) fit(steered ? bounds : framed(bounds));
  }

  $effect(() => {
    const { feature } = view;
    if (feature?.by === 'table') untrack(() => void showRows(feature.typeName, [feature.row]));
  });

  $effect(() => {
    const { markedRows } = view;
    if (markedRows && view.violation?.rule !== 'spatial')
      untrack(() => void showRows(markedRows.typeName, markedRows.rows));
  });

  $effect(() => {
    const [found, typeName] = [finding.value, untrack(() => view.violation?.featureType)];
    if (!map || !found || !typeName) return;
    const { bounds, rows } = found;
    untrack(() =>
      bounds
        ? steer(() => fit(withSurroundings(bounds), FINDING_ZOOM))
        : void showRows(typeName, rows),
    );
  });

  function withSurroundings([west, south, east, north]: Bounds): Bounds {
    const margin = Math.max(east - west, north - south) / 2;
    return [west - margin, south - margin, east + margin, north + margin];
  }

  /** All layers together, unless that would shrink the selected one to a speck. */
  function framed(focus: Bounds): Bounds {
    const size = ([west, south, east, north]: Bounds): number =>
      Math.max(east - west, north - south);
    return scene.extent && !scene.samples && size(scene.extent) < 4 * size(focus)
      ? scene.extent
      : focus;
  }

  function isInView([west, south, east, north]: Bounds): boolean {
    return map?.getBounds().intersects([west, south, east, north]) ?? false;
  }

  function fit([west, south, east, north]: Bounds, maxZoom = 17): void {
    const bounds: Bounds = [west, Math.max(south, -85), east, Math.min(north, 85)];
    map?.fitBounds(bounds, { padding: 24, maxZoom, animate: false });
  }

  async function showRows(typeName: string, rows: number[]): Promise<void> {
    const layer = scene.layers.find(({ type }) => type.name === typeName);
    if (!layer) return;
    // A failure shows as a note on the map when the layer is next read.
    const found = await jobs.run('rowBounds', { ...layer.request, rows }).catch(() => undefined);
    if (!found?.bounds || !map) return;
    steered = true;
    fit(found.bounds, Math.min(17, map.getZoom() + (rows.length === 1 ? 2 : 4)));
  }

  function featureAt({ point: { x, y }, target }: MapMouseEvent): FeaturePick | undefined {
    if (!map) return undefined;
    for (const reach of [0.5, CLICK_TOLERANCE]) {
      const hits = target.queryRenderedFeatures([
        [x - reach, y - reach],
        [x + reach, y + reach],
      ]);
      for (const { source, id = 0 } of hits) {
        const type = doc.types.find(({ path }) => path === typePathOf(source));
        if (type) return { typeName: type.name, row: Number(id), by: 'map' };
      }
    }
    return undefined;
  }

  function steer(move: () => unknown): void {
    steered = true;
    move();
  }
</script>

<section class="panel" class:unlocated={!scene.located} aria-label="Map preview" data-region>
  <div
    bind:this={container}
    class="canvas"
    style:background={seaColour(theme.dark)}
    hidden={surface.status === 'unavailable'}
  ></div>
  {#if surface.status === 'unavailable'}
    <Empty
      title="The map cannot be drawn"
      text="It needs WebGL, which is switched off or missing here. Everything else works."
    />
  {:else if surface.status === 'lost'}
    <div class="lost panel" role="status">
      <Empty
        title="The map was interrupted"
        text="The graphics card dropped it. Your project is not affected."
      >
        <button class="button" onclick={() => surface.restore()}>Draw it again</button>
      </Empty>
    </div>
  {:else}
    {#if hover && hoveredType && hovered.value && hover.row !== view.feature?.row}
      <MapTooltip type={hoveredType} row={hovered.value} x={hover.x} y={hover.y} />
    {/if}
    <div class="overlay">
      <div class="top">
        <div class="grow stack notes">
          {#if finding.value}
            <PlaceStepper place={finding.value} onstep={(by) => (findingAt += by)} />
          {/if}
          <MapNotes {scene} {zoom} tally={tally.value} overlays={overlays.value ?? []} />
          {#if scene.styled && tally.value?.timeRange}
            <TimeSlider type={scene.styled} range={tally.value.timeRange} />
          {/if}
        </div>
        <MapTools
          {map}
          tally={tally.value}
          {scene}
          {credits}
          {steer}
          onfit={() => scene.extent && fit(scene.focus ?? scene.extent)}
        />
      </div>
      {#if view.feature}
        <MapCallout feature={view.feature} {scene} />
      {:else}
        <MapLegend {scene} tally={tally.value} />
      {/if}
    </div>
    {#if credits}<p class="credits clip" title={credits}>{credits}</p>{/if}
  {/if}
</section>

<style>
  section {
    position: relative;
    background: var(--chrome);
  }

  .canvas {
    position: absolute;
    inset: 0;
    font: inherit;
  }

  .overlay {
    position: absolute;
    z-index: 2;
    inset: 8px;
    display: flex;
    flex-direction: column;
    justify-content: space-between;
    gap: 8px;
    pointer-events: none;
  }

  .overlay :global(.floating) {
    box-shadow: 0 1px 4px #0000001f;
    pointer-events: auto;
  }

  .top {
    display: flex;
    align-items: flex-start;
    gap: 8px;
  }

  .notes {
    gap: 6px;
  }

  .lost {
    position: relative;
    background: var(--chrome);
  }

  .credits {
    position: absolute;
    right: 0;
    bottom: 34px;
    max-width: 45%;
    padding: 0 6px;
    background: var(--surface);
    color: var(--muted);
    font-size: 11px;
  }

  section :global(.maplibregl-ctrl-scale) {
    border-color: var(--muted);
    border-width: 1px;
    background: var(--surface);
    color: var(--text);
  }

  .unlocated :global(.maplibregl-ctrl-scale) {
    display: none;
  }
</style>
