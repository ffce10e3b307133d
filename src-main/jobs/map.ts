// These jobs share one long-lived worker, which keeps the layers that were drawn last.
import {
  JobCancelled,
  type JobContext,
  type JobHandler,
  type MapSource,
  type TileStyling,
} from '../../src-core/api/jobs';
import { findType } from '../../src-core/model/resolve';
import { attributesOf, propertiesRead, type Attributes } from '../../src-core/style/features';
import { loadDrawnLayer, type DrawnLayer } from '../map/drawn-layer';
import type { ServerLayer } from '../map/server-layer';
import { styleTableOf } from '../map/style-table';
import { cutTile } from '../map/tile';
import { isInDatabase } from '../databases/store/sources';
import { dataStamp } from '../sources/stamp';
import { withTypeData } from '../sources/type-data';

interface Kept {
  stamp: string | null;
  layer: Promise<DrawnLayer | ServerLayer>;
  pointCount: number;
}

/** Nothing for a row that the type's filter leaves out. */
type AttributesAt = (row: number) => Attributes | undefined;

const MOST_LAYERS = 64;
const MOST_POINTS = 40_000_000;

/** The one that was used last comes last. */
const kept = new Map<string, Kept>();

/** The latest for each type, which all of its tiles share. */
const styled = new Map<string, { key: string; attributes: Promise<AttributesAt> }>();

export const mapLayer: JobHandler<'mapLayer'> = async (input, context) =>
  (await layerOf(input, context)).info;

export const tile: JobHandler<'tile'> = async (input, context) => {
  const layer = await layerOf(input, context);
  const { styling } = input;
  const attributes = styling && (await attributesFor(styling, context));
  // The map may have moved on while the layer was loading.
  context.progress(1);
  const isFiltered =
    styling && Boolean(findType(styling.project, styling.typeName)?.source?.filter);
  const content = { attributes, anchors: styling?.needs.anchors, isFiltered };
  return 'tile' in layer
    ? layer.tile(input, content, context)
    : cutTile(layer, input, input.keep, content);
};

export const rowBounds: JobHandler<'rowBounds'> = async (input, context) =>
  (await layerOf(input, context)).boundsOf(input.rows, context);

async function loadLayer(input: MapSource, context: JobContext): Promise<DrawnLayer | ServerLayer> {
  const onServer =
    isInDatabase(input.source) &&
    (await (await import('../map/server-layer')).loadServerLayer(input, context));
  return onServer || loadDrawnLayer(input, context);
}

async function layerOf(input: MapSource, context: JobContext): Promise<DrawnLayer | ServerLayer> {
  const { source, column, fallback } = input;
  const key = JSON.stringify([source, column, fallback?.crs, fallback?.wkt]);
  const stamp = await dataStamp(source);
  const known = kept.get(key);
  const entry =
    known?.stamp === stamp ? known : { stamp, layer: loadLayer(input, context), pointCount: 0 };
  kept.delete(key);
  kept.set(key, entry);
  try {
    const layer = await entry.layer;
    entry.pointCount = layer.pointCount;
    dropOldest();
    return layer;
  } catch (error) {
    if (kept.get(key) === entry) kept.delete(key);
    // The request that began the load was cancelled, which says nothing about this one.
    if (error instanceof JobCancelled && entry === known) return layerOf(input, context);
    throw error;
  }
}

async function attributesFor(styling: TileStyling, context: JobContext): Promise<AttributesAt> {
  const { key, needs, typeName } = styling;
  const known = styled.get(typeName);
  const read = (): Promise<AttributesAt> =>
    withTypeData(
      styling,
      context,
      async (data): Promise<AttributesAt> => {
        const at = attributesOf(await styleTableOf(data, propertiesRead(needs)), needs);
        const picked = await data.reader.pickedRows(data.progress);
        if (!picked) return at;
        const positions = new Int32Array(await data.reader.count()).fill(-1);
        picked.forEach((row, position) => (positions[row] = position));
        return (row) => (positions[row]! >= 0 ? at(positions[row]!) : undefined);
      },
      () => ({}),
    );
  const entry = known?.key === key ? known : { key, attributes: read() };
  styled.delete(typeName);
  styled.set(typeName, entry);
  if (styled.size > MOST_LAYERS) styled.delete([...styled.keys()][0]!);
  try {
    return await entry.attributes;
  } catch (error) {
    if (styled.get(typeName) === entry) styled.delete(typeName);
    if (error instanceof JobCancelled && entry === known) return attributesFor(styling, context);
    throw error;
  }
}

function dropOldest(): void {
  let points = [...kept.values()].reduce((sum, { pointCount }) => sum + pointCount, 0);
  for (const [key, { pointCount }] of kept) {
    if (kept.size === 1 || (kept.size <= MOST_LAYERS && points <= MOST_POINTS)) return;
    kept.delete(key);
    points -= pointCount;
  }
}
