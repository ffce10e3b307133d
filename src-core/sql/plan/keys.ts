import type { Pointer } from '../../model/pointer';
import { pathOfKey } from '../../model/resolve';
import { formatCount } from '../../util/text';
import type { Dialect } from '../syntax/dialect';
import { derivedName, reportName, wantedTableName, type Context } from './naming';
import type { SqlColumn, Key, SqlTable } from './plan';
import { isShape, keyBytesOf, storedType } from '../syntax/standard';

/** Also the ending of its name. */
type Kind = 'pkey' | 'key' | 'idx' | 'gix';

/** Fills in the primary key, unique keys and indexes of a table, each list of columns once. */
export function planKeys(table: SqlTable, context: Context): void {
  const { dialect, findings, objects } = context;
  const { type } = table;
  const planned = new Set<string>();

  const plan = (columns: SqlColumn[], ending: Kind, chosenName?: string): Key | undefined => {
    const names = columns.map(({ name }) => name);
    // A key serves as an index too, though not as a spatial one.
    const signature = JSON.stringify([names, ending === 'gix']);
    if (planned.has(signature)) return undefined;
    const why = whyNot(columns, ending, table, dialect);
    if (why) {
      const what = { pkey: 'key', key: 'unique key', idx: 'index', gix: 'spatial index' }[ending];
      const parts = columns.map(({ property }) => property.name).join(', ');
      const message = `${dialect.label} leaves out the ${what} on ${parts}. ${why}`;
      const path = columns.length === 1 ? columns[0]!.property.path : type.path;
      findings.add('warning', 'dropped', path, message);
      return undefined;
    }
    planned.add(signature);
    if (chosenName) {
      const name = objects.claim(wantedTableName(chosenName, context));
      reportName({ name: chosenName, path: type.path }, name, dialect.systemObjects, context);
      return { name, columns };
    }
    const stem = ending === 'pkey' ? table.name : [table.name, ...names].join('_');
    return { name: derivedName(stem, ending, context), columns };
  };
  const addUnique = (columns: SqlColumn[], name?: string): void => {
    const key = plan(columns, 'key', name);
    if (key) table.uniqueKeys.push(key);
  };
  const addIndex = (columns: SqlColumn[], name?: string): void => {
    const spatial = columns.length === 1 && columns.every(isShape);
    const index = plan(columns, spatial ? 'gix' : 'idx', name);
    if (index) table.indexes.push({ ...index, spatial });
  };

  if (type.primaryKey.length > 0) {
    const columns = columnsNamed(type.primaryKey, `${type.path}/primaryKey`, table, context);
    table.primaryKey = columns && plan(columns, 'pkey');
  } else {
    const message = `${type.name} has no key. Give it one to edit its table in QGIS or GeoServer.`;
    findings.add('info', 'no-key', type.path, message);
  }

  const declared = type.indexes.flatMap((index) => {
    const columns = columnsNamed(index.properties, `${type.path}/indexes`, table, context);
    return columns ? [{ ...index, columns }] : [];
  });
  for (const { columns, name, unique } of declared) if (unique) addUnique(columns, name);
  for (const column of table.columns) {
    if (!column.property.unique) continue;
    if (!column.property.list) addUnique([column]);
    else findings.unenforced(column.property, 'unique', 'It cannot compare the values in lists.');
  }

  for (const { columns, name, unique } of declared) if (!unique) addIndex(columns, name);
  for (const column of table.columns) {
    const { property } = column;
    if (property.type === 'geometry' && property.list) {
      const message =
        `The list of geometries ${property.name} gets no spatial index, and GIS programs do not ` +
        'draw it. Use a Multi type or GeometryCollection instead.';
      findings.add('warning', 'dropped', pathOfKey(property, 'maxOccurs'), message);
    } else if (property.indexed || isShape(column)) {
      addIndex([column]);
    }
  }
}

export function columnOf(table: SqlTable, propertyName: string): SqlColumn | undefined {
  return table.columns.find(
    ({ property, parents }) => parents.length === 0 && property.name === propertyName,
  );
}

export function fitsInKey(columns: SqlColumn[], { limits: { key } }: Dialect): boolean {
  return !key || columns.reduce((sum, column) => sum + key.bytesOf(column), 0) <= key.bytes;
}

function whyNot(
  columns: SqlColumn[],
  kind: Kind,
  table: SqlTable,
  dialect: Dialect,
): string | undefined {
  if (kind === 'gix') return dialect.whyNoSpatialIndex?.(columns[0]!, table);
  const { indexPrefix, limits } = dialect;
  const parts = columns.map((column) =>
    kind === 'idx' && storedType(column) === 'text' && column.length === undefined
      ? { ...column, length: indexPrefix }
      : column,
  );
  if (limits.key && !fitsInKey(parts, dialect)) {
    return parts.some((part) => storedType(part) !== 'text' && keyBytesOf(part, 1) === Infinity)
      ? 'It cannot compare JSON, bytes or shapes.'
      : `That takes over ${formatCount(limits.key.bytes)} bytes. Give its text a shorter length.`;
  }
  return kind === 'key' ? dialect.whyNoUniqueKey?.(columns, table) : undefined;
}

function columnsNamed(
  names: string[],
  path: Pointer,
  table: SqlTable,
  { dialect, findings }: Context,
): SqlColumn[] | undefined {
  const columns = [...new Set(names)].map((name) => columnOf(table, name));
  const most = dialect.limits.keyColumns;
  if (columns.length <= most && columns.every((column) => column !== undefined)) return columns;

  const why = columns.length > most ? `it has over ${most} parts` : 'not every part is a column';
  const message = `${dialect.label} leaves out the key or index on ${names.join(', ')}: ${why}.`;
  findings.add('warning', 'dropped', path, message);
  return undefined;
}
