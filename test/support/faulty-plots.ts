// A delivery of 36 plots in a grid, with one fault of each common kind.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../../src-core/model/project';

function plot(index: number): string {
  const [west, south] = [155000 + 20 * (index % 6), 463000 + 20 * Math.floor(index / 6)];
  // Row 8 reaches 2 m into row 9, and row 22 stays 0.5 m short of row 23.
  const east = west + ({ 7: 22, 21: 19.5 }[index] ?? 20);
  return `POLYGON ((${west} ${south}, ${east} ${south}, ${east} ${south + 20}, ${west} ${south + 20}, ${west} ${south}))`;
}

/** Returns the project, and the path that it is saved at. */
export function writeFaultyPlots(
  folder: string,
  withRules = true,
): { project: Project; path: string } {
  const rows = Array.from({ length: 36 }, (_, index) => {
    const use = index === 2 ? '<b>shop</b>' : ['housing', 'office'][index % 2];
    return `${index + 1},${use},${index === 4 ? 'soon' : 1950 + index},${index === 7 ? 1900 : 2000},"${plot(index)}"`;
  });
  writeFileSync(join(folder, 'plots.csv'), ['NR,USE,BUILT,RENOVATED,WKT', ...rows, ''].join('\n'));
  const project: Project = {
    formatVersion: 1,
    name: 'plots',
    title: 'Plots & uses',
    featureTypes: [
      {
        name: 'plot',
        source: { path: 'plots.csv', crs: 'EPSG:28992' },
        primaryKey: ['number'],
        properties: [
          { name: 'number', type: 'int32', from: 'NR' },
          {
            name: 'use',
            type: 'text',
            from: 'USE',
            values: [{ value: 'housing' }, { value: 'office' }],
          },
          { name: 'built', type: 'int32', from: 'BUILT' },
          { name: 'renovated', type: 'int32', from: 'RENOVATED' },
          { name: 'geom', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:28992' } },
        ],
        ...(withRules && {
          rules: [
            {
              name: 'order',
              check: 'renovated >= built',
              message: 'A plot is renovated after it is built.',
            },
            { name: 'recent', check: 'built > 1800' },
            { name: 'apart', spatial: 'no-overlap' },
            { name: 'closed', spatial: 'no-gaps', severity: 'warning' },
          ],
        }),
      },
    ],
  };
  const path = join(folder, 'plots.ftype.json');
  writeFileSync(path, JSON.stringify(project));
  return { project, path };
}
