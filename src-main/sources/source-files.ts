import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { unlessMissing } from '../system/file-errors';
import { listFiles } from '../pipeline/files/folder';
import { datasetsIn, formatOf } from './open';

/** The file and those of its sidecars that exist; for a folder, the data files in and below it. */
export async function filesOfSource(path: string): Promise<string[]> {
  const stats = await unlessMissing(stat(path));
  if (!stats) return [];
  if (stats.isDirectory()) {
    const names = (await datasetsIn(path)).flatMap(({ all }) => all);
    return [...new Set(names)].map((name) => join(path, name));
  }
  const folder = dirname(path);
  const sidecars = formatOf(path)?.filesOf(basename(path), await listFiles(folder)).all ?? [];
  return [...new Set([basename(path), ...sidecars])].map((name) => join(folder, name));
}
