// The design that a publish leaves in the file, for the ids and for what SQL cannot say.
import { createHash } from 'node:crypto';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgIndex } from '../../../../src-core/formats/geopackage/plan';
import type { FeatureType } from '../../../../src-core/model/project';
import { FILE, type Connection, type SqliteFile } from '../../../pipeline/sqlite';
import { ensureTable } from '../write/catalog';
import { standalone, type Layer } from './plan';

/** GDAL and QGIS list no table whose name starts like this. */
export const RECORDS = 'gpkgext_featuretype_studio';

interface PartOutline {
  name: string;
  key: string;
  columns: (Pick<GpkgColumn, 'name' | 'sqlType' | 'refersTo'> & { property: string })[];
  indexes: GpkgIndex[];
}

interface Outline {
  type: FeatureType;
  parts: PartOutline[];
}

export interface DesignRecord extends Outline {
  /** As `outlineOf` gave it. */
  text: string;
  /** No other program has changed the tables since. */
  isCurrent: boolean;
}

/** The same text for as long as publishing has nothing to change. */
export function outlineOf({ type, parts }: Layer): string {
  const { declared, path, geometry, source, extends: supertype, properties, ...rest } = type;
  const outline: Outline = {
    type: {
      ...rest,
      rules: type.rules?.map((rule) => rule.declared),
      defaultGeometry: geometry?.name,
      properties: properties.map(standalone),
    },
    parts: parts.map(({ name, key, columns, indexes }) => ({
      name,
      key: key.name,
      columns: columns.map(({ name, sqlType, refersTo, property }) => {
        return { name, sqlType, refersTo, property: property.name };
      }),
      indexes,
    })),
  };
  return JSON.stringify(outline);
}

export function recordLayer(db: Connection, file: SqliteFile, layer: Layer): void {
  ensureTable(db, `${RECORDS} (table_name TEXT PRIMARY KEY, design TEXT, structure TEXT)`);
  const row = [layer.name, outlineOf(layer), structureOf(file, layer.parts)];
  // Writing what is there already would still change the file.
  const table = `${FILE}.${RECORDS}`;
  db.prepare(`REPLACE INTO ${table} SELECT ?, ?, ? EXCEPT SELECT * FROM ${table}`).run(row);
}

export function recordsIn(file: SqliteFile): Map<string, DesignRecord> {
  const rows = file.has(RECORDS)
    ? file.records(['table_name', 'design', 'structure'], RECORDS)
    : [];
  const records = new Map<string, DesignRecord>();
  for (const { table_name = '', design = '', structure = '' } of rows) {
    try {
      const { type, parts } = JSON.parse(design) as Outline;
      if (!type.properties || parts[0]?.name !== table_name) continue;
      const isCurrent = structure === structureOf(file, parts);
      records.set(table_name, { type, parts, text: design, isCurrent });
    } catch {
      // A damaged record is as none: the table then speaks for itself.
    }
  }
  return records;
}

function structureOf(file: SqliteFile, parts: { name: string; indexes: GpkgIndex[] }[]): string {
  const names = parts.flatMap(({ name, indexes }) => [name, ...indexes.map((one) => one.name)]);
  const list = `(${names.map(quoteText).join()}) ORDER BY 1`;
  const shapes = `gpkg_geometry_columns WHERE table_name IN ${list}`;
  const facts = [
    file.records(['sql'], `${FILE}.sqlite_master WHERE name IN ${list}`),
    file.records(['table_name', 'geometry_type_name', 'srs_id', 'z', 'm'], shapes),
  ];
  return createHash('sha256').update(JSON.stringify(facts)).digest('hex');
}
