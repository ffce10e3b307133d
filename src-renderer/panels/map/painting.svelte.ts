import type { Map as MapLibre } from 'maplibre-gl';
import { firstPreview } from '../../state/first-preview.svelte';
import { theme } from '../../ui/theme.svelte';
import { baseMap, COUNTRIES_UP_TO_ZOOM } from './base-map';
import { drawData, drawSamples } from './drawing';
import { drawFirstPreview, FIRST_PREVIEW_SOURCE } from './first-preview-dots';
import { supplyImages } from './map-images.svelte';
import { onlineMap } from './online-map';
import { drawOverlays, type Overlay } from './overlays';
import { preview } from './preview.svelte';
import type { Scene } from './scene.svelte';
import { Stage, type Part } from './stage';

interface Inputs {
  map?: MapLibre;
  zoom: number;
  overlays?: Overlay[];
  /** Drawn over everything but the labels. */
  marks: Part[];
}

/** How long the base map waits for the data. */
const PATIENCE_MS = 4000;

/** Keeps a map showing the scene. Call it while a component starts. */
export function paint(scene: Scene, inputs: () => Inputs): void {
  const { map, zoom, overlays, marks } = $derived(inputs());
  const stage = $derived(map && new Stage(map));
  const drawings = $derived([
    ...scene.layers.filter(({ info }) => info?.bounds).map(drawData),
    ...(scene.sampled && scene.samples ? [drawSamples(scene.sampled, scene.samples)] : []),
  ]);

  // The data comes first, and the map has no place to show until it does.
  let isDataUp = $state(false);
  let hasCountries = $state(false);
  $effect(() => {
    if (!map || isDataUp) return;
    const timer = setTimeout(() => (isDataUp = true), PATIENCE_MS);
    const idle = map.on('idle', () => (isDataUp ||= !scene.loading));
    return () => {
      clearTimeout(timer);
      idle.unsubscribe();
    };
  });
  $effect(() => {
    if (isDataUp && zoom < COUNTRIES_UP_TO_ZOOM) hasCountries = true;
  });

  // The marks show in a browser's profiler, and the benchmark reads them.
  const dots = $derived(scene.firstPreview ? [drawFirstPreview(scene.firstPreview)] : []);
  $effect(() => {
    if (!map || dots.length === 0) return;
    const render = map.on('render', () => {
      if (!map.getSource(FIRST_PREVIEW_SOURCE) || !map.isSourceLoaded(FIRST_PREVIEW_SOURCE)) return;
      render.unsubscribe();
      requestAnimationFrame(() => performance.mark('first preview drawn'));
    });
    return render.unsubscribe;
  });
  $effect(() => {
    if (!map || scene.loading) return;
    const idle = map.on('idle', () => {
      idle.unsubscribe();
      firstPreview.end();
      performance.mark('layers drawn');
    });
    map.triggerRepaint();
    return idle.unsubscribe;
  });

  $effect(() => (map ? supplyImages(map) : undefined));

  $effect(() => {
    const { shown, url } = preview.online;
    stage?.show({
      below: [
        baseMap(theme.dark, scene.located, hasCountries),
        ...(shown && scene.located && isDataUp ? [onlineMap(url)] : []),
        ...dots,
      ],
      drawings,
      above: [...drawOverlays(overlays ?? []), ...marks],
    });
  });
}
