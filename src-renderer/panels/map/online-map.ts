import { addProtocol } from 'maplibre-gl';
import { messageOf } from '../../../src-core/model/diagnostic';
import { api } from '../../state/api';
import { preview } from './preview.svelte';
import type { Part } from './stage';

export function onlineMap(template: string): Part {
  const tiles = [`online://{z}/{x}/{y}/${encodeURIComponent(template)}`];
  return {
    sources: { online: { type: 'raster', tiles, tileSize: 256, maxzoom: 19 } },
    layers: [
      { id: 'online', type: 'raster', source: 'online', paint: { 'raster-fade-duration': 0 } },
    ],
  };
}

addProtocol('online', async ({ url }) => {
  const [z = '', x = '', y = '', template = ''] = url.slice('online://'.length).split('/');
  const parts = {
    '{z}': z,
    '{x}': x,
    '{y}': y,
    '{-y}': String(2 ** Number(z) - 1 - Number(y)),
    '{s}': 'a',
  };
  const address = Object.entries(parts).reduce(
    (text, [name, value]) => text.replaceAll(name, value),
    decodeURIComponent(template),
  );
  try {
    const { bytes, mediaType } = await api.readPicture(address);
    return { data: await createImageBitmap(new Blob([bytes.slice()], { type: mediaType })) };
  } catch (error) {
    preview.failure ??= `A part of the base map is missing. ${messageOf(error)}`;
    return { data: await createImageBitmap(new ImageData(1, 1)) };
  }
});
