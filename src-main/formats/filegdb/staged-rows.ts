// The rows go to a GeoPackage first, shaped so that GDAL's copy of it is the geodatabase.
import { LONGEST_ALIAS, OPEN_LENGTH } from '../../../src-core/formats/filegdb/fields';
import type {
  FileGdbPlan,
  GdbField,
  GdbShape,
  GdbTable,
  GdbType,
} from '../../../src-core/formats/filegdb/plan';
import { OWNER_FIELD } from '../../../src-core/formats/filegdb/target';
import type { GpkgColumn, GpkgTable } from '../../../src-core/formats/geopackage/plan';
import { quoteName } from '../../../src-core/util/quote';
import { Staging } from '../../pipeline/export/staging';
import type { WriteJob } from '../../pipeline/export/writer';
import { FILE, withAttached, type Connection } from '../../pipeline/sqlite';
import { ensureSchemaTables } from '../geopackage/write/tables';
import { geopackageWriter } from '../geopackage/write/writer';

const COLUMN_TYPES: Record<GdbType, [string, GpkgColumn['storage']]> = {
  SmallInteger: ['SMALLINT', 'integer'],
  Integer: ['MEDIUMINT', 'integer'],
  Single: ['FLOAT', 'real'],
  Double: ['DOUBLE', 'real'],
  String: ['TEXT', 'text'],
  Date: ['DATETIME', 'text'],
  GUID: ['TEXT', 'text'],
  Blob: ['BLOB', 'blob'],
};

/** The name in the GeoPackage of a table, or of the one for a shape that it cannot hold. */
export function stagedName({ tables }: FileGdbPlan, table: GdbTable, side?: GdbShape): string {
  const name = `t${tables.indexOf(table)}`;
  return side ? `${name}s${table.type.properties.indexOf(side.property)}` : name;
}

export async function stageRows(job: WriteJob<FileGdbPlan>, path: string): Promise<void> {
  const { plan } = job;
  const tables = plan.tables.flatMap((table) => stagedTables(plan, table));
  const staging = await Staging.open(path, () => undefined);
  try {
    await geopackageWriter.write({ ...job, staging, plan: { ...plan, tables } });
    await staging.commit();
  } finally {
    await staging.discard();
  }
  withAttached(path, (db) => {
    db.exec('BEGIN');
    // Those of the spatial index call functions that only GDAL has.
    const triggers = db.prepare(`SELECT name FROM ${FILE}.sqlite_master WHERE type = 'trigger'`);
    for (const [name] of triggers.raw().all([]) as [string][])
      db.exec(`DROP TRIGGER ${quoteName(name)}`);
    describeFields(db, plan);
    for (const table of plan.tables) {
      for (const side of new Set(
        table.sideClasses.map(({ shape }) => stagedName(plan, table, shape)),
      )) {
        db.exec(`ALTER TABLE ${side} ADD ${OWNER_FIELD} MEDIUMINT;
          UPDATE ${side} SET ${OWNER_FIELD} = ${quoteName(table.key.name)}`);
      }
      for (const { name, type, property } of table.fields) {
        const column = quoteName(name);
        const spelled =
          type === 'GUID'
            ? `'{' || upper(${column}) || '}'`
            : type === 'Date' &&
              property.type === 'date' &&
              `substr(${column}, 1, 10) || 'T00:00:00.000'`;
        if (spelled) db.exec(`UPDATE ${stagedName(plan, table)} SET ${column} = ${spelled}`);
      }
    }
    db.exec('COMMIT');
  });
}

function stagedTables(plan: FileGdbPlan, table: GdbTable): GpkgTable[] {
  const { key, fields, shape, sideClasses } = table;
  const { style, ...type } = table.type;
  const staged = (columns: GpkgColumn[], own?: GdbShape, owner?: GpkgTable): GpkgTable => {
    const spec = own?.property.geometry ?? { type: 'Geometry' };
    const column = own && {
      ...own,
      storage: 'shape' as const,
      sqlType: spec.type.toUpperCase(),
      rules: {},
      spec,
    };
    return {
      name: stagedName(plan, table, owner && own),
      type,
      key,
      columns: column ? [...columns, column] : columns,
      shape: column,
      indexes: [],
      foreignKeys: [],
      owner,
    };
  };
  const id = key.property && columnOf({ name: key.name, property: key.property, type: 'Integer' });
  const main = staged([...(id ? [id] : []), ...fields.map(columnOf)], shape);
  const sides = new Map(sideClasses.map((side) => [side.shape.property, side.shape]));
  return [main, ...[...sides.values()].map((side) => staged([], side, main))];
}

function columnOf({ name, property, type, length, default: initial }: GdbField): GpkgColumn {
  const [base, storage] = COLUMN_TYPES[type];
  const sqlType = type === 'String' ? `${base}(${length ?? OPEN_LENGTH})` : base;
  return { name, property, storage, sqlType, rules: { default: initial } };
}

/** Aliases may repeat here. A domain only has to exist: `itemStatements` gives it its content. */
function describeFields(db: Connection, plan: FileGdbPlan): void {
  ensureSchemaTables(db);
  db.exec(`DROP TABLE gpkg_data_columns; CREATE TABLE ${FILE}.gpkg_data_columns
    (table_name, column_name, name, constraint_name, title, description, mime_type)`);
  const addField = db.prepare(
    'INSERT INTO gpkg_data_columns VALUES (?, ?, ?, ?, NULL, NULL, NULL)',
  );
  const addDomain = db.prepare(`INSERT OR IGNORE INTO gpkg_data_column_constraints
    (constraint_name, constraint_type, value, description) VALUES (?, 'enum', '0', '0')`);
  for (const table of plan.tables) {
    for (const { name, property, domain } of table.fields) {
      const alias =
        property.title && property.title.length <= LONGEST_ALIAS ? property.title : null;
      addField.run([stagedName(plan, table), name, alias, domain?.name ?? null]);
      if (domain) addDomain.run([domain.name]);
    }
  }
}
