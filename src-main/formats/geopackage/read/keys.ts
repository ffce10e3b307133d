// Indexes, foreign keys, and the relations of the Related Tables extension.
import type { LayerSchema } from '../../../../src-core/data/store';
import type { Property } from '../../../../src-core/model/project';
import type { Tell } from './rules';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';

/** A pragma about a table or index of the file, as something to select from. */
export function pragma(name: string, subject: string): string {
  return `pragma_${name}(${quoteText(subject)}, '${FILE}')`;
}

export function relationsIn(db: SqliteFile): Partial<Record<string, string>>[] {
  if (!db.has('gpkgext_relations')) return [];
  return db.records(
    [
      'base_table_name',
      'base_primary_column',
      'related_table_name',
      'related_primary_column',
      'mapping_table_name',
    ],
    'gpkgext_relations',
  );
}

export function applyIndexes(db: SqliteFile, table: string, schema: LayerSchema, tell: Tell): void {
  const indexes = db.records(
    ['name', 'unique', 'origin', 'partial'],
    `${pragma('index_list', table)} WHERE origin <> 'pk' ORDER BY seq DESC`,
  );
  for (const { name = '', unique, origin, partial } of indexes) {
    const columns = db.records(['name'], `${pragma('index_info', name)} ORDER BY seqno`);
    const properties = columns.flatMap((column) => named(schema, column.name) ?? []);
    if (partial === '1' || properties.length < columns.length) {
      tell(`the index "${name}" has a condition or a formula, and is left out.`);
    } else if (properties.length === 1) {
      properties[0]![unique === '1' ? 'unique' : 'indexed'] = true;
    } else {
      (schema.indexes ??= []).push({
        ...(origin === 'c' && { name }),
        properties: properties.map((property) => property.name),
        ...(unique === '1' && { unique: true }),
      });
    }
  }
}

export function applyRelations(
  db: SqliteFile,
  table: string,
  schema: LayerSchema,
  tell: Tell,
): void {
  /** SQL ignores letter case in names, and a design does not. */
  function relate(from: string | undefined, target = '', column?: string): void {
    const property = named(schema, from);
    const wanted = column === undefined ? 'pk = 1' : `name = ${quoteText(column)} COLLATE NOCASE`;
    const [key] = db.records(['name'], `${pragma('table_info', target)} WHERE ${wanted}`);
    const featureType = db.tableNamed(target);
    if (property && featureType && key?.name)
      property.references = { featureType, property: key.name };
    else
      tell(
        `"${from}" points to "${target}", which lacks the table or its key. The relation is left out.`,
      );
  }

  const keys = db.records(['id', 'table', 'from', 'to'], pragma('foreign_key_list', table));
  for (const id of new Set(keys.map((key) => key.id))) {
    const [key, ...more] = keys.filter((one) => one.id === id);
    if (more.length === 0) relate(key!.from, key!.table, key!.to);
    else tell(`the relation to "${key!.table}" uses several columns, and is left out.`);
  }
  for (const relation of relationsIn(db)) {
    if (relation.mapping_table_name?.toLowerCase() !== table.toLowerCase()) continue;
    relate('base_id', relation.base_table_name, relation.base_primary_column);
    relate('related_id', relation.related_table_name, relation.related_primary_column);
  }
}

function named({ properties }: LayerSchema, name: string | undefined): Property | undefined {
  return properties.find((property) => property.name.toLowerCase() === name?.toLowerCase());
}
