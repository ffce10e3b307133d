import { basename } from 'node:path';
import type { DataStore } from '../../../../src-core/data/store';
import { InputError } from '../../../../src-core/util/input-error';
import type { Source } from '../../../../src-core/model/project';
import { describeTable, teller } from './describe';
import { relationsIn } from './keys';
import { SqliteFile } from '../../../pipeline/sqlite';
import { TableStore } from './table-store';

const WITH_ROWS = ['features', 'attributes', 'aspatial'];
/** Where QGIS keeps its own things. */
const NOT_DATA = ['layer_styles', 'qgis_projects'];

export async function openGeoPackage(path: string, source: Source): Promise<DataStore> {
  const db = await SqliteFile.open(path, basename(path));
  try {
    const { names, skipped } = layersOf(db);
    if (names.length === 0) {
      const others = skipped.length > 0 ? `, only ${skipped.join(', ')}` : '';
      throw new InputError(`${db.name} holds no features or tables${others}.`);
    }
    return new TableStore(db, names, (name) => {
      const table = describeTable(db, name, source);
      if (name === names[0] && skipped.length > 0) {
        const tell = teller(db, table.schema);
        tell(`the file also lists ${skipped.join(', ')}. Those hold no features and are not read.`);
      }
      return table;
    });
  } catch (error) {
    db.close();
    throw error;
  }
}

export function layersOf(db: SqliteFile): { names: string[]; skipped: string[] } {
  if (!db.has('gpkg_contents')) {
    throw new InputError(
      `${db.name} is an SQLite file, but no GeoPackage. Save it as one in QGIS.`,
    );
  }
  const names = new Set<string>();
  const skipped: string[] = [];
  for (const row of db.records(['table_name', 'data_type'], 'gpkg_contents ORDER BY rowid')) {
    const name = db.tableNamed(row.table_name ?? '');
    if (name && WITH_ROWS.includes(row.data_type?.toLowerCase() ?? '')) names.add(name);
    else skipped.push(`"${row.table_name}" (${name ? row.data_type : 'missing'})`);
  }
  for (const relation of relationsIn(db)) {
    for (const listed of [relation.related_table_name, relation.mapping_table_name]) {
      const name = db.tableNamed(listed ?? '');
      if (name) names.add(name);
    }
  }
  for (const name of NOT_DATA) names.delete(name);
  return { names: [...names], skipped };
}
