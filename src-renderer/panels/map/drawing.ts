// The MapLibre sources and layers of one feature type.
import type { Feature } from 'geojson';
import type { LayerSpecification, SourceSpecification, StyleSpecification } from 'maplibre-gl';
import type { Samples } from '../../../src-core/data/sample';
import type { ResolvedType } from '../../../src-core/model/resolve';
import type { Pass } from '../../../src-core/model/style';
import type { Symbolizer } from '../../../src-core/model/symbolizer';
import { anchorOf } from '../../../src-core/style/anchor';
import { shapeKindsOf } from '../../../src-core/style/appearance';
import { heightOf, markerBoxOf } from '../../../src-core/style/csweb';
import { resolveSymbolizer } from '../../../src-core/style/effective';
import {
  ATTRIBUTE,
  attributesOf,
  distinct,
  needsOf,
  propertiesRead,
  tableOfRows,
  type StyleNeeds,
} from '../../../src-core/style/features';
import {
  allOf,
  conditionOf,
  layersOf,
  not,
  rivalsOf,
  type Condition,
  type LayerOptions,
} from '../../../src-core/style/layers';
import { isInScale } from '../../../src-core/style/scale';
import { drawingRules } from '../../../src-core/style/tally';
import { doc } from '../../state/document.svelte';
import { inProject } from '../../state/sources.svelte';
import { view } from '../../state/view.svelte';
import { drawnPasses, valuesKeyOf } from '../../state/style-data';
import { preview } from './preview.svelte';
import type { DataLayer } from './scene.svelte';
import { thinnedUpTo, tileSource } from './tiles.svelte';

export interface TypeDrawing {
  typePath: string;
  /** Differs when the features must be loaded again. */
  sourceId: string;
  sources: StyleSpecification['sources'];
  layers: LayerSpecification[];
  /** The selection and other marks, drawn over all types. */
  marks: LayerSpecification[];
}

const MARKED_COLOUR = '#e11d48';
const PICKED_COLOUR = '#ffc400';

export function typePathOf(sourceId: string): string | undefined {
  return sourceId.split(' ')[0];
}

export function drawData({ type, request, version }: DataLayer): TypeDrawing {
  const passes = drawnPasses(type);
  const needs = previewNeedsOf(type, passes);
  const readsValues = propertiesRead(needs).length > 0 || Boolean(type.source?.filter);
  const key = `${readsValues ? valuesKeyOf(type) : version} ${JSON.stringify(needs)}`;
  const isPlain = !readsValues && !needs.anchors && needs.filters.length === 0;
  const styling = isPlain ? undefined : { ...inProject(type.name), needs, key };
  const keep = thinnedUpTo.has(version) ? markedRowsOf(type) : undefined;
  const { serial, source } = tileSource({ ...request, version, keep, styling });
  const id = `${type.path} ${serial}`;
  return drawing(
    type,
    passes,
    { [id]: source },
    {
      from: { source: id, 'source-layer': 'features' },
      anchors: needs.anchors ? { source: id, 'source-layer': 'anchors' } : undefined,
    },
  );
}

export function drawSamples(type: ResolvedType, { features }: Samples): TypeDrawing {
  const passes = drawnPasses(type);
  const needs = previewNeedsOf(type, passes);
  const attributes = attributesOf(
    tableOfRows(
      type,
      features.map(({ values }) => values),
    ),
    needs,
  );
  const sourceOf = (shapeOf: typeof anchorOf): SourceSpecification => ({
    type: 'geojson',
    data: {
      type: 'FeatureCollection',
      features: features.flatMap((feature, id): Feature[] => {
        const geometry = feature.geometry && shapeOf(feature.geometry);
        return geometry ? [{ type: 'Feature', id, geometry, properties: attributes(id) }] : [];
      }),
    },
  });
  const id = `${type.path} samples ${JSON.stringify(needs)}`;
  const anchors = `${id} anchors`;
  return drawing(
    type,
    passes,
    { [id]: sourceOf((shape) => shape), ...(needs.anchors && { [anchors]: sourceOf(anchorOf) }) },
    { from: { source: id }, anchors: needs.anchors ? { source: anchors } : undefined },
  );
}

function previewNeedsOf(type: ResolvedType, passes: Pass[]): StyleNeeds {
  const needs = needsOf(type, passes);
  const height = heightOf(type, doc.project.legends);
  return {
    ...needs,
    properties: distinct([...needs.properties, typeof height === 'string' ? height : undefined]),
  };
}

function drawing(
  type: ResolvedType,
  passes: Pass[],
  sources: TypeDrawing['sources'],
  places: Pick<LayerOptions, 'from' | 'anchors'>,
): TypeDrawing {
  const sourceId = places.from.source;
  const options: LayerOptions = {
    ...places,
    id: sourceId,
    kinds: shapeKindsOf(type),
    filterOf: flagged,
    nameOf: ATTRIBUTE.value,
    sortKeyOf: (keys) => ['to-number', ['get', ATTRIBUTE.rank(keys)]],
    only: atTime(type),
    height: preview.tilted ? heightOf(type, doc.project.legends) : undefined,
    box: markerBoxOf(type),
    fallbackFonts: ['Inter Variable'],
  };
  const { selectedFillColor, selectedStrokeColor, selectedStrokeWidth } = type.style ?? {};
  const mark = (name: string, only: Condition, look: Look): LayerSpecification[] =>
    only === false
      ? []
      : layersOf([{ rules: [{ symbolizers: emphasis(type, passes, look) }] }], {
          ...options,
          id: `${sourceId} ${name}`,
          only,
        });
  const picked = view.feature?.typeName === type.name ? [view.feature.row] : [];
  const showsUndrawn = preview.marksUndrawn && type === view.type;
  return {
    typePath: type.path,
    sourceId,
    sources,
    layers: layersOf(passes, options),
    marks: [
      ...mark('undrawn', showsUndrawn && undrawn(passes), { stroke: MARKED_COLOUR }),
      ...mark('marked', among(markedRowsOf(type)), { stroke: MARKED_COLOUR }),
      ...mark('picked', among(picked), {
        fill: selectedFillColor,
        stroke: selectedStrokeColor ?? PICKED_COLOUR,
        width: selectedStrokeWidth,
        isOwn: selectedStrokeColor !== undefined,
      }),
    ],
  };
}

interface Look {
  fill?: string;
  stroke: string;
  width?: number;
  /** The style chose the outline, so the inside gets no tint. */
  isOwn?: boolean;
}

function emphasis(
  type: ResolvedType,
  passes: Pass[],
  { fill, stroke, width, isOwn }: Look,
): Symbolizer[] {
  const all = passes.flatMap(({ rules }) => rules.flatMap(({ symbolizers }) => symbolizers));
  const sizeOf = (...kinds: string[]): number =>
    Math.max(
      0,
      ...all.filter(({ kind }) => kinds.includes(kind)).map((each) => resolveSymbolizer(each).size),
    );
  const tint = preview.tilted ? 1 : 0.45;
  const inside = { color: fill ?? stroke, opacity: fill ? 1 : isOwn ? 0 : tint };
  const outline = { outlineColor: stroke, outlineWidth: width ?? 3 };
  const looks = {
    polygon: { kind: 'fill', ...inside, ...outline },
    line: { kind: 'line', color: stroke, size: width ?? Math.max(3, sizeOf('line') + 1) },
    point: {
      kind: 'marker',
      size: Math.max(8, sizeOf('marker', 'icon')) + 3,
      rotation: type.style?.rotate,
      rotationProperty: type.style?.rotateProperty,
      ...inside,
      ...outline,
    },
  } as const;
  return shapeKindsOf(type).map((kind) => looks[kind]);
}

function flagged(filter: string): Condition {
  return ['has', ATTRIBUTE.flag(filter)];
}

function among(rows: number[] | undefined): Condition {
  return rows?.length ? ['match', ['to-number', ['id'], -1], rows, true, false] : false;
}

function markedRowsOf(type: ResolvedType): number[] | undefined {
  return view.markedRows?.typeName === type.name ? view.markedRows.rows : undefined;
}

function undrawn(passes: Pass[]): Condition {
  const drawing = drawingRules(passes);
  const applies = (rule: Pass['rules'][number]): boolean => isInScale(rule, preview.scale ?? 0);
  return allOf(
    passes.flatMap((pass) =>
      pass.rules.map((rule, index) =>
        drawing.has(rule) && applies(rule)
          ? not(conditionOf(rule, rivalsOf(pass, index).filter(applies), flagged))
          : true,
      ),
    ),
  );
}

/** A feature is there from its start until its end, if it has one. */
function atTime({ path, timelineConfig }: ResolvedType): Condition {
  const { startTimeProperty: start, endTimeProperty: end } = timelineConfig ?? {};
  if (!start || preview.time?.typePath !== path) return true;
  const { at } = preview.time;
  return allOf([
    ['<=', ['number', ['get', ATTRIBUTE.time(start)], at + 1], at],
    end ? ['>=', ['number', ['get', ATTRIBUTE.time(end)], at], at] : true,
  ]);
}
