import { geoJSONToTile } from '@maplibre/geojson-vt';
import { fromGeojsonVt } from '@maplibre/vt-pbf';
import type { Feature, Geometry } from 'geojson';
import type { Bounds } from '../../src-core/geometry/bounds';
import { SHAPE } from '../../src-core/geometry/column';
import type { Tile } from '../../src-core/api/jobs';
import { anchorOf } from '../../src-core/style/anchor';
import type { Attributes } from '../../src-core/style/features';
import type { DrawnLayer } from './drawn-layer';

export interface TileAddress {
  z: number;
  x: number;
  y: number;
}

export interface TileContent {
  /** The row number of each shape, for a layer that holds only some rows. */
  rows?: number[];
  attributes?: (row: number) => Attributes | undefined;
  /** Rows without attributes are not the type's, and are left out. */
  isFiltered?: boolean;
  /** Adds a layer with one point for each feature, so that a label is drawn in one tile only. */
  anchors?: boolean;
}

/** The window asks for no deeper tiles, so these leave nothing out. */
const DEEPEST_ZOOM = 18;
const EXTENT = 4096;
const BUFFER = 128;
const MOST_FEATURES = 20_000;
/** A crowded tile keeps one small feature in each cell of a grid this wide. */
const SPREAD = 128;
/** Lines and polygons are drawn at least this large, in tile units: 1.5 pixels. */
const LEAST_SIZE = 12;

export function cutTile(
  layer: DrawnLayer,
  address: TileAddress,
  keep: readonly number[] = [],
  { attributes, anchors, rows: ids, isFiltered }: TileContent = {},
): Tile {
  const { z, x, y } = address;
  const near = layer.search(boundsOfTile(address, BUFFER / EXTENT));
  const found = isFiltered ? near.filter((row) => attributes?.(ids?.[row] ?? row)) : near;
  const isDeepest = z >= DEEPEST_ZOOM;
  const isCrowded = !isDeepest && found.length > MOST_FEATURES;
  const rows = isCrowded ? spreadEvenly(layer, found, address, new Set(keep)) : found;

  const leastWidth = ((isDeepest ? 2 : LEAST_SIZE) * 360) / 2 ** z / EXTENT;
  const features = Array.from(Uint32Array.from(rows).sort(), (row): Feature => {
    const geometry = standInFor(layer, row, leastWidth) ?? layer.geometryOf(row);
    const id = ids?.[row] ?? row;
    return { type: 'Feature', id, properties: attributes?.(id) ?? {}, geometry };
  });
  const cut = (list: Feature[]): ReturnType<typeof geoJSONToTile> =>
    geoJSONToTile({ type: 'FeatureCollection', features: list }, z, x, y, {
      extent: EXTENT,
      buffer: BUFFER,
      tolerance: 2,
      // geojson-vt simplifies at every zoom but this one.
      maxZoom: isDeepest ? z : z + 1,
      clip: true,
      wrap: true,
    });
  const points = (anchors ? features : []).flatMap((feature) => {
    const geometry = anchorOf(feature.geometry);
    return geometry ? { ...feature, geometry } : [];
  });
  const layers = { features: cut(features), ...(anchors && { anchors: cut(points) }) };
  const data = fromGeojsonVt(layers, { version: 2, extent: EXTENT });
  return { data, thinned: rows.length < found.length };
}

export function boundsOfTile({ z, x, y }: TileAddress, margin: number): Bounds {
  const longitude = (column: number): number => (360 * column) / 2 ** z - 180;
  const latitude = (row: number): number =>
    (Math.atan(Math.sinh(Math.PI * (1 - (2 * row) / 2 ** z))) * 180) / Math.PI;
  return [
    longitude(x - margin),
    latitude(y + 1 + margin),
    longitude(x + 1 + margin),
    latitude(y - margin),
  ];
}

/** Keeps the largest feature in each cell, and as many as fit of those larger than a cell. */
function spreadEvenly(
  { boxes }: DrawnLayer,
  rows: number[],
  address: TileAddress,
  keep: Set<number>,
): number[] {
  const [west, south, east, north] = boundsOfTile(address, BUFFER / EXTENT);
  const [cellWidth, cellHeight] = [(east - west) / SPREAD, (north - south) / SPREAD];
  const winners = new Int32Array(SPREAD * SPREAD).fill(-1);
  const winningSizes = new Float64Array(SPREAD * SPREAD).fill(-1);
  const sizeOf = (row: number): number =>
    Math.max(
      (boxes[4 * row + 2]! - boxes[4 * row]!) / cellWidth,
      (boxes[4 * row + 3]! - boxes[4 * row + 1]!) / cellHeight,
    );
  const clamped = (cell: number): number => Math.max(0, Math.min(SPREAD - 1, Math.floor(cell)));

  const chosen = new Set<number>();
  const large: number[] = [];
  for (const row of rows) {
    const size = sizeOf(row);
    const left = boxes[4 * row]!;
    const turned = left > east ? left - 360 : boxes[4 * row + 2]! < west ? left + 360 : left;
    const cell =
      clamped((boxes[4 * row + 1]! - south) / cellHeight) * SPREAD +
      clamped((turned - west) / cellWidth);
    if (size > winningSizes[cell]!) {
      winners[cell] = row;
      winningSizes[cell] = size;
    }
    if (size > 1) large.push(row);
    if (keep.size > 0 && keep.has(row)) chosen.add(row);
  }
  for (const row of winners) if (row >= 0) chosen.add(row);
  for (const row of large.sort((a, b) => sizeOf(b) - sizeOf(a))) {
    if (chosen.size >= MOST_FEATURES) break;
    chosen.add(row);
  }
  return [...chosen];
}

/** A dash or a square for a shape so small that simplifying would make it vanish. */
function standInFor(layer: DrawnLayer, row: number, width: number): Geometry | undefined {
  const [west = 0, south = 0, east = 0, north = 0] = layer.boxes.subarray(4 * row, 4 * row + 4);
  const height = width * Math.cos((south * Math.PI) / 180);
  const shape = layer.shapeOf(row);
  if (shape === SHAPE.Point || east - west >= width || north - south >= height) return undefined;
  const [left, bottom] = [(west + east - width) / 2, (south + north - height) / 2];
  const [right, top] = [left + width, bottom + height];
  if (shape === SHAPE.LineString)
    return {
      type: 'LineString',
      coordinates: [
        [left, bottom],
        [right, top],
      ],
    };
  return {
    type: 'Polygon',
    coordinates: [
      [
        [left, bottom],
        [right, bottom],
        [right, top],
        [left, top],
        [left, bottom],
      ],
    ],
  };
}
