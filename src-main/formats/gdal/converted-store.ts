// Reads what `convert` left in a folder, under the names and rules of the original.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { storedType } from '../../../src-core/data/profile';
import type { DataStore, LayerSchema } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { plainFileError } from '../../system/file-errors';
import { warning } from '../../pipeline/row-warnings';
import { describeTable, teller } from '../geopackage/read/describe';
import type { StoredTable } from '../geopackage/read/read';
import { setDefault, type Tell } from '../geopackage/read/rules';
import { SqliteFile } from '../../pipeline/sqlite';
import { TableStore } from '../geopackage/read/table-store';
import {
  DATA_FILE,
  MANIFEST_FILE,
  unreadable,
  type Conversion,
  type ConvertedLayer,
  type Manifest,
} from './convert';
import { typeByValues } from './text-types';

/** Changes when one of the files does. */
export function stampOf(files: Iterable<string>): unknown[] {
  return [...files].map((file) => {
    try {
      const { size, mtimeMs, ctimeMs } = statSync(file);
      return [file, size, mtimeMs, ctimeMs];
    } catch (error) {
      throw plainFileError(error, 'read', file);
    }
  });
}

/** `amend` adds what only the format knows to a layer's schema. */
export async function openConverted(
  folder: string,
  dataset: Pick<Conversion, 'name' | 'label'>,
  source: Source,
  amend?: (table: StoredTable, db: SqliteFile, layer: ConvertedLayer) => void,
): Promise<DataStore> {
  const manifest = JSON.parse(await readFile(join(folder, MANIFEST_FILE), 'utf8')) as Manifest;
  const db = await SqliteFile.open(join(folder, DATA_FILE), dataset.name);
  const names = manifest.layers.map(({ name }) => name);
  return new TableStore(db, names, (name) => {
    const layer = manifest.layers[names.indexOf(name)]!;
    if (layer.failed)
      throw unreadable({ ...dataset, name: `${name} in ${dataset.name}` }, layer.messages);
    const table = describeTable(db, layer.table, source, name);
    const tell = teller(db, table.schema);
    for (const message of layer.messages) {
      table.schema.diagnostics.push(
        warning('gdal-warning', `${dataset.name}, ${name}: ${message}.`),
      );
    }
    restoreFields(table.schema, layer, tell);
    table.schema.diagnostics.push(...(layer.diagnostics ?? []));
    typeByValues(db, table, layer.untyped ?? [], source, folder);
    amend?.(table, db, layer);
    return table;
  });
}

function restoreFields(schema: LayerSchema, layer: ConvertedLayer, tell: Tell): void {
  const title = layer.metadata?.['']?.ALIAS_NAME;
  if (title && title !== layer.name) schema.title = title;
  if (!layer.fidColumnName) {
    schema.properties = schema.properties.filter(({ generated }) => !generated);
    delete schema.primaryKey;
  }
  const isShape = ({ type }: LayerSchema['properties'][number]): number =>
    Number(type === 'geometry');
  schema.properties.sort((a, b) => isShape(a) - isShape(b));

  for (const property of schema.properties) {
    const field = layer.fields.find(({ name }) => name === property.name);
    const shape = layer.geometryFields.find(({ name }) => name === property.name);
    if ((field ?? shape)?.nullable === false) property.required = true;
    if (field?.defaultValue === undefined) continue;
    if (field.defaultValue.startsWith('FILEGEODATABASE_')) {
      tell(
        `ArcGIS computes "${property.name}". Its values are read, but not its formula.`,
        `the formula of ${property.name}`,
      );
      continue;
    }
    const sql = field.type.startsWith('Date')
      ? field.defaultValue.replaceAll('/', '-')
      : field.defaultValue;
    setDefault(property, storedType(property, schema), sql, tell);
  }
}
