// A few rows from all over a large shapefile, for the map to show while the whole is being read.
import { firstPointOf, hasNoPoints, type GeometryColumn } from '../../src-core/geometry/column';
import type { FirstPreview, JobHandler } from '../../src-core/api/jobs';
import { emptyBounds, extendBounds } from '../../src-core/geometry/bounds';
import { transformOf } from '../crs/transform';
import { openShapesOnly } from '../formats/shapefile/read/store';
import { placeLayer } from './placement';

/** A smaller layer is on the map before a first preview would be. */
const FEWEST_ROWS = 100_000;
const SAMPLED_ROWS = 4000;
const PLACING_STEP = 20;

/** Starts PROJ, whose first transformation takes far longer than the later ones. */
export const prepareMap: JobHandler<'prepareMap'> = async () =>
  void transformOf({ crs: 'EPSG:25832' });

export const firstPreview: JobHandler<'firstPreview'> = async ({ source }, { progress }) => {
  const { store, typeName } = await openShapesOnly(source);
  try {
    const count = await store.count(typeName);
    const property = (await store.schema(typeName)).properties.find(({ geometry }) => geometry);
    if (count < FEWEST_ROWS || !property) return undefined;

    const places: FirstPreview['points'] = [];
    const query = { columns: [property.name], rows: spreadRows(count), onProgress: progress };
    for await (const { length, columns } of store.read(typeName, query)) {
      const column = columns.get(property.name) as GeometryColumn;
      for (let index = 0; index < length; index++) {
        const at = 2 * firstPointOf(column, index);
        if (!hasNoPoints(column, index)) places.push([column.xy[at]!, column.xy[at + 1]!]);
      }
    }
    const few = places.filter((_, index) => index % PLACING_STEP === 0);
    const { toDegrees, located } = placeLayer(typeName, property.geometry!, boxOf(places), few);
    const points = places.map(([x, y]) => toDegrees(x, y)).filter(([x]) => !Number.isNaN(x));
    if (!located || points.length === 0) return undefined;
    return { name: typeName, count, points, bounds: boxOf(points) };
  } finally {
    await store.close();
  }
};

/** One row of each stretch. Always the first would draw stripes where rows follow a grid. */
function spreadRows(count: number): Uint32Array {
  let scatter = 1;
  const step = count / SAMPLED_ROWS;
  return Uint32Array.from({ length: SAMPLED_ROWS }, (_, stretch) => {
    scatter = (scatter * 48_271) % (2 ** 31 - 1);
    return Math.floor(stretch * step) + (scatter % Math.floor(step));
  });
}

function boxOf(points: FirstPreview['points']): FirstPreview['bounds'] {
  const box = emptyBounds();
  extendBounds(box, Float64Array.from(points.flat()), 0, points.length);
  return box;
}
