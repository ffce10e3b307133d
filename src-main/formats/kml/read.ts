// Copies the placemarks of a KML or KMZ into the same kind of GeoPackage that GDAL's formats give.
import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { firstPointOf, shapeName } from '../../../src-core/geometry/column';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { widerGeometryType } from '../../../src-core/data/profile/geometry';
import type { DataStore } from '../../../src-core/data/store';
import { WkbWriter } from '../../../src-core/geometry/wkb-writer';
import { readXml, type XmlNode } from '../../../src-core/xml/read';
import { InputError } from '../../../src-core/util/input-error';
import type { GeometryType, Source } from '../../../src-core/model/project';
import { formatCount, freeName } from '../../../src-core/util/text';
import { scratchFolder } from '../../system/scratch';
import { decodeTextFile, readTextBytes } from '../../system/text-file';
import { extensionOf, withoutExtension } from '../../pipeline/files/folder';
import { FILE, withAttached, type Connection } from '../../pipeline/sqlite';
import { quoteName } from '../../../src-core/util/quote';
import { DATA_FILE, MANIFEST_FILE, type ConvertedLayer } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';
import { layersOfKml, type KmlLayer } from './placemarks';
import { unzip } from '../gdal/unzip';
import { asUtf8 } from '../../pipeline/encoding/xml-text';

const SQL_TYPES = new Map([
  ['string', 'TEXT'],
  ['short', 'SMALLINT'],
  ['ushort', 'MEDIUMINT'],
  ['int', 'MEDIUMINT'],
  ['uint', 'INTEGER'],
  ['float', 'REAL'],
  ['double', 'REAL'],
  ['bool', 'BOOLEAN'],
]);
const MOST_MB = 64;
const MOST_FIELDS = 1990;
const CATALOGUE = `
  CREATE TABLE ${FILE}.gpkg_contents (table_name, identifier, description);
  CREATE TABLE ${FILE}.gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);
  CREATE TABLE ${FILE}.gpkg_data_columns (table_name, column_name, name, title, description, mime_type, constraint_name);
  CREATE TABLE ${FILE}.gpkg_spatial_ref_sys AS SELECT CAST(4326 AS INTEGER) srs_id,
    'EPSG' organization, 4326 organization_coordsys_id, '' definition`;

export async function openKml(path: string, source: Source): Promise<DataStore> {
  const name = basename(path);
  const folder = await scratchFolder([stampOf([path]), source.encoding], async (staged) => {
    const roots = await documentsOf(path, staged, source.encoding);
    const { layers, skipped } = layersOfKml(roots, withoutExtension(name));
    const rest = skipped.length > 0 ? [`these parts are not read: ${skipped.join(', ')}`] : [];
    if (layers.length === 0)
      throw new InputError(`${[`${name} holds no placemarks`, ...rest].join(', and ')}.`);

    let written: ConvertedLayer[] = [];
    withAttached(join(staged, DATA_FILE), (db) => {
      db.exec(`BEGIN; ${CATALOGUE}`);
      written = layers.map((layer, index) => writeLayer(db, layer, `layer_${index}`));
      db.exec('COMMIT');
    });
    written[0]!.messages.push(...rest);
    await writeFile(join(staged, MANIFEST_FILE), JSON.stringify({ layers: written }));
  });

  return openConverted(folder, { name, label: 'KML' }, source);
}

/** GDAL and QGIS give each layer of a KMZ a file of its own. */
async function documentsOf(path: string, folder: string, encoding?: string): Promise<XmlNode[]> {
  const name = basename(path);
  const isKmz = extensionOf(path) === 'kmz';
  const files = isKmz
    ? await unzip(path, folder, (names) => names.filter((one) => extensionOf(one) === 'kml'))
    : new Map([[name, path]]);
  const size = [...files.values()].reduce((sum, file) => sum + statSync(file).size, 0);
  if (size > MOST_MB * 2 ** 20) {
    throw new InputError(
      `${name} has more than ${MOST_MB} MB of KML. Save it as a GeoPackage in QGIS.`,
    );
  }
  const roots: XmlNode[] = [];
  for (const [entry, file] of files) {
    const place = isKmz ? `${entry} in ${name}` : name;
    const bytes = await readTextBytes(await asUtf8(file, folder, encoding));
    roots.push(readXml(decodeTextFile(bytes, place), place));
  }
  return roots;
}

function writeLayer(
  db: Connection,
  { name, description, fields, rows }: KmlLayer,
  table: string,
): ConvertedLayer {
  if (fields.size > MOST_FIELDS) {
    throw new InputError(`${name} has more than ${formatCount(MOST_FIELDS)} fields. Split it up.`);
  }
  const taken = new Set<string>();
  const [geometry = '', ...columns] = ['geom', ...fields.keys()].map((wanted) => {
    const free = freeName(wanted, (one) => taken.has(one.toLowerCase()));
    taken.add(free.toLowerCase());
    return free;
  });
  const untyped: string[] = [];
  db.prepare('INSERT INTO gpkg_contents VALUES (?, NULL, ?)').run([table, description]);
  const definitions = [...fields.values()].map(({ type, title }, index) => {
    db.prepare(
      'INSERT INTO gpkg_data_columns (table_name, column_name, title) VALUES (?, ?, ?)',
    ).run([table, columns[index], title ?? null]);
    const sqlType = SQL_TYPES.get(type?.replace(/^xsd:/, '') ?? '');
    if (!sqlType) untyped.push(columns[index]!);
    return `${quoteName(columns[index]!)} ${sqlType ?? 'TEXT'}`;
  });
  db.exec(`CREATE TABLE ${FILE}.${table} (${definitions.join()}, ${geometry} BLOB)`);

  const shapes = buildGeometryColumn(
    rows.map((row) => row.geometry),
    { z: true },
  );
  // Most KML has a height of 0 on every point, which says nothing.
  const writer = new WkbWriter({ z: shapes.z!.some((height) => height !== 0) });
  const insert = db.prepare(`INSERT INTO ${table} VALUES (${'?, '.repeat(fields.size)}?)`);
  const kinds = new Set<GeometryType>();
  rows.forEach(({ values }, row) => {
    const points = shapes.xy.subarray(
      2 * firstPointOf(shapes, row),
      2 * firstPointOf(shapes, row + 1),
    );
    // An empty blob is read, and reported, as a damaged shape.
    const wkb = shapes.nulls[row]
      ? null
      : Buffer.from(points.every(Number.isFinite) ? writer.write(shapes, row) : []);
    if (wkb?.length) kinds.add(shapeName(shapes.shapes[row]!));
    insert.run([...Array.from(fields.keys(), (key) => values.get(key) || null), wkb]);
  });
  const kind = kinds.size > 0 ? [...kinds].reduce(widerGeometryType) : 'Geometry';
  db.prepare('INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, 4326, 0, 0)').run([
    table,
    geometry,
    kind,
  ]);
  return { name, table, fields: [], geometryFields: [], messages: [], failed: false, untyped };
}
