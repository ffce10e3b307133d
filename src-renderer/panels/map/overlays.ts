// csWeb's image overlays: features whose picture is stretched over the rectangle around them.
import type { Bounds } from '../../../src-core/geometry/bounds';
import { sourceFieldOf, type ResolvedType } from '../../../src-core/model/resolve';
import { valueIn } from '../../../src-core/values/value';
import type { Question } from '../../state/asked.svelte';
import { jobs } from '../../state/jobs.svelte';
import { inProject, sources } from '../../state/sources.svelte';
import { valuesKeyOf } from '../../state/style-data';
import { pictures } from '../../state/pictures.svelte';
import type { DataLayer } from './scene.svelte';
import type { Part } from './stage';

export interface Overlay {
  path: string;
  bounds: Bounds;
  opacity: number;
  attribution: string;
}

const MOST_OVERLAYS = 50;

export function overlaysQuestion(layers: DataLayer[]): Question<Overlay[]> | undefined {
  const wanted = layers.filter(({ type }) => hasOverlays(type));
  if (wanted.length === 0) return undefined;
  return {
    key: wanted.map(({ type }) => `${valuesKeyOf(type)} ${type.style?.opacity}`).join(),
    subject: 'overlays',
    ask: async (signal) =>
      (await Promise.all(wanted.map((layer) => overlaysOf(layer, signal)))).flat(),
  };
}

export function drawOverlays(overlays: Overlay[]): Part[] {
  return overlays.flatMap(
    ({ path, bounds: [west, south, east, north], opacity }, index): Part[] => {
      const url = pictures.imageOf(path)?.src;
      if (!url) return [];
      const id = `overlay ${index} ${url}`;
      return [
        {
          sources: {
            [id]: {
              type: 'image',
              url,
              coordinates: [
                [west, north],
                [east, north],
                [east, south],
                [west, south],
              ],
            },
          },
          layers: [
            {
              id,
              type: 'raster',
              source: id,
              paint: { 'raster-opacity': opacity, 'raster-fade-duration': 0 },
            },
          ],
        },
      ];
    },
  );
}

function hasOverlays(type: ResolvedType): boolean {
  const isInData = sources.reportOf(type)?.diagnostics.some(({ code }) => code === 'overlay');
  return Boolean(
    nameOf(type, 'imageUrl') && (isInData || type.style?.drawingMode?.toLowerCase() === 'image'),
  );
}

function nameOf({ properties }: ResolvedType, field: string): string {
  return (
    properties.find((each) => each.name === field || sourceFieldOf(each) === field)?.name ?? ''
  );
}

async function overlaysOf({ type, request }: DataLayer, signal: AbortSignal): Promise<Overlay[]> {
  const selection = {
    filters: [{ property: nameOf(type, 'imageUrl'), operator: 'filled' as const, text: '' }],
  };
  const { rows } = await jobs.run(
    'tablePage',
    { ...inProject(type.name), selection, offset: 0, limit: MOST_OVERLAYS },
    { signal },
  );
  const overlays: Overlay[] = [];
  for (const { row, values } of rows) {
    const { bounds } = await jobs.run('rowBounds', { ...request, rows: [row] }, { signal });
    if (!bounds || bounds[0] === bounds[2] || bounds[1] === bounds[3]) continue;
    const [path, opacity, attribution] = ['imageUrl', 'opacity', 'attribution'].map((field) =>
      valueIn(values, nameOf(type, field)),
    );
    overlays.push({
      path: String(path),
      bounds,
      opacity: Math.max(0, Math.min(1, Number(opacity ?? type.style?.opacity ?? 1) || 0)),
      attribution: String(attribution ?? ''),
    });
  }
  return overlays;
}
