import {
  LngLat,
  Map as MapLibre,
  ScaleControl,
  setWorkerUrl,
  type CameraOptions,
} from 'maplibre-gl';
import workerUrl from 'maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url';
import { untrack } from 'svelte';

/** @lazy */
export { prewarm } from 'maplibre-gl';

setWorkerUrl(workerUrl);

const RESTORE_AFTER_MS = 1500;
const MOST_RESTORES = 3;
const LEAST_ZOOM = -2;
const MOST_ZOOM = 22;

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/** The MapLibre map. When the system takes its WebGL context away, a new one takes its place. */
export class Surface {
  /** Set once it can take a style. */
  map = $state.raw<MapLibre>();
  status = $state<'drawing' | 'lost' | 'unavailable'>('drawing');

  #restores = $state(0);
  #camera: CameraOptions = { center: [10, 30], zoom: 0 };

  /** Create it while a component starts. `prepare` is called for each new map. */
  constructor(container: () => HTMLElement, prepare: (map: MapLibre) => void) {
    $effect(() => {
      void this.#restores;
      return untrack(() => this.#create(container(), prepare));
    });
    $effect(() => {
      if (this.status !== 'lost' || this.#restores >= MOST_RESTORES) return;
      const timer = setTimeout(() => this.restore(), RESTORE_AFTER_MS);
      return () => clearTimeout(timer);
    });
  }

  restore(): void {
    this.#restores++;
  }

  #create(container: HTMLElement, prepare: (map: MapLibre) => void): (() => void) | undefined {
    let map: MapLibre;
    try {
      map = new MapLibre({
        container,
        style: { version: 8, transition: { duration: 0 }, sources: {}, layers: [] },
        ...this.#camera,
        attributionControl: false,
        dragRotate: false,
        maxPitch: 0,
        // By default the world must fill the height, which cuts off its sides in a narrow pane.
        minZoom: LEAST_ZOOM,
        transformConstrain: ({ lng, lat }, zoom) => ({
          center: new LngLat(clamp(lng, -360, 360), clamp(lat, -85, 85)),
          zoom: clamp(zoom, LEAST_ZOOM, MOST_ZOOM),
        }),
        fadeDuration: 0,
      });
      map.addControl(new ScaleControl(), 'bottom-right');
    } catch {
      this.status = this.#restores > 0 ? 'lost' : 'unavailable';
      return undefined;
    }
    this.status = 'drawing';
    prepare(map);
    map.once('style.load', () => (this.map = map));
    const lost = map.on('webglcontextlost', () => {
      this.#camera = { center: map.getCenter(), zoom: map.getZoom() };
      this.map = undefined;
      this.status = 'lost';
    });
    return () => {
      lost.unsubscribe();
      map.remove();
    };
  }
}
