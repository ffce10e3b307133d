// A table that is too large to fetch, drawn one tile at a time from its server.
import { emptyBounds, extendBounds, type Bounds } from '../../src-core/geometry/bounds';
import type { GeometryColumn } from '../../src-core/geometry/column';
import type { JobContext, MapLayerInfo, MapSource, Tile } from '../../src-core/api/jobs';
import { transformOf, type PointTransform } from '../crs/transform';
import { countIn, runsOf, shapesIn } from '../databases/store/box-reader';
import { profileShapes } from '../databases/store/profile';
import { DatabaseStore } from '../databases/store/store';
import type { ServerTable } from '../databases/store/table';
import { openLayer } from '../sources/open';
import { Mutex } from '../system/mutex';
import { crsToDraw, DrawnLayer, geometryToDraw } from './drawn-layer';
import { placeLayer, type Placement } from './placement';
import { boundsOfTile, cutTile, type TileAddress, type TileContent } from './tile';

/** The most shapes fetched for one tile. A table with no more than this is fetched whole. */
const MOST_SHAPES = 20_000;
const GRID = 8;
const TILE_MARGIN = 1 / 16;
const IDLE_MS = 5000;

interface Survey {
  typeName: string;
  column: string;
  extent: Bounds;
  placement: Placement;
  fromDegrees: PointTransform;
  runs: Awaited<ReturnType<typeof runsOf>>;
}

export class ServerLayer {
  readonly info: MapLayerInfo;
  readonly pointCount = 0;
  /** The tiles of a view come all at once, and share one connection. */
  private readonly mutex = new Mutex();
  private store?: DatabaseStore;
  private idle?: NodeJS.Timeout;

  constructor(
    private readonly input: MapSource,
    private readonly survey: Survey,
  ) {
    const { toDegrees, located, diagnostics } = survey.placement;
    this.info = { bounds: carried(survey.extent, toDegrees), located, diagnostics };
  }

  async tile(address: TileAddress, content: TileContent, context: JobContext): Promise<Tile> {
    const { column, runs } = this.survey;
    const box = this.boxOf(boundsOfTile(address, TILE_MARGIN));
    return this.withTable(context, async (table) => {
      const count = box ? await countIn(table, column, box) : 0;
      const share = count > MOST_SHAPES ? (0.9 * MOST_SHAPES) / count : 1;
      const shapes = count > 0 && (await shapesIn(table, column, runs, box!, MOST_SHAPES, share));
      const layer = this.drawn(shapes ? [shapes.column] : []);
      const { data } = cutTile(layer, address, [], { ...content, rows: shapes ? shapes.rows : [] });
      return { data, thinned: share < 1 };
    });
  }

  boundsOf(rows: number[], context: JobContext): Promise<{ bounds?: Bounds }> {
    const { column, typeName, placement } = this.survey;
    return this.withTable(context, async () => {
      const box = emptyBounds();
      const query = { columns: [column], rows: Uint32Array.from(new Set(rows)).sort() };
      for await (const { columns } of this.store!.read(typeName, query)) {
        const { xy } = columns.get(column) as GeometryColumn;
        extendBounds(box, xy, 0, xy.length / 2);
      }
      return box[0] <= box[2] ? { bounds: carried(box, placement.toDegrees) } : {};
    });
  }

  private drawn(columns: GeometryColumn[]): DrawnLayer {
    const { typeName, placement } = this.survey;
    const chunks = columns.map((column) => ({ firstRow: 0, column }));
    return new DrawnLayer(typeName, chunks, {}, () => undefined, { ...placement, diagnostics: [] });
  }

  /** In the table's own coordinates. Nothing where the tile is off the layer. */
  private boxOf([west, south, east, north]: Bounds): Bounds | undefined {
    const { extent, fromDegrees } = this.survey;
    const { bounds } = this.info;
    // Across the antimeridian, or around a pole, the box of a layer in degrees says little.
    if (!bounds || bounds[2] > 180 || bounds[0] < -180) return extent;
    const margin = (bounds[2] - bounds[0] + bounds[3] - bounds[1]) / 50 + 1e-6;
    const part: Bounds = [
      Math.max(west, bounds[0] - margin),
      Math.max(south, bounds[1] - margin, -90),
      Math.min(east, bounds[2] + margin),
      Math.min(north, bounds[3] + margin, 90),
    ];
    if (part[0] > part[2] || part[1] > part[3]) return undefined;
    part[0] = Math.max(part[0], -180);
    part[2] = Math.min(part[2], 180);
    return carried(part, fromDegrees) ?? extent;
  }

  private withTable<Result>(
    context: JobContext,
    work: (table: ServerTable) => Promise<Result>,
  ): Promise<Result> {
    return this.mutex.runExclusive(async () => {
      context.progress(0);
      clearTimeout(this.idle);
      try {
        this.store ??= await DatabaseStore.open(this.input.source);
        this.store.server.watch(() => context.progress(0));
        const result = await work(await this.store.table(this.survey.typeName));
        this.idle = setTimeout(() => this.disconnect(), IDLE_MS).unref();
        return result;
      } catch (error) {
        this.disconnect();
        throw error;
      }
    });
  }

  private disconnect(): void {
    void this.store?.close();
    this.store = undefined;
  }
}

/** Nothing for a table that is small enough to fetch. */
export async function loadServerLayer(
  input: MapSource,
  { progress }: JobContext,
): Promise<ServerLayer | undefined> {
  const { store, typeName } = await openLayer(input.source);
  try {
    store.server!.watch(() => progress(0));
    const table = await (store as DatabaseStore).table(typeName);
    if ((await table.count()) <= MOST_SHAPES) return undefined;
    const property = geometryToDraw(table.schema, input.column);
    const { extent = [0, 0, 0, 0] } = await profileShapes(table, property.name);
    const crs = crsToDraw(property, input.fallback);
    const placement = placeLayer(typeName, crs, extent, gridOver(extent));
    const fromDegrees = placement.located
      ? transformOf(crs)!.fromDegrees
      : inverseOfFit(placement.toDegrees, extent);
    const survey = { typeName, column: property.name, extent, placement, fromDegrees };
    return new ServerLayer(input, { ...survey, runs: await runsOf(table) });
  } finally {
    await store.close();
  }
}

function gridOver([west, south, east, north]: Bounds): [number, number][] {
  const steps = Array.from({ length: GRID + 1 }, (_, step) => step / GRID);
  return steps.flatMap((across) =>
    steps.map((up): [number, number] => [
      west + across * (east - west),
      south + up * (north - south),
    ]),
  );
}

/** The box around a box in other coordinates. */
function carried(box: Bounds, transform: PointTransform): Bounds | undefined {
  const points = gridOver(box).map(([x, y]) => transform(x, y));
  const xy = Float64Array.from(points.filter((point) => point.every(Number.isFinite)).flat());
  const around = emptyBounds();
  extendBounds(around, xy, 0, xy.length / 2);
  return xy.length > 0 ? around : undefined;
}

/** Shapes that are drawn to fit are only moved and scaled. */
function inverseOfFit(
  toDegrees: PointTransform,
  [west, south, east, north]: Bounds,
): PointTransform {
  const size = Math.max(east - west, north - south) || 1;
  const [left, bottom] = toDegrees(west, south);
  const scale = size / (toDegrees(west + size, south)[0] - left);
  return (x, y) => [west + (x - left) * scale, south + (y - bottom) * scale];
}
