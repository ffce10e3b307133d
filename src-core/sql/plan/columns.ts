import type { Named, Scalar } from '../../model/project';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { formatCount } from '../../util/text';
import { cutToBytes } from '../../targets/name-scope';
import { describe, remarksOn } from '../../targets/notes';
import { reportComputed, rulesOf } from '../../constraints/effective';
import { chosenName, claimTargetNames } from '../../targets/target-names';
import { newScope, reportName, wantedName, type Context } from './naming';
import type { SqlColumn, SqlTable } from './plan';
import { planShape } from './shapes';
import { decimalSize, fitRow, textSize } from './sizes';
import { bareLiteral } from '../syntax/standard';

/** A property that gets a column, with the objects that it is nested in. */
type Leaf = Pick<SqlColumn, 'property' | 'parents'>;

/** Fills in the columns of a table. */
export function planColumns(table: SqlTable, context: Context): void {
  const { dialect } = context;
  const leaves = leavesOf(table.type, context);
  const items = leaves.map(({ property, parents }) => {
    const prefix = parents.map((parent) => `${chosenName(parent, dialect.id) ?? parent.name}_`);
    const { name, path, targetNames } = property;
    return { name: prefix.join('') + name, path, targetNames };
  });
  const names = claimTargetNames(
    items,
    dialect.id,
    newScope(dialect.systemColumns, dialect),
    (name, isChosen) => wantedName(name, context, isChosen),
  );

  const { primaryKey, indexes, foreignKeys = [] } = table.type;
  const keyParts = new Set([
    ...primaryKey,
    ...foreignKeys.flatMap((one) => one.properties),
    ...indexes.flatMap((one) => (one.unique ? one.properties : [])),
  ]);
  const isKeyed = ({ property, parents }: Leaf): boolean =>
    Boolean(property.unique || (property.references && dialect.foreignKeys !== 'none')) ||
    (parents.length === 0 && keyParts.has(property.name));

  table.columns = leaves.map((leaf, index) => {
    const name = names[index]!;
    reportName(items[index]!, name, dialect.systemColumns, context);
    return planColumn(leaf, name, isKeyed(leaf), context);
  });
  fitRow(table, (column) => isKeyed(column) || column.rules.codes !== undefined, context);
}

/** A nested object is spread over one column for each of its members. */
function leavesOf(type: ResolvedType, { findings }: Context): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (property: ResolvedProperty, parents: ResolvedProperty[]): void => {
    if (property.type !== 'object' || property.list || !property.properties?.length) {
      leaves.push({ property, parents });
      return;
    }
    const { name, path } = property;
    findings.add('info', 'flattened', path, `${name} becomes one column for each of its members.`);
    for (const key of ['unique', 'indexed', 'references', 'expression'] as const) {
      if (property[key]) findings.dropped(property, key, 'Set it on a member instead.');
    }
    if (property.required && !property.properties.some(({ required }) => required)) {
      findings.unenforced(property, 'required', 'Make one of its members required.');
    }
    for (const member of property.properties) visit(member, [...parents, property]);
  };
  for (const property of type.properties) visit(property, []);
  return leaves;
}

function planColumn(
  { property, parents }: Leaf,
  name: string,
  isKeyed: boolean,
  context: Context,
): SqlColumn {
  const { dialect, findings } = context;
  const rules = rulesOf(property, findings);
  const column: SqlColumn = {
    name,
    property,
    parents,
    storage: 'json',
    rules,
    sqlType: dialect.types.json,
    notNull: property.required && parents.every(({ required }) => required),
  };
  const initial = defaultOf(property, rules.default, context);

  if (property.list && (property.type === 'object' || !dialect.arrays)) {
    const message =
      `${dialect.label} stores the list ${property.name} as JSON and does not check what is ` +
      'in it. For a checked list, make it a feature type with a relation.';
    findings.add('warning', 'widened', property.path, message);
    if (initial !== undefined) {
      const item = bareLiteral(initial, property.type) ?? JSON.stringify(initial);
      column.default = dialect.literal(`[${item}]`, 'json');
    }
  } else if (property.type === 'object') {
    const message = `${property.name} has no members, so ${dialect.label} stores any JSON in it.`;
    findings.add('info', 'widened', property.path, message);
  } else {
    column.storage = 'value';
    planType(column, isKeyed, context);
    if (initial !== undefined) column.default = dialect.literal(initial, property.type);
    if (property.list && dialect.arrays) {
      column.storage = 'array';
      column.sqlType = dialect.arrays.type(column.sqlType);
      column.default &&= dialect.arrays.literal([column.default], column.sqlType);
    }
  }

  if (rules.codes?.some(({ value }) => String(value).includes('\0'))) {
    const message = `Text in a database cannot hold a zero byte, so a code of ${property.name} changes.`;
    findings.add('warning', 'dropped', pathOfKey(property, 'values'), message);
  }
  reportComputed(property, findings);
  if (property.nillable) {
    const message = 'SQL does not tell a nil value from an absent one: both are NULL.';
    findings.note('nillable-dropped', pathOfKey(property, 'nillable'), message);
  }
  return column;
}

function planType(column: SqlColumn, isKeyed: boolean, context: Context): void {
  const { dialect, findings } = context;
  const { property, rules } = column;
  const { type, geometry = { type: 'Geometry' } } = property;
  if (type === 'geometry') {
    column.srid = planShape(property, context);
    column.sqlType = dialect.geometryType(geometry, column.srid);
  } else if (type === 'text') {
    Object.assign(column, textSize(property, rules, isKeyed, context));
  } else if (type === 'decimal') {
    Object.assign(column, decimalSize(property, rules, context));
  } else if (type === 'datetime' && property.timeZone !== undefined) {
    const { zoned, local } = dialect.datetimeTypes ?? {};
    column.sqlType = (property.timeZone ? zoned : local) ?? dialect.types.datetime;
    if (property.timeZone && !zoned && !local) {
      findings.dropped(property, 'timeZone', 'It holds each moment as a clock reading in UTC.');
    }
  } else if (type !== 'object') {
    column.sqlType = dialect.types[type];
  }
  const loss = dialect.typeLoss?.(column);
  if (loss) {
    const message = `${property.name} becomes ${column.sqlType}: ${dialect.label} ${loss}`;
    findings.add('warning', 'narrowed', property.path, message);
  }
}

function defaultOf(
  property: ResolvedProperty,
  value: Scalar | undefined,
  { findings }: Context,
): Scalar | undefined {
  if (typeof value !== 'string' || !value.includes('\0')) return value;
  findings.dropped(property, 'default', 'Text in a database cannot hold a zero byte.');
  return undefined;
}

/** Comments keep what the table cannot say otherwise. Needs the lookup tables. */
export function planComments(table: SqlTable, { dialect, findings }: Context): void {
  const most = dialect.limits.commentBytes ?? Infinity;
  const fitted = (
    text: string | undefined,
    item: ResolvedType | ResolvedProperty,
  ): string | undefined => {
    if (text === undefined || cutToBytes(text, most) === text) return text;
    const message = `${dialect.label} cuts the comment on ${item.name} to ${formatCount(most)} bytes.`;
    findings.add('warning', 'dropped', item.path, message);
    return `${cutToBytes(text, most - 3)}...`;
  };
  table.comment = fitted(describe(table.type), table.type);
  for (const column of table.columns) column.comment = fitted(commentOn(column), column.property);
}

/** What the comment on a column says of an object that it is a member of. */
export function partOf(parent: Named): string | undefined {
  return describe(parent) && `Part of ${parent.name}: ${describe(parent)}`;
}

function commentOn({ property, parents, rules, srid, lookup }: SqlColumn): string | undefined {
  const labels = (lookup ? undefined : rules.codes)?.flatMap(({ value, label, description }) => {
    const meaning = label && description ? `${label} (${description})` : label || description;
    return meaning ? [`${value} = ${meaning}`] : [];
  });
  const crs = srid === undefined ? (property.geometry?.crs ?? property.geometry?.wkt) : undefined;
  return describe(
    property,
    ...parents.map(partOf),
    ...remarksOn(property),
    labels?.length ? `Codes: ${labels.join('; ')}` : undefined,
    crs && `CRS: ${crs}`,
  );
}
