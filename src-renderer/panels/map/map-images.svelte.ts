import type { Map as MapLibre } from 'maplibre-gl';
import { SvelteSet } from 'svelte/reactivity';
import {
  ICON_HEIGHT,
  ICON_PREFIX,
  markerBitmap,
  markerNamed,
} from '../../../src-core/style/images';
import { pictures } from '../../state/pictures.svelte';

const PIXEL_RATIO = 2;
const WIDEST = 8 * ICON_HEIGHT;
const MOST_ICONS = 2000;

/** Gives a map the markers and icons that its layers ask for. Call it inside an effect. */
export function supplyImages(map: MapLibre): () => void {
  const wanted = new SvelteSet<string>();
  // eslint-disable-next-line svelte/prefer-svelte-reactivity -- only the map follows it
  const supplied = new Map<string, HTMLImageElement | undefined>();

  function supply(name: string): void {
    const image = pictures.imageOf(name.slice(ICON_PREFIX.length));
    if (map.hasImage(name) && supplied.get(name) === image) return;
    if (map.hasImage(name)) map.removeImage(name);
    map.addImage(name, pixelsOf(image), { pixelRatio: PIXEL_RATIO });
    supplied.set(name, image);
  }

  let isOpen = true;
  map.setMissingStyleImageResolver(async (name) => {
    const marker = markerNamed(name);
    if (marker) {
      const bitmap = markerBitmap(marker);
      if (!map.hasImage(name))
        map.addImage(name, bitmap, { sdf: true, pixelRatio: bitmap.pixelRatio });
    } else if (wanted.size < MOST_ICONS) {
      await pictures.loaded(name.slice(ICON_PREFIX.length));
      wanted.add(name);
      if (isOpen) supply(name);
    }
  });
  $effect(() => wanted.forEach(supply));
  return () => (isOpen = false);
}

/** An icon that is not there is drawn as a small ring, so that its feature can still be found. */
function pixelsOf(image: HTMLImageElement | undefined): ImageData {
  const height = PIXEL_RATIO * ICON_HEIGHT;
  const width = Math.ceil(
    Math.min(PIXEL_RATIO * WIDEST, height * (image?.height ? image.width / image.height : 1)),
  );
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  if (image) context.drawImage(image, 0, 0, width, height);
  else {
    Object.assign(context, { strokeStyle: '#808080', lineWidth: 5 });
    context.arc(width / 2, height / 2, height / 5, 0, 2 * Math.PI);
    context.stroke();
  }
  return context.getImageData(0, 0, width, height);
}
