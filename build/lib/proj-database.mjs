import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'libsql';
import { inRoot } from './run.mjs';

const folder = inRoot('node_modules/gdal3.js/dist/package');

function projDatabase() {
  const loader = readFileSync(join(folder, 'gdal3.js'), 'utf8');
  const [, start, end] = /proj\.db",start:(\d+),end:(\d+)/.exec(loader);
  return readFileSync(join(folder, 'gdal3WebAssembly.data')).subarray(Number(start), Number(end));
}

/** The rows of each query on the PROJ database inside gdal3.js. */
export function queryProj(...queries) {
  const scratch = mkdtempSync(join(tmpdir(), 'ftstudio-proj-'));
  try {
    writeFileSync(join(scratch, 'proj.db'), projDatabase());
    const database = new Database(join(scratch, 'proj.db'));
    const rows = queries.map((sql) => database.prepare(sql).all());
    database.close();
    return rows;
  } finally {
    try {
      rmSync(scratch, { recursive: true });
    } catch {
      // Windows keeps the database locked until this process ends.
    }
  }
}

/** Gives a function that writes a code's definition in one of GDAL's WKT formats, or ''. */
export async function startWktWriter() {
  const create = createRequire(import.meta.url)('gdal3.js/build/package/gdal3WebAssembly.js');
  const settings = { PROJ_DATA: '/usr/share/proj', OSR_USE_NON_DEPRECATED: 'NO' };
  const gdal = await create({
    wasmBinary: readFileSync(join(folder, 'gdal3WebAssembly.wasm')),
    locateFile: (name) => join(folder, name),
    printErr() {},
    preRun: [({ ENV }) => Object.assign(ENV, settings)],
  });
  const call = (name, ...values) =>
    gdal.ccall(
      name,
      'number',
      values.map((value) => typeof value),
      values,
    );
  const [system, result] = [call('OSRNewSpatialReference', 0), call('malloc', 4)];
  return (code, format) => {
    call('CPLSetConfigOption', 'OSR_WKT_FORMAT', format);
    const failed =
      call('OSRSetFromUserInput', system, code) || call('OSRExportToWkt', system, result);
    return failed ? '' : gdal.UTF8ToString(gdal.getValue(result, 'i32'));
  };
}
