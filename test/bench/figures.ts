export interface Figure {
  work: string;
  ours: string;
  peer?: string;
}

export function percentile(values: number[], share: number) {
  return [...values].sort((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export const median = (values: number[]) => percentile(values, 0.5);

/** One piece of work that fails does not cost the figures of the others. */
export async function orFailure(work: string, time: () => Figure[] | Promise<Figure[]>) {
  console.error(`Timing ${work}`);
  try {
    return await time();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
    return [{ work, ours: 'failed' }];
  }
}

export function tableOf(figures: Figure[]) {
  const rows = [
    ['Work', 'FeatureType Studio', 'Peer'],
    ...figures.map(({ work, ours, peer = '' }) => [work, ours, peer]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  rows.splice(1, 0, [...widths.map((width) => '-'.repeat(width))]);
  return rows
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n');
}
