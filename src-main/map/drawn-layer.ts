// All shapes of a layer in degrees, as flat arrays under a spatial index.
import Flatbush from 'flatbush';
import type { Geometry, Position } from 'geojson';
import { emptyBounds, extendBounds, type Bounds } from '../../src-core/geometry/bounds';
import {
  firstPointOf,
  geometryAt,
  hasNoPoints,
  SHAPE,
  type GeometryColumn,
} from '../../src-core/geometry/column';
import type { LayerSchema } from '../../src-core/data/store';
import type { JobContext, MapLayerInfo, MapSource } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import type { Property } from '../../src-core/model/project';
import { counted } from '../../src-core/util/text';
import { isGeographic, type Crs } from '../crs/transform';
import { warning } from '../pipeline/row-warnings';
import { openLayer } from '../sources/open';
import { placeLayer, type Placement } from './placement';
import { Reprojector } from './reproject';

/** Where Web Mercator ends. */
const TOP_LATITUDE = 85.0511;
const SAMPLED_POINTS = 200;

interface Chunk {
  firstRow: number;
  column: GeometryColumn;
}

export class DrawnLayer {
  readonly info: MapLayerInfo;
  readonly pointCount: number;
  /** West, south, east and north of each row; NaN where it has nothing to draw. */
  readonly boxes: Float64Array;
  private readonly index: Flatbush | undefined;
  private readonly indexedRows: Uint32Array;

  constructor(
    name: string,
    private readonly chunks: Chunk[],
    crs: Crs,
    progress: JobContext['progress'],
    /** That of the whole layer, where these are only some of its rows. */
    placement?: Placement,
  ) {
    const columns = chunks.map(({ column }) => column);
    const extent = emptyBounds();
    for (const { xy } of columns) extendBounds(extent, xy, 0, xy.length / 2);
    this.pointCount = columns.reduce((sum, { xy }) => sum + xy.length / 2, 0);
    const samples = samplePoints(columns, this.pointCount);
    const placed = placement ?? placeLayer(name, crs, extent, samples);
    const { located, diagnostics } = placed;

    const rowCount = columns.reduce((sum, { nulls }) => sum + nulls.length, 0);
    const drawn = new Uint32Array(rowCount);
    const reprojector = new Reprojector(placed.toDegrees, extent, located && isGeographic(crs));
    this.boxes = new Float64Array(4 * rowCount).fill(NaN);
    let [drawnCount, lostCount] = [0, 0];
    for (const { firstRow, column } of chunks) {
      progress(firstRow / rowCount);
      reprojector.convert(column);
      for (let index = 0; index < column.nulls.length; index++) {
        if (hasNoPoints(column, index)) continue;
        if (storeBox(column, index, this.boxes, firstRow + index))
          drawn[drawnCount++] = firstRow + index;
        else lostCount++;
      }
    }
    if (lostCount > 0) {
      const message = `The map leaves out ${counted(lostCount, 'shape')} of ${name}`;
      diagnostics.push(
        warning('map-shapes-lost', `${message} with coordinates that are not on the earth.`),
      );
    }

    this.indexedRows = drawn.subarray(0, drawnCount);
    this.index = drawnCount > 0 ? indexOf(this.indexedRows, this.boxes) : undefined;
    this.info = { ...this.boundsOf(this.indexedRows), located, diagnostics };
  }

  /** The rows whose box meets this one, here or a whole turn of the earth away. */
  search([west, south, east, north]: Bounds): number[] {
    const [here, ...others] = [0, -360, 360].map(
      (turn) => this.index?.search(west + turn, south, east + turn, north) ?? [],
    );
    const items = others.flat().length > 0 ? [...new Set(here!.concat(...others))] : here!;
    return items.map((item) => this.indexedRows[item]!);
  }

  /** East is past 180 for rows that cluster around the antimeridian. */
  boundsOf(rows: Iterable<number>): { bounds?: Bounds } {
    const { boxes } = this;
    const bounds = emptyBounds();
    let [pacificWest, pacificEast] = [Infinity, -Infinity];
    for (const row of rows) {
      if (!Number.isFinite(boxes[4 * row])) continue;
      extendBounds(bounds, boxes, 2 * row, 2 * row + 2);
      const turn = boxes[4 * row]! < 0 ? 360 : 0;
      pacificWest = Math.min(pacificWest, boxes[4 * row]! + turn);
      pacificEast = Math.max(pacificEast, boxes[4 * row + 2]! + turn);
    }
    if (bounds[0] > bounds[2]) return {};
    if (bounds[2] - bounds[0] > 180 && pacificEast - pacificWest < 180) {
      [bounds[0], bounds[2]] = [pacificWest, pacificEast];
    }
    return { bounds };
  }

  shapeOf(row: number): number {
    const { firstRow, column } = this.chunkOf(row);
    return column.partShapes[column.rowParts[row - firstRow]!]!;
  }

  geometryOf(row: number): Geometry {
    const { firstRow, column } = this.chunkOf(row);
    const geometry = geometryAt(column, row - firstRow)!;
    if (geometry.type === 'Polygon') geometry.coordinates.forEach(closeOverPole);
    if (geometry.type === 'MultiPolygon') geometry.coordinates.flat().forEach(closeOverPole);
    return geometry;
  }

  private chunkOf(row: number): Chunk {
    let [low, high] = [0, this.chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.chunks[middle]!.firstRow <= row) low = middle;
      else high = middle - 1;
    }
    return this.chunks[low]!;
  }
}

export async function loadDrawnLayer(
  { source, column: wanted, fallback }: MapSource,
  { progress }: JobContext,
): Promise<DrawnLayer> {
  const { store, typeName } = await openLayer(source);
  try {
    const property = geometryToDraw(await store.schema(typeName), wanted);
    const chunks: Chunk[] = [];
    const query = { columns: [property.name], onProgress: (part: number) => progress(part / 3) };
    for await (const { rows, columns } of store.read(typeName, query)) {
      chunks.push({
        firstRow: rows[0]!,
        column: flatCopy(columns.get(property.name) as GeometryColumn),
      });
    }
    const crs = crsToDraw(property, fallback);
    return new DrawnLayer(typeName, chunks, crs, (part) => progress((1 + 2 * part) / 3));
  } finally {
    await store.close();
  }
}

export function geometryToDraw(schema: LayerSchema, wanted: string | undefined): Property {
  const found = schema.properties.find(
    ({ name, geometry }) => geometry && name === (wanted ?? name),
  );
  if (found) return found;
  throw new InputError(`${schema.name} has no geometry${wanted ? ` "${wanted}"` : ''}.`);
}

export function crsToDraw({ geometry }: Property, fallback: Crs = {}): Crs {
  return (geometry!.crs ?? geometry!.wkt) === undefined ? fallback : geometry!;
}

/** Without heights and measures, in buffers that the store will not reuse. */
function flatCopy(column: GeometryColumn): GeometryColumn {
  return {
    kind: 'geometry',
    type: 'geometry',
    nulls: new Uint8Array(column.nulls),
    shapes: new Uint8Array(column.shapes),
    rowParts: column.rowParts.slice(),
    partShapes: new Uint8Array(column.partShapes),
    partRings: column.partRings.slice(),
    ringPoints: column.ringPoints.slice(),
    xy: column.xy.slice(0, 2 * firstPointOf(column, column.nulls.length)),
  };
}

function samplePoints(columns: GeometryColumn[], pointCount: number): [number, number][] {
  const step = 2 * Math.ceil(pointCount / SAMPLED_POINTS);
  const samples: [number, number][] = [];
  let at = 0;
  for (const { xy } of columns) {
    for (; at < xy.length; at += step) samples.push([xy[at]!, xy[at + 1]!]);
    at -= xy.length;
  }
  return samples;
}

/** False when some part of the row has no place on the earth. */
function storeBox(
  column: GeometryColumn,
  index: number,
  boxes: Float64Array,
  row: number,
): boolean {
  const { rowParts, partShapes, partRings, ringPoints, xy } = column;
  const box = emptyBounds();
  for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
    for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
      const first = ringPoints[ring]!;
      const end = ringPoints[ring + 1]!;
      if (Number.isNaN(xy[2 * first])) return false;
      extendBounds(box, xy, first, end);
      if (partShapes[part] === SHAPE.Polygon && Math.abs(xy[2 * first]! - xy[2 * end - 2]!) > 180) {
        box[xy[2 * first + 1]! < 0 ? 1 : 3] = Math.sign(xy[2 * first + 1]!) * 90;
      }
    }
  }
  for (let side = 0; side < 4; side++) {
    const degrees = box[side]!;
    boxes[4 * row + side] =
      side % 2 ? Math.max(-TOP_LATITUDE, Math.min(TOP_LATITUDE, degrees)) : degrees;
  }
  return true;
}

/** A ring around a pole ends a whole turn from where it began. */
function closeOverPole(ring: Position[]): void {
  const [startX = 0, startY = 0] = ring[0] ?? [];
  const [endX = 0] = ring.at(-1) ?? [];
  const pole = startY < 0 ? -90 : 90;
  if (Math.abs(endX - startX) > 180) ring.push([endX, pole], [startX, pole], [startX, startY]);
}

function indexOf(rows: Uint32Array, boxes: Float64Array): Flatbush {
  const index = new Flatbush(rows.length);
  for (const row of rows) {
    index.add(boxes[4 * row]!, boxes[4 * row + 1]!, boxes[4 * row + 2], boxes[4 * row + 3]);
  }
  index.finish();
  return index;
}
