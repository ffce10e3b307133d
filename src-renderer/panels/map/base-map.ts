// An offline base map: Natural Earth's countries, public domain.
import type { ExpressionSpecification, LayerSpecification, SourceSpecification } from 'maplibre-gl';
import { addProtocol } from 'maplibre-gl';
import countriesUrl from './generated/countries.bin?url';
import type { Part } from './stage';

const COLOURS = {
  light: { water: '#d9e6ec', land: '#f4f2ec', border: '#cfcdc6' },
  dark: { water: '#10161b', land: '#22272c', border: '#414952' },
};

/** Closer in, the countries are not drawn. */
export const COUNTRIES_UP_TO_ZOOM = 11;

/** As build/generate-base-map.mjs cuts them. */
const DEEPEST_ZOOM = 4;

const BASE_SOURCE: SourceSpecification = {
  type: 'vector',
  tiles: ['basemap://{z}/{x}/{y}'],
  maxzoom: DEEPEST_ZOOM,
};

let allTiles: Promise<ArrayBuffer> | undefined;

const tilesAbove = (zoom: number): number => (4 ** zoom - 1) / 3;

addProtocol('basemap', async ({ url }) => {
  const [z = 0, x = 0, y = 0] = url.slice('basemap://'.length).split('/').map(Number);
  const file = await (allTiles ??= fetch(countriesUrl).then((reply) => reply.arrayBuffer()));
  const ends = new Uint32Array(file, 0, tilesAbove(DEEPEST_ZOOM + 1));
  const index = tilesAbove(z) + y * 2 ** z + x;
  return { data: file.slice(ends[index - 1] ?? ends.byteLength, ends[index]) };
});

/** For the pane around a world that is smaller than it. */
export function seaColour(dark: boolean): string {
  return COLOURS[dark ? 'dark' : 'light'].water;
}

/** Shapes whose place on earth is unknown get a plain background. */
export function baseMap(dark: boolean, located: boolean, withCountries: boolean): Part {
  const { water, land, border } = COLOURS[dark ? 'dark' : 'light'];
  // Close up, a coast drawn for a world map is kilometres off and would flood real places.
  const sea: ExpressionSpecification = [
    'interpolate',
    ['linear'],
    ['zoom'],
    8,
    water,
    COUNTRIES_UP_TO_ZOOM,
    land,
  ];
  const background: LayerSpecification = {
    id: 'base water',
    type: 'background',
    paint: { 'background-color': located ? sea : land },
  };
  if (!withCountries) return { sources: {}, layers: [background] };
  const countries = {
    source: 'base',
    'source-layer': 'countries',
    layout: { visibility: located ? 'visible' : 'none' },
    maxzoom: COUNTRIES_UP_TO_ZOOM,
  } as const;
  return {
    sources: { base: BASE_SOURCE },
    layers: [
      background,
      { id: 'base land', type: 'fill', ...countries, paint: { 'fill-color': land } },
      {
        id: 'base borders',
        type: 'line',
        ...countries,
        paint: { 'line-color': border, 'line-width': 0.7 },
      },
    ],
  };
}
