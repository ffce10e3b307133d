// Exports into temporary folders.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { FileExport, JobContext } from '../../src-core/api/jobs';
import type { Project } from '../../src-core/model/project';
import { exportFiles } from '../../src-main/jobs/export-files';

export const EXTENSIONS = { gpkg: 'gpkg', shapefile: 'shp', geojson: 'geojson' };
export type DataFormat = keyof typeof EXTENSIONS;

/** Returns what makes a new folder. All are removed after the tests of the file. */
export function folders(): () => string {
  const root = mkdtempSync(join(tmpdir(), 'ftstudio-export-test-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'case-'));
}

/** With data, to "out" in the folder, unless told otherwise. */
export function exportTo(
  format: DataFormat,
  project: Project,
  baseDir: string,
  options: Partial<FileExport> = {},
  context: JobContext = { progress() {} },
) {
  const path = join(baseDir, `out.${EXTENSIONS[format]}`);
  const job = { project, baseDir, format, path, withData: true, keepRejects: false, protect: [] };
  return exportFiles({ ...job, ...options }, context);
}

/** Each row is its properties and, if it has one, its geometry. */
export function writeFeatures(path: string, rows: [properties: object, geometry?: unknown][]) {
  const features = rows.map(([properties, geometry = null]) => {
    return { type: 'Feature', properties, geometry };
  });
  writeFileSync(path, JSON.stringify({ type: 'FeatureCollection', features }));
}

export const point = (...coordinates: number[]) => ({ type: 'Point', coordinates });
