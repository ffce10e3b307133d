import { join } from 'node:path';
import { geometryAt, type GeometryColumn } from '../../src-core/geometry/column';
import { valueAt } from '../../src-core/data/batch/column';
import type { ReadQuery } from '../../src-core/data/store';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import type { Source } from '../../src-core/model/project';
import { openLayer } from '../../src-main/sources/open';
import { scan } from '../../src-main/jobs/scan';
import { writeShapefile, type ShapefileContent } from './shapefile';
import { folderForTest } from './workspace';

export const quietJob = { progress() {} };

/** Writes layer.shp in a folder that is removed when the running test ends. */
export function sourceWith(content: ShapefileContent): { path: string } {
  return { path: writeShapefile(join(folderForTest(), 'layer.shp'), content) };
}

export function scanOf(...sources: Source[]) {
  return scan({ sources, sampleRows: 20 }, quietJob);
}

/** The report of a source's first layer. Throws what the scan could not read. */
export async function reportOf(source: Source) {
  const { layers, diagnostics } = await scanOf(source);
  if (diagnostics[0]) throw new Error(diagnostics[0].message);
  return layers[0]!;
}

/** Everything that a query reads, as plain values. */
export async function readLayer(source: Source, query: ReadQuery = {}) {
  const { store, typeName } = await openLayer(source);
  const diagnostics: Diagnostic[] = [...(await store.schema(typeName)).diagnostics];
  const [numbers, rows, shapes, measures] = [[], [], [], []] as [
    number[],
    unknown[][],
    ReturnType<typeof geometryAt>[],
    number[],
  ];
  try {
    const onDiagnostic = (diagnostic: Diagnostic) => diagnostics.push(diagnostic);
    for await (const batch of store.read(typeName, { ...query, onDiagnostic })) {
      const columns = [...batch.columns.values()];
      const geometry = columns.find(({ kind }) => kind === 'geometry') as
        GeometryColumn | undefined;
      for (let index = 0; index < batch.length; index++) {
        numbers.push(batch.rows[index]!);
        rows.push(columns.filter((one) => one !== geometry).map((one) => valueAt(one, index)));
        if (geometry) shapes.push(geometryAt(geometry, index));
      }
      geometry?.m?.forEach((measure) => measures.push(measure));
    }
  } finally {
    await store.close();
  }
  return {
    numbers,
    rows,
    shapes,
    measures,
    diagnostics,
    codes: diagnostics.map(({ code }) => code),
  };
}
