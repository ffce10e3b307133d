import { hasNoPoints, type GeometryColumn } from '../../../../src-core/geometry/column';
import type { ShapefilePlan, ShapeLayer } from '../../../../src-core/formats/shapefile/target';
import { InputError } from '../../../../src-core/util/input-error';
import { counted } from '../../../../src-core/util/text';
import { esriWktOf, findCrs } from '../../../crs/catalog';
import { SHAPEFILE_EXTENSIONS } from '../read/members';
import type { OutputFile } from '../../../pipeline/export/output-file';
import { stepOf, type FileWriter, type WriteJob } from '../../../pipeline/export/writer';
import { writeZip } from '../../../pipeline/export/zip';
import { dbfLimit, DbfWriter } from './dbf';
import { ShpWriter } from './shp';
import { surveyTable, type SizedTable } from './survey';

type Create = (layer: ShapeLayer, extension: string) => OutputFile;

const LARGEST_FILE = 2 ** 31 - 1;

export const shapefileWriter: FileWriter<ShapefilePlan> = {
  rowsFor: ({ tables }) => tables.map(({ type }) => ({ type, limitOf: () => dbfLimit })),

  async write(job) {
    const {
      staging,
      plan: { tables },
    } = job;
    const sized: SizedTable[] = [];
    for (const [step, table] of tables.entries()) {
      sized.push(await surveyTable(table, job, stepOf(job, step, 2 * tables.length)));
    }
    const isZip = staging.extension.toLowerCase() === '.zip';
    const zipped = new Map<string, string>();
    const packed: Create = ({ name }, extension) => {
      const file = staging.scratch(`${name}.${extension}`);
      zipped.set(`${name}.${extension}`, file.path);
      return file;
    };
    const create = isZip ? packed : besideOutput(job, sized);
    for (const [step, table] of sized.entries()) {
      await writeTable(table, create, job, stepOf(job, tables.length + step, 2 * tables.length));
    }
    if (isZip) await writeZip(staging.create(), zipped, () => job.progress(1));
  },
};

/** One shapefile gets the name of the output. Several add their own to it. */
function besideOutput({ staging, plan }: WriteJob<ShapefilePlan>, sized: SizedTable[]): Create {
  const base = staging.extension.toLowerCase() === '.shp' ? staging.stem : staging.name;
  const written = sized.flatMap(({ layers }) => layers);
  const stemOf = ({ name }: ShapeLayer): string => (written.length > 1 ? `${base}_${name}` : base);
  // An old index or .prj would be taken to describe the new shapes.
  for (const stem of new Set(plan.tables.flatMap(({ layers }) => layers.map(stemOf)))) {
    staging.removeStaleLike(
      SHAPEFILE_EXTENSIONS.map((extension) => `.${extension}`),
      stem,
    );
  }
  const isUpperCase = staging.extension === '.SHP';
  return (layer, extension) =>
    staging.create(`${stemOf(layer)}.${isUpperCase ? extension.toUpperCase() : extension}`);
}

async function writeTable(
  { table: { type }, fields, layers }: SizedTable,
  create: Create,
  job: WriteJob,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const outputs = layers.map((layer) => {
    const axes = layer.shape?.geometry ?? {};
    const shp = new ShpWriter(create(layer, 'shp'), create(layer, 'shx'), layer.kind, axes);
    const dbf = new DbfWriter(create(layer, 'dbf'), fields, type.name);
    for (const [extension, text] of Object.entries({ prj: prjOf(layer, job), cpg: 'UTF-8' })) {
      if (text === undefined) continue;
      const file = create(layer, extension);
      file.write(text);
      file.close();
    }
    const takesNulls = layer === layers.find(({ shape }) => shape === layer.shape);
    return { layer, shp, dbf, takesNulls };
  });

  let emptyShapes = 0;
  for await (const batch of job.outgoingTables.get(type.name)?.batches({ onProgress }) ?? []) {
    for (const { layer, shp, dbf, takesNulls } of outputs) {
      const shapes = layer.shape && (batch.columns.get(layer.shape.name) as GeometryColumn);
      const addRecord = dbf.rowsOf(batch);
      for (let index = 0; index < batch.length; index++) {
        if (shapes && !hasNoPoints(shapes, index)) {
          if (shp.add(shapes, index)) addRecord(index);
        } else if (takesNulls) {
          if (shapes && !shapes.nulls[index]) emptyShapes++;
          shp.addNull();
          addRecord(index);
        }
      }
      if (Math.max(shp.file.size, dbf.file.size) < LARGEST_FILE) continue;
      throw new InputError(
        `${type.name} needs more than the 2 GB that a shapefile holds. Export it to GeoPackage.`,
      );
    }
  }
  if (emptyShapes > 0) {
    const message = `${type.name} has ${counted(emptyShapes, 'empty shape')}, which a shapefile stores as no shape.`;
    job.report({ code: 'empty-shapes', severity: 'warning', message, path: type.path });
  }
  for (const { layer, shp, dbf } of outputs) {
    shp.finish();
    dbf.finish();
    if (shp.unclearRows === 0) continue;
    const message = `${type.name} has upright or flat rings in ${counted(shp.unclearRows, 'row')}. A shapefile cannot say which of those are holes; GeoPackage can.`;
    job.report({ code: 'rings-unclear', severity: 'warning', message, path: layer.shape!.path });
  }
}

function prjOf({ shape, name }: ShapeLayer, job: WriteJob): string | undefined {
  const { crs, wkt } = shape?.geometry ?? {};
  const entry = crs === undefined ? undefined : findCrs(crs);
  if (entry) return esriWktOf(entry);
  if (shape && crs !== undefined && wkt === undefined) {
    const message = `There is no definition of ${crs}, so ${name} has no .prj. Choose another coordinate system.`;
    job.report({ code: 'unknown-crs', severity: 'warning', message, path: shape.path });
  }
  return wkt;
}
