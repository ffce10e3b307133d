import type { FirstPreview } from '../../../src-core/api/jobs';
import type { Part } from './stage';

export const FIRST_PREVIEW_SOURCE = 'firstPreview';

const DOT = { 'circle-radius': 2, 'circle-color': '#6b7f8c' };

export function drawFirstPreview({ points }: FirstPreview): Part {
  const data = { type: 'MultiPoint' as const, coordinates: points };
  return {
    sources: { [FIRST_PREVIEW_SOURCE]: { type: 'geojson', data } },
    layers: [
      { id: FIRST_PREVIEW_SOURCE, type: 'circle', source: FIRST_PREVIEW_SOURCE, paint: DOT },
    ],
  };
}
