// Cuts Natural Earth's countries into vector tiles, so that the window has only to draw them.
// The file has the end of each tile as 32 bits, by zoom, row and column, and then the tiles.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { GeoJSONVT } from '@maplibre/geojson-vt';
import { fromGeojsonVt } from '@maplibre/vt-pbf';
import { feature } from 'topojson-client';
import { inRoot, readJson } from './lib/run.mjs';

const DEEPEST_ZOOM = 4;
const EXTENT = 8192;

/** The atlas is drawn on a sphere; on a flat map a ring must not jump across the antimeridian. */
function unwrap(ring) {
  const start = ring[0]?.[0] ?? 0;
  let previous = start;
  for (const point of ring) {
    const longitude = point[0] ?? 0;
    previous = point[0] = longitude - 360 * Math.round((longitude - previous) / 360);
  }
  const circlesThePole = Math.abs(previous - start) > 180;
  if (circlesThePole) ring.push([previous, -90], [start, -90], [...(ring[0] ?? [])]);
}

const atlas = readJson(inRoot('node_modules/world-atlas/countries-50m.json'));
const countries = feature(atlas, atlas.objects.countries);
for (const country of countries.features) {
  const { type, coordinates } = country.geometry;
  (type === 'Polygon' ? coordinates : coordinates.flat()).forEach(unwrap);
  country.properties = {};
  delete country.id;
}

const index = new GeoJSONVT(countries, { maxZoom: DEEPEST_ZOOM, extent: EXTENT, tolerance: 6 });
const tiles = [];
for (let z = 0; z <= DEEPEST_ZOOM; z++) {
  for (let place = 0; place < 4 ** z; place++) {
    const tile = index.getTile(z, place % 2 ** z, place >> z);
    tiles.push(fromGeojsonVt(tile ? { countries: tile } : {}, { version: 2, extent: EXTENT }));
  }
}

const ends = Buffer.alloc(4 * tiles.length);
let end = ends.length;
tiles.forEach((tile, at) => ends.writeUInt32LE((end += tile.length), 4 * at));
const output = inRoot('src-renderer/panels/map/generated/countries.bin');
mkdirSync(dirname(output), { recursive: true });
writeFileSync(output, Buffer.concat([ends, ...tiles]));
