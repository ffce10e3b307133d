// https://gdal.org/en/stable/drivers/vector/openfilegdb.html
import { existsSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { FileGdbPlan, GdbShape, GdbTable } from '../../../src-core/formats/filegdb/plan';
import { OWNER_FIELD } from '../../../src-core/formats/filegdb/target';
import { InputError } from '../../../src-core/util/input-error';
import { quoteName } from '../../../src-core/util/quote';
import type { Staging } from '../../pipeline/export/staging';
import type { FileWriter, WriteJob } from '../../pipeline/export/writer';
import { writeZip } from '../../pipeline/export/zip';
import { withAttached } from '../../pipeline/sqlite';
import { messagesIn } from '../gdal/convert';
import { startGdal } from '../gdal/gdal';
import { GDB_CATALOGUE } from './index';
import { itemStatements } from './items';
import { rowRequestOf } from './limits';
import { stagedName, stageRows } from './staged-rows';

const [ROWS_FILE, RESULT] = ['rows.gpkg', 'result.gdb'];
const OWN_FILE = /^(?:a[\da-f]{8}\..*|gdb|timestamps)$/i;
/** For SpatiaLite's CollectionExtract, and for -nlt. */
const PARTS = {
  point: [1, 'MULTIPOINT'],
  line: [2, 'MULTILINESTRING'],
  polygon: [3, 'MULTIPOLYGON'],
} as const;
/** About the placeholders for domains, and about what the plan says already. */
const ALREADY_TOLD = /domain|unknown time zone/i;
const FINE_GRID = ['XORIGIN=-400', 'YORIGIN=-400', 'XYSCALE=1000000000', 'XYTOLERANCE=0.00000001'];

export const filegdbWriter: FileWriter<FileGdbPlan> = {
  rowsFor: ({ tables }) => tables.map(rowRequestOf),

  async write(job) {
    const { staging } = job;
    const isZip = staging.extension.toLowerCase() === '.zip';
    if (!isZip) prepareFolder(staging);
    const work = dirname(staging.scratch('start').path);
    const progress = (fraction: number): void => job.progress(fraction / 2);
    await stageRows({ ...job, progress }, join(work, ROWS_FILE));
    await convert(job, work);

    const folder = isZip ? `${staging.stem.replace(/\.gdb$/i, '')}.gdb` : staging.name;
    const members = new Map(
      readdirSync(join(work, RESULT)).map((name) => [
        `${folder}/${name}`,
        join(work, RESULT, name),
      ]),
    );
    if (isZip) return writeZip(staging.create(), members, () => job.progress(1));
    for (const [name, path] of members) renameSync(path, staging.pathFor(name));
  },
};

/** An earlier geodatabase is replaced whole. Any other folder is left alone. */
function prepareFolder(staging: Staging): void {
  const path = join(staging.folder, staging.name);
  if (staging.extension.toLowerCase() !== '.gdb')
    throw new InputError(`The name of a File Geodatabase ends in .gdb, or in .gdb.zip to pack it.`);
  if (!existsSync(path)) return;
  const names = statSync(path).isDirectory() ? readdirSync(path) : undefined;
  if (!names || (names.length > 0 && !names.includes(GDB_CATALOGUE)))
    throw new InputError(`${path} exists and is not a File Geodatabase. Choose another name.`);
  if (names.some((name) => name.endsWith('.lock')))
    throw new InputError(`${path} is open in ArcGIS. Close it there, or remove its .lock files.`);
  for (const name of names) if (OWN_FILE.test(name)) staging.removeStale(`${staging.name}/${name}`);
}

async function convert(job: WriteJob<FileGdbPlan>, work: string): Promise<void> {
  const { plan, staging } = job;
  const runs = plan.tables.flatMap((table) => runsFor(plan, table, work));
  // Through Arrow, aliases and domains are lost.
  const gdal = await startGdal({ OGR2OGR_USE_ARROW_API: 'NO' });
  const folder = gdal.mount(work);
  const output = `${folder}/${RESULT}`;
  const confirm = (isDone: boolean): void => {
    const lines = gdal.takeMessages();
    const [cause] = messagesIn(lines.filter((line) => line.startsWith('ERROR')));
    if (!isDone || cause)
      throw new InputError(`Cannot write ${staging.name}: ${cause ?? 'GDAL gives no reason'}.`);
    for (const message of messagesIn(lines).filter((one) => !ALREADY_TOLD.test(one)))
      job.report({ code: 'gdal-warning', severity: 'warning', message: `${message}.`, path: '' });
  };

  const rows = gdal.open(`${folder}/${ROWS_FILE}`, 'GPKG', []);
  confirm(rows !== 0);
  try {
    for (const [index, flags] of runs.entries()) {
      job.progress((1 + index / runs.length) / 2);
      const mode = index === 0 ? ['-f', 'OpenFileGDB'] : ['-update'];
      confirm(gdal.translate(rows, output, [...mode, ...flags]));
    }
  } finally {
    gdal.close(rows);
  }
  const result = gdal.open(output, 'OpenFileGDB', ['LIST_ALL_TABLES=YES'], { update: true });
  confirm(result !== 0);
  try {
    for (const sql of itemStatements(plan)) gdal.execute(result, sql);
  } finally {
    gdal.close(result);
  }
  confirm(true);
}

/** The flags of ogr2ogr for a table, and for each feature class beside it. */
function runsFor(plan: FileGdbPlan, table: GdbTable, work: string): string[][] {
  const { name, type, key, fields, shape, sideClasses } = table;
  const options = (...all: (string | false | undefined)[]): string[] =>
    all.flatMap((option) => (option ? ['-lco', option] : []));
  const shapeOptions = (own: GdbShape, staged: string): string[] => [
    ...options(`GEOMETRY_NAME=${own.name}`),
    ...systemFlags(own, staged, work),
  ];
  const guids = fields.flatMap((one) =>
    one.type === 'GUID' ? `${one.name}=esriFieldTypeGUID` : [],
  );
  const main = [
    ...['-nln', name, '-preserve_fid', stagedName(plan, table)],
    ...(shape ? shapeOptions(shape, stagedName(plan, table)) : []),
    ...options(
      `FID=${key.name}`,
      type.title && `LAYER_ALIAS=${type.title}`,
      guids.length > 0 && `COLUMN_TYPES=${guids.join()}`,
      shape?.property.required && 'GEOMETRY_NULLABLE=NO',
    ),
  ];
  const sides = sideClasses.map((side) => {
    const [staged, column] = [stagedName(plan, table, side.shape), quoteName(side.shape.name)];
    const { type: declared = '', z, m } = side.shape.property.geometry ?? {};
    const [dimension, kind = declared] = side.shape.part ? PARTS[side.shape.part] : [];
    const parts = dimension
      ? `AsGPB(CollectionExtract(CastAutomagic(${column}), ${dimension}))`
      : column;
    const sql = `SELECT ${OWNER_FIELD}, ${parts} AS ${column} FROM ${staged} WHERE ${parts} IS NOT NULL`;
    return [
      ...['-nln', side.name, '-sql', sql, '-nlt', `${kind}${z ? 'Z' : ''}${m ? 'M' : ''}`],
      ...['-unsetFid', ...shapeOptions(side.shape, staged)],
    ];
  });
  return [main, ...sides];
}

/** Without a CRS, GDAL would round to 0.0001, which in degrees is 11 metres. */
function systemFlags({ property, part }: GdbShape, table: string, work: string): string[] {
  const sql = `SELECT definition, min(min_x, min_y) > -400 AND max(max_x, max_y) < 400
    FROM gpkg_contents JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?`;
  let [definition, isSmall] = ['', 0];
  withAttached(join(work, ROWS_FILE), (db) => {
    [definition, isSmall] = db.prepare(sql).raw().get([table]) as [string, number];
  });
  if (!property.geometry?.crs && !property.geometry?.wkt)
    return ['-a_srs', 'NONE', ...(isSmall ? FINE_GRID.flatMap((one) => ['-lco', one]) : [])];
  // The parts that a query picks have no CRS of their own.
  return part && definition.includes('[') ? ['-a_srs', definition] : [];
}
