// Has GDAL copy a dataset into a GeoPackage, together with notes on what that cannot hold.
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { messageOf, type Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { freeName } from '../../../src-core/util/text';
import { withoutExtension } from '../../pipeline/files/folder';
import { FILE, withAttached, type Connection } from '../../pipeline/sqlite';
import { quoteText } from '../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../src-core/util/quote';
import { startGdal, type DatasetInfo, type Gdal, type LayerInfo } from './gdal';

export interface Conversion {
  /** The dataset as messages name it. */
  name: string;
  /** The format for people. */
  label: string;
  driver: string;
  /** The files on disk by the relative path that GDAL sees. */
  files: Map<string, string>;
  /** The file or folder among those that GDAL opens. */
  main: string;
  openOptions?: string[];
  settings?: Record<string, string>;
  /** Defaults to every layer. */
  takesLayer?(name: string): boolean;
  /** A table that is no layer, and is copied under its own name where it exists. */
  systemTable?: string;
  /** Also copies the style of each feature, to the table that `stylesTableOf` names. */
  withStyles?: boolean;
  /** Adds to the copy what GDAL has left out. */
  complete?(db: Connection, layers: ConvertedLayer[]): void;
}

export interface ConvertedLayer extends LayerInfo {
  table: string;
  messages: string[];
  failed: boolean;
  diagnostics?: Diagnostic[];
  /** The text columns whose type is to be guessed. */
  untyped?: string[];
  /** The CRS that the source names, by geometry column. It goes before GDAL's. */
  systems?: Record<string, string>;
}

export interface Manifest extends DatasetInfo {
  layers: ConvertedLayer[];
}

export const DATA_FILE = 'data.gpkg';
export const MANIFEST_FILE = 'manifest.json';

/** About the GeoPackage in between, not about the user's data. */
const CHATTER =
  /non-standard gpkg_geom|natively support|not normally allowed|GeoPackage spec|Extension gpkg_/;
const SPARES_ROWS = /PROJ|domain|schema|\.xsd/i;
const PLAIN_TABLE = ['-f', 'GPKG', '-nlt', 'NONE', '-forceNullable', '-unsetFid'];
const MOST_MESSAGES = 10;

export async function convert(conversion: Conversion, folder: string): Promise<void> {
  const gdal = await startGdal({ OGR_SQLITE_SYNCHRONOUS: 'OFF', ...conversion.settings });
  for (const [path, file] of conversion.files) gdal.show(file, `/data/${path}`);
  let manifest: Manifest;
  try {
    manifest = copyLayers(gdal, conversion, folder);
  } catch (error) {
    // A damaged file can make GDAL abort or run out of memory.
    throw error instanceof InputError
      ? error
      : unreadable(conversion, [...messagesIn(gdal.takeMessages()), messageOf(error)]);
  }
  withAttached(join(folder, DATA_FILE), (db) => {
    for (const layer of manifest.layers) if (!layer.failed) joinGeometries(db, layer);
    db.exec('BEGIN');
    conversion.complete?.(db, manifest.layers);
    db.exec('COMMIT');
  });
  await writeFile(join(folder, MANIFEST_FILE), JSON.stringify(manifest));
}

export function unreadable(
  { name, label }: Pick<Conversion, 'name' | 'label'>,
  causes: string[],
): InputError {
  const [given = ''] = causes;
  const cause = /^$|not recognized/.test(given) ? 'it is damaged, or something else' : given;
  const advice = cause.includes('invalid token')
    ? 'Correct that place, or choose the encoding that the file is really in.'
    : 'Check the file, or get a new copy.';
  return new InputError(`Cannot read ${name} as ${label}: ${cause}. ${advice}`);
}

function copyLayers(gdal: Gdal, conversion: Conversion, folder: string): Manifest {
  const output = `${gdal.mount(folder)}/${DATA_FILE}`;
  const dataset = gdal.open(
    `/data/${conversion.main}`,
    conversion.driver,
    conversion.openOptions ?? [],
  );
  if (!dataset) throw unreadable(conversion, messagesIn(gdal.takeMessages()));
  try {
    const info = gdal.describe(dataset);
    const { systemTable } = conversion;
    const isStarted =
      systemTable !== undefined && gdal.translate(dataset, output, [...PLAIN_TABLE, systemTable]);
    if (isStarted) withAttached(join(folder, DATA_FILE), allowEqualAliases);
    if (systemTable) gdal.takeMessages();
    let exists = false;
    const taken = info.layers.filter(({ name }) => conversion.takesLayer?.(name) ?? true);
    const layers = taken.map((layer, index): ConvertedLayer => {
      const table = `layer_${index}`;
      const runs = [
        ...flagsFor(layer, table),
        ...(conversion.withStyles ? [styleFlags(layer, table)] : []),
      ];
      const failed = !runs.every((flags) => {
        const isDone = gdal.translate(
          dataset,
          output,
          exists || isStarted ? ['-update', ...flags] : flags,
        );
        exists ||= isDone;
        return isDone;
      });
      // After an error GDAL often goes on with fewer rows, and calls that a success.
      const lines = gdal.takeMessages();
      const errors = lines.filter((line) => line.startsWith('ERROR') && !SPARES_ROWS.test(line));
      const messages = messagesIn([...errors, ...lines]);
      return { ...layer, table, failed: failed || errors.length > 0, messages };
    });
    if (!exists) {
      throw unreadable(
        conversion,
        layers[0]?.messages ?? [...messagesIn(gdal.takeMessages()), 'it holds no features'],
      );
    }
    return { ...info, layers };
  } finally {
    gdal.close(dataset);
  }
}

/** With the table that GDAL makes itself, two fields of one alias fail the whole layer. */
function allowEqualAliases(db: Connection): void {
  db.exec(`CREATE TABLE IF NOT EXISTS ${FILE}.gpkg_data_columns (table_name TEXT, column_name TEXT,
    name TEXT, title TEXT, description TEXT, mime_type TEXT, constraint_name TEXT)`);
}

/** A table holds one geometry, so each further one goes to a table of its own. */
function flagsFor(
  { name, fields, geometryFields, fidColumnName }: LayerInfo,
  table: string,
): string[][] {
  const taken = new Set(fields.map((field) => field.name.toLowerCase()));
  const free = (wanted: string): string => freeName(wanted, (one) => taken.has(one.toLowerCase()));
  const common = [
    ...['-f', 'GPKG', '-gt', 'unlimited', '-lco', 'SPATIAL_INDEX=NO'],
    // Rows must arrive as they are, also where they break their own schema.
    ...['-forceNullable', '-unsetDefault', '-lco', `FID=${free(fidColumnName || 'row number')}`],
    fidColumnName ? '-preserve_fid' : '-unsetFid',
  ];
  return (geometryFields.length > 0 ? geometryFields : [undefined]).map((geometry, index) => {
    const own = ['-lco', `GEOMETRY_NAME=${free(geometry?.name || 'geom')}`];
    own.push('-nln', index === 0 ? table : `${table}_${index}`);
    if (geometryFields.length > 1) {
      const selected = [geometry!, ...(index === 0 ? fields : [])];
      own.push('-select', selected.map((one) => one.name).join());
    }
    return [...common, ...own, name];
  });
}

function styleFlags({ name }: LayerInfo, table: string): string[] {
  const sql = `SELECT OGR_STYLE FROM "${name.replace(/["\\]/g, '\\$&')}"`;
  return [
    '-f',
    'GPKG',
    '-gt',
    'unlimited',
    '-unsetFid',
    '-nlt',
    'NONE',
    '-nln',
    stylesTableOf(table),
    '-sql',
    sql,
  ];
}

export function stylesTableOf(table: string): string {
  return `${table}_styles`;
}

export function countOf(db: Connection, { table }: ConvertedLayer): number {
  return (db.prepare(`SELECT count(*) FROM ${table}`).raw().get([]) as [number])[0];
}

/** Returns the name that the column got. */
export function addTextColumn(db: Connection, { table }: ConvertedLayer, wanted: string): string {
  const holder = db.prepare(`SELECT 1 FROM pragma_table_info(?) WHERE name = ? COLLATE NOCASE`);
  const name = freeName(wanted, (one) => holder.all([table, one]).length > 0);
  db.exec(`ALTER TABLE ${table} ADD ${quoteName(name)} TEXT`);
  return name;
}

function joinGeometries(db: Connection, { table, geometryFields }: ConvertedLayer): void {
  geometryFields.slice(1).forEach(({ name }, index) => {
    const [extra, column] = [`${table}_${index + 1}`, quoteName(name)];
    db.exec(`
      ALTER TABLE ${table} ADD ${column} BLOB;
      UPDATE ${table} SET ${column} = (SELECT ${column} FROM ${extra} WHERE rowid = ${table}.rowid);
      CREATE TABLE ${FILE}.unkeyed AS SELECT * FROM gpkg_geometry_columns;
      UPDATE unkeyed SET table_name = ${quoteText(table)} WHERE table_name = ${quoteText(extra)};
      DROP TABLE gpkg_geometry_columns;
      ALTER TABLE unkeyed RENAME TO gpkg_geometry_columns`);
  });
}

export function messagesIn(output: string[]): string[] {
  const lines = output.filter(
    (line) => /^(?:ERROR|Warning) \d+:/.test(line) && !CHATTER.test(line),
  );
  const texts = lines.map((line) => line.replace(/^\w+ \d+: |\/data\/|[.\s]+$/g, ''));
  return [...new Set(texts)].slice(0, MOST_MESSAGES);
}

export function singleFile(path: string, driver: string, extension: string): Conversion {
  const main = `${withoutExtension(basename(path))}.${extension}`;
  return { name: basename(path), label: driver, driver, files: new Map([[main, path]]), main };
}
