// Indexes, foreign keys, and the relations of the Related Tables extension.
import type { LayerSchema } from '../../../../src-core/data/store';
import type {
  Property,
  ReferentialAction,
  ReferentialActions,
} from '../../../../src-core/model/project';
import { leaveOut, type Tell } from './rules';
import { isSameName } from './table-sql';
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
    const columns = db.records(
      ['name', 'coll'],
      `${pragma('index_xinfo', name)} WHERE key ORDER BY seqno`,
    );
    const collation = columns.find(({ coll }) => coll?.toUpperCase() !== 'BINARY')?.coll;
    if (collation && origin === 'c')
      leaveOut(tell, `the collation ${collation} of the index ${name}`);
    const properties = columns.flatMap((column) => named(schema, column.name) ?? []);
    if (partial === '1' || properties.length < columns.length) {
      tell(
        `the index "${name}" has a condition or a formula, and is left out.`,
        `the index ${name}`,
      );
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
  function relate(
    pairs: { from?: string; to?: string }[],
    target = '',
    actions?: ReferentialActions,
  ): void {
    const columns = db.records(['name', 'pk'], pragma('table_info', target));
    const own = pairs.flatMap(({ from }) => named(schema, from) ?? []);
    const references = pairs.flatMap(
      ({ to }, at) =>
        columns.find(({ name, pk }) =>
          to === undefined ? Number(pk) === at + 1 : isSameName(name, to),
        )?.name ?? [],
    );
    const featureType = db.tableNamed(target);
    if (!featureType || own.length < pairs.length || references.length < pairs.length) {
      const from = pairs.map((pair) => pair.from).join(', ');
      tell(
        `"${from}" points to "${target}", which lacks the table or its key. The relation is left out.`,
      );
    } else if (pairs.length === 1) {
      own[0]!.references = {
        ...own[0]!.references,
        featureType,
        property: references[0]!,
        ...actions,
      };
    } else {
      const properties = own.map(({ name }) => name);
      (schema.foreignKeys ??= []).push({ properties, featureType, references, ...actions });
    }
  }

  const keys = db.records(
    ['id', 'table', 'from', 'to', 'on_delete', 'on_update'],
    `${pragma('foreign_key_list', table)} ORDER BY id DESC, seq`,
  );
  for (const id of new Set(keys.map((key) => key.id))) {
    const pairs = keys.filter((one) => one.id === id);
    const [onDelete, onUpdate] = [pairs[0]!.on_delete, pairs[0]!.on_update].map(actionOf);
    relate(pairs, pairs[0]!.table, {
      ...(onDelete && { onDelete }),
      ...(onUpdate && { onUpdate }),
    });
  }
  for (const relation of relationsIn(db)) {
    if (!isSameName(relation.mapping_table_name, table)) continue;
    for (const role of ['base', 'related']) {
      const pair = { from: `${role}_id`, to: relation[`${role}_primary_column`] };
      relate([pair], relation[`${role}_table_name`]);
    }
  }
}

function actionOf(sql = 'NO ACTION'): ReferentialAction | undefined {
  return sql === 'NO ACTION'
    ? undefined
    : (sql.toLowerCase().replace(' ', '-') as ReferentialAction);
}

function named({ properties }: LayerSchema, name: string | undefined): Property | undefined {
  return properties.find((property) => isSameName(property.name, name));
}
