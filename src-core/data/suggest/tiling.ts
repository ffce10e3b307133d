// Suggests no-overlap and no-gaps for polygons that tile.
import { firstPointOf, type GeometryColumn } from '../../geometry/column';
import type { SpatialRelation } from '../../model/rules';
import { InputError } from '../../util/input-error';
import { counted, freeName } from '../../util/text';
import type { TypeData } from '../check';
import { spatialOutcome } from '../check/spatial';
import type { Suggestion } from '../profile/report';
import { FEWEST_ROWS } from './proposals';

const MOST_SAMPLED_ROWS = 500;
const MOST_SAMPLED_POINTS = 200_000;
/** More would hold up the other suggestions for many seconds. */
const MOST_ROWS = 250_000;

export async function suggestTiling(data: TypeData): Promise<Suggestion[]> {
  const { type, steps } = data.reader;
  const { geometry, rules = [] } = type;
  if (!geometry?.geometry?.type.endsWith('Polygon') || steps.get(geometry.name)!.kind !== 'field')
    return [];
  const wanted = (['no-overlap', 'no-gaps'] as const).filter(
    (relation) => !rules.some((rule) => rule.spatial === relation && rule.of === undefined),
  );
  const count = await data.reader.count();
  if (wanted.length === 0 || count < FEWEST_ROWS || count > MOST_ROWS) return [];
  if (!(await areNeighbours(data, geometry.name)) || !(await isKept(data, 'no-overlap'))) return [];

  const suggestions: Suggestion[] = [];
  for (const spatial of wanted) {
    const isGaps = spatial === 'no-gaps';
    if (isGaps && !(await isKept(data, spatial))) continue;
    const name = freeName(spatial.replace('-', '_'), (one) =>
      rules.some((rule) => rule.name === one),
    );
    suggestions.push({
      kind: spatial,
      featureType: type.name,
      property: geometry.name,
      label: isGaps ? 'Forbid gaps' : 'Forbid overlaps',
      evidence: `The polygons of ${counted(count, 'row')} share borders, and ${isGaps ? 'enclose no gap' : 'none overlaps another'}.`,
      changes: [{ path: `${type.path}/rules/-`, value: { name, spatial } }],
    });
  }
  return suggestions;
}

async function isKept(data: TypeData, spatial: SpatialRelation): Promise<boolean> {
  try {
    const { findings, leftOut } = await spatialOutcome(data, { name: spatial, spatial }, 1);
    return findings.length + findings.undecided.length + leftOut.length === 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Scattered shapes keep both rules by chance. Most of the first rows must share a corner with another. */
async function areNeighbours({ reader }: TypeData, name: string): Promise<boolean> {
  const owners = new Map<string, number>();
  const sharing = new Set<number>();
  let sampled = 0;
  for await (const batch of reader.read({ properties: [name], limit: MOST_SAMPLED_ROWS })) {
    const column = batch.properties.get(name)!.column as GeometryColumn;
    for (
      let index = 0;
      index < batch.length && owners.size < MOST_SAMPLED_POINTS;
      index++, sampled++
    ) {
      for (
        let point = firstPointOf(column, index);
        point < firstPointOf(column, index + 1);
        point++
      ) {
        const key = `${column.xy[2 * point]} ${column.xy[2 * point + 1]}`;
        const owner = owners.get(key) ?? sampled;
        if (owner !== sampled) sharing.add(owner).add(sampled);
        owners.set(key, sampled);
      }
    }
  }
  // The first rows of a large layer in no order have few of their neighbours among them.
  const share = Math.min(1, sampled / (await reader.count()));
  return sharing.size >= Math.max(2, (sampled * share) / 2);
}
