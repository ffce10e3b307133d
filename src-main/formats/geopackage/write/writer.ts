import { basename } from 'node:path';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GeopackagePlan, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { messageOf } from '../../../../src-core/model/diagnostic';
import { InputError } from '../../../../src-core/util/input-error';
import { pathOfKey } from '../../../../src-core/model/resolve';
import { findCrs } from '../../../crs/catalog';
import { attach, detach, FILE, SqliteFile, type Connection } from '../../../pipeline/sqlite';
import { errorCodeOf } from '../../../system/file-errors';
import { sqliteUri } from '../../../system/paths';
import type { OutgoingRows } from '../../../pipeline/export/outgoing-rows';
import { stepOf, type FileWriter, type WriteJob } from '../../../pipeline/export/writer';
import { firstValue, prepareFile } from './catalog';
import { keysOf, propertiesOf, rowInserter } from './insert';
import { TablePages } from './pages';
import { RecordWriter } from './records';
import { ShapeEncoder } from './shapes';
import { saveStyle } from './styles';
import { createTable, indexTable } from './tables';

/** A fixed time, so that the same rows give the same file. */
const CHANGED = '2000-01-01T00:00:00.000Z';

interface Load {
  path: string;
  table: GpkgTable;
  rootPage: number;
  shapes: ShapeEncoder;
  /** Known where the pages were written directly. */
  lastKey?: number;
}

export const geopackageWriter: FileWriter<GeopackagePlan> = {
  rowsFor: ({ tables }) => tables.filter(({ owner }) => !owner).map(({ type }) => ({ type })),

  write: (job) => writeGeopackage(job, job.staging.name),
};

export async function writeGeopackage(job: WriteJob<GeopackagePlan>, name: string): Promise<void> {
  const { staging, plan, project } = job;
  const path = staging.pathFor(name);
  // SQLite would play the journal of the old file into the new one.
  for (const suffix of ['-wal', '-shm', '-journal']) staging.removeStale(name + suffix);

  warnOfUndefinedSystems(job);
  const loads = await change(path, job, (db) => {
    prepareFile(db);
    return plan.tables.map((planned): Load => {
      const table = withoutDanglingKeys(planned, job);
      const shapes = new ShapeEncoder(createTable(db, table, CHANGED));
      const named = `${FILE}.sqlite_master WHERE name = ${quoteText(table.name)}`;
      return { path, table, shapes, rootPage: firstValue(db, `SELECT rootpage FROM ${named}`)! };
    });
  });
  for (const [step, load] of loads.entries()) {
    const outgoing = job.outgoingTables.get(load.table.type.name);
    if (outgoing) await fill(load, outgoing, job, stepOf(job, step, 1.25 * loads.length));
  }
  await change(path, job, (db) => {
    for (const { table, shapes, lastKey } of loads) {
      if (lastKey && !table.owner) {
        db.exec(
          `INSERT INTO ${FILE}.sqlite_sequence VALUES (${quoteText(table.name)}, ${lastKey})`,
        );
      }
      indexTable(db, table, shapes.boxes);
      saveStyle(db, project, table, CHANGED, job.baseDir).forEach(job.report);
      job.progress(0.9);
    }
  });
}

/** Programs that change a table note the time in gpkg_contents. */
export async function isAsExported(path: string): Promise<boolean> {
  const file = await SqliteFile.open(path, basename(path));
  try {
    const tables = file.has('gpkg_contents') ? file.records(['last_change'], 'gpkg_contents') : [];
    return tables.length > 0 && tables.every((table) => table.last_change === CHANGED);
  } finally {
    file.close();
  }
}

function warnOfUndefinedSystems(job: WriteJob<GeopackagePlan>): void {
  for (const { type } of job.plan.tables.filter(({ owner }) => !owner)) {
    for (const { name, geometry: { crs, wkt } = {}, path } of type.properties) {
      if (crs === undefined || wkt !== undefined || findCrs(crs)) continue;
      const message = `There is no definition of ${crs}, so other programs cannot place ${type.name}.${name}. Check the code.`;
      job.report({ code: 'unknown-crs', severity: 'warning', message, path });
    }
  }
}

async function fill(
  load: Load,
  outgoing: OutgoingRows,
  job: WriteJob,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { path, table, shapes } = load;
  if (table.shape) shapes.boxes.reserve(outgoing.count);
  const batches = outgoing.batches({ properties: propertiesOf(table), onProgress });
  if (!(await hasAscendingKeys(table, outgoing, () => onProgress(0)))) {
    return change(path, job, async (db) => {
      const insert = rowInserter(db, table, shapes);
      for await (const batch of batches) insert(batch);
    });
  }
  const pages = new TablePages(path, load.rootPage);
  try {
    const records = new RecordWriter(table, shapes, pages);
    for await (const batch of batches) {
      const keyAt = keysOf(table, batch, load.lastKey ?? 0);
      records.add(batch, keyAt);
      load.lastKey = Number(keyAt(batch.length - 1));
    }
    pages.finish();
  } finally {
    pages.close();
  }
}

async function hasAscendingKeys(
  table: GpkgTable,
  outgoing: OutgoingRows,
  onProgress: () => void,
): Promise<boolean> {
  if (!table.key.property) return true;
  let last = 0;
  for await (const batch of outgoing.batches({
    properties: [table.key.property.name],
    onProgress,
  })) {
    const keyAt = keysOf(table, batch, 0);
    for (let index = 0; index < batch.length; index++) {
      const key = Number(keyAt(index));
      if (key <= last || !Number.isSafeInteger(key)) return false;
      last = key;
    }
  }
  return true;
}

/** A foreign key from a filled table to one without a source would leave the file invalid. */
function withoutDanglingKeys(table: GpkgTable, { outgoingTables, report }: WriteJob): GpkgTable {
  if (!outgoingTables.has(table.type.name)) return table;
  const columns = table.columns.map((column) => {
    const { property, refersTo } = column;
    if (!refersTo) return column;
    const { featureType, property: key } = property.references!;
    const kind = outgoingTables.get(featureType)?.reader.steps.get(key)?.kind;
    if (kind === 'field' || kind === 'computed') return column;
    const message = `${property.name} gets no foreign key, as ${featureType} has no source for ${key}.`;
    const path = pathOfKey(property, 'references');
    report({ code: 'not-enforced', severity: 'warning', message, path });
    return { ...column, refersTo: undefined };
  });
  return { ...table, columns };
}

/** The file is staged, so it needs no journal: a failure discards all of it. */
async function change<Result>(
  path: string,
  { staging }: WriteJob,
  work: (db: Connection) => Result | Promise<Result>,
): Promise<Result> {
  const db = attach(sqliteUri(path));
  try {
    db.exec(`PRAGMA ${FILE}.journal_mode = OFF; PRAGMA ${FILE}.synchronous = OFF`);
    db.exec('PRAGMA foreign_keys = OFF; BEGIN');
    const result = await work(db);
    db.exec('COMMIT');
    return result;
  } catch (error) {
    const code = errorCodeOf(error);
    if (!code?.startsWith('SQLITE_')) throw error;
    const advice = /FULL|IOERR/.test(code) ? ' Free some space, or use another disk.' : '';
    throw new InputError(`Cannot write ${staging.name}: ${messageOf(error)}.${advice}`, {
      cause: error,
    });
  } finally {
    detach(db);
  }
}
