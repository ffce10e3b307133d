import type { Glimpse } from '../../../src-core/api/jobs';
import type { Part } from './stage';

export const GLIMPSE_SOURCE = 'glimpse';

const DOT = { 'circle-radius': 2, 'circle-color': '#6b7f8c' };

export function drawGlimpse({ points }: Glimpse): Part {
  const data = { type: 'MultiPoint' as const, coordinates: points };
  return {
    sources: { [GLIMPSE_SOURCE]: { type: 'geojson', data } },
    layers: [{ id: GLIMPSE_SOURCE, type: 'circle', source: GLIMPSE_SOURCE, paint: DOT }],
  };
}
