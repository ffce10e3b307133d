import type { FileWriter } from '../pipeline/export/writer';

/** By the id of the target. A writer's code is loaded when it is first asked for. */
const WRITERS: Record<string, () => Promise<FileWriter>> = {
  gpkg: async () => (await import('./geopackage/write/writer')).geopackageWriter,
  shapefile: async () => (await import('./shapefile/write/writer')).shapefileWriter,
  geojson: async () => (await import('./geojson/write/writer')).geojsonWriter,
  gml: async () => (await import('./gml/write/writer')).gmlWriter,
  xlsx: async () => (await import('./excel/write')).xlsxWriter,
};

export async function writerOf(format: string): Promise<FileWriter | undefined> {
  return Object.hasOwn(WRITERS, format) ? WRITERS[format]!() : undefined;
}
