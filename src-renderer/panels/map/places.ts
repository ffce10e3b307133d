// The overlap, gap or loose end that the user is looking at.
import type { SpatialPlace } from '../../../src-core/api/report';
import type { Question } from '../../state/asked.svelte';
import { doc } from '../../state/document.svelte';
import { jobs } from '../../state/jobs.svelte';
import { readingOf } from '../../state/reading';
import { inProject } from '../../state/sources.svelte';
import { view } from '../../state/view.svelte';
import type { Part } from './stage';

const COLOUR = '#e11d48';
const SOURCE = 'spatial finding';

export function placeQuestion(index: number): Question<SpatialPlace | undefined> | undefined {
  const { featureType, rule, name } = view.violation ?? {};
  const type = doc.types.find((one) => one.name === featureType);
  if (!type || rule !== 'spatial' || name === undefined) return undefined;
  const subject = JSON.stringify([type.name, name]);
  return {
    subject,
    key: `${subject} ${index} ${readingOf(type)}`,
    ask: (signal) =>
      jobs.run(
        'spatialPlace',
        { ...inProject(type.name), rule: name, index },
        { label: `Finding ${name}`, signal },
      ),
  };
}

/** With an outline, since a sliver can be thinner than a pixel. */
export function drawPlace({ place }: Partial<SpatialPlace> = {}): Part[] {
  if (!place) return [];
  const only = (kind: string): ['==', ['geometry-type'], string] => ['==', ['geometry-type'], kind];
  return [
    {
      sources: { [SOURCE]: { type: 'geojson', data: place, tolerance: 0, maxzoom: 22 } },
      layers: [
        {
          id: `${SOURCE} area`,
          source: SOURCE,
          type: 'fill',
          filter: only('Polygon'),
          paint: { 'fill-color': COLOUR, 'fill-opacity': 0.6 },
        },
        {
          id: `${SOURCE} halo`,
          source: SOURCE,
          type: 'line',
          paint: { 'line-color': '#ffffff', 'line-width': 6 },
        },
        {
          id: `${SOURCE} line`,
          source: SOURCE,
          type: 'line',
          paint: { 'line-color': COLOUR, 'line-width': 3 },
        },
        {
          id: `${SOURCE} point`,
          source: SOURCE,
          type: 'circle',
          filter: only('Point'),
          paint: {
            'circle-radius': 11,
            'circle-opacity': 0,
            'circle-stroke-color': COLOUR,
            'circle-stroke-width': 3,
          },
        },
      ],
    },
  ];
}
