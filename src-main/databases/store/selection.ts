// Filters, sorts and pages a table by SQL.
import type { RowReader } from '../../../src-core/data/mapping/reader';
import type { RowSelection } from '../../../src-core/data/profile/report';
import type { SelectedRows } from '../../../src-core/data/server';
import { filteredProperties } from '../../../src-core/data/table/filters';
import type { Scalar } from '../../../src-core/model/project';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { designValue } from '../../../src-core/constraints/constraint';
import { anyOf, NO_ROW } from './candidate-rows';
import { ROW, type Field, type ServerTable } from './table';

type Filter = NonNullable<RowSelection['filters']>[number];

/** Nothing where a property is computed or converted, and so has other values than its column. */
export function selectRows(
  table: ServerTable,
  reader: RowReader,
  { sort, filters = [] }: RowSelection,
): SelectedRows | undefined {
  const { session } = table;
  const conditions: string[] = [];
  for (const filter of filters) {
    const tests = filteredProperties(reader, filter).map((property) => {
      const field = table.fieldReadBy(reader, property.name) ?? listReadBy(table, reader, property);
      return field && testOf(table, field, property, filter);
    });
    if (tests.includes(undefined)) return undefined;
    if (tests.length > 0) conditions.push(`(${anyOf(tests as string[])})`);
  }
  const sorted = sort && table.fieldReadBy(reader, sort.property);
  if (sort ? !sorted : conditions.length === 0) return undefined;

  const condition = conditions.join(' AND ') || 'TRUE';
  const from = table.numbered(sorted ? [sorted.name] : [], condition);
  const key = sorted?.type === 'text' ? session.queries.natural(sorted.value) : sorted?.value;
  const order = key ? `${key} IS NULL, ${key}${sort!.descending ? ' DESC' : ''}, ${ROW}` : ROW;
  return {
    total: () =>
      conditions.length === 0
        ? table.count()
        : session.number(`SELECT count(*) FROM ${table.from} WHERE ${condition}`),
    async stretch(offset, limit) {
      const [start, most] = [offset, limit].map(wholeNumber);
      const sql = `SELECT ${ROW} FROM ${from} ORDER BY ${order} LIMIT ${most} OFFSET ${start}`;
      return (await session.rows(sql)).map((row) => Number(row[ROW]));
    },
    async positionOf(row) {
      const places = `SELECT ${ROW}, row_number() OVER (ORDER BY ${order}) AS place FROM ${from}`;
      const sql = `SELECT place FROM (${places}) places WHERE ${ROW} = ${wholeNumber(row)}`;
      return row < 0 ? -1 : ((await session.number(sql)) || 0) - 1;
    },
  };
}

function wholeNumber(number: number): number {
  return Math.max(0, Math.min(Math.floor(number) || 0, Number.MAX_SAFE_INTEGER));
}

/** A list is searched as its JSON. */
function listReadBy(
  table: ServerTable,
  reader: RowReader,
  { name, list, valueMap, nullValues }: ResolvedProperty,
): Field | undefined {
  const step = reader.steps.get(name);
  const isPlain =
    list && !valueMap && !nullValues && step?.kind === 'field' && step.field.maxOccurs;
  return isPlain ? table.field(step.field.name) : undefined;
}

function testOf(
  table: ServerTable,
  field: Field,
  { type, values = [] }: ResolvedProperty,
  { operator, text }: Filter,
): string {
  const { queries } = table.session;
  const { value } = field;
  const isText = /^(?:text|json|uuid)$/.test(field.type);
  const spelled =
    field.type === 'boolean'
      ? `CASE ${value} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END`
      : queries.text(value);
  const [shown, wanted] = [spelled, queries.dialect.literal(text, 'text')].map(queries.lowered);
  const literalOf = (given: Scalar, as = type): string[] => {
    const typed = field.type === 'binary' ? null : (designValue(given, as) as Scalar | null);
    return typed === null ? [] : [table.literal(typed, field)];
  };
  const labelled = (matches: (label: string) => boolean): string[] =>
    values
      .filter(({ label }) => label !== undefined && matches(label.toLowerCase()))
      .flatMap((code) => (field.type === 'json' ? [] : literalOf(code.value)));
  const equalsAny = (literals: string[]): string[] => literals.map((one) => `${value} = ${one}`);
  const isEmpty = anyOf([`${value} IS NULL`, ...(isText ? [`${value} = ''`] : [])]);

  switch (operator) {
    case 'empty':
      return isEmpty;
    case 'filled':
      return `NOT (${isEmpty})`;
    case 'contains':
      if (field.type === 'binary') return NO_ROW;
      return anyOf([
        `position(${wanted} IN ${shown}) > 0`,
        ...equalsAny(labelled((label) => label.includes(text.toLowerCase()))),
      ]);
    case '=':
    case '!=': {
      const equals = anyOf([
        ...(isText ? [`${shown} = ${wanted}`] : equalsAny(literalOf(text))),
        ...equalsAny(labelled((label) => label === text.toLowerCase())),
      ]);
      return operator === '=' ? equals : `(${equals}) IS NOT TRUE`;
    }
    case '<':
    case '<=':
    case '>':
    case '>=': {
      // A whole number can well be compared with 2.5.
      const exact = field.type.startsWith('int') ? 'decimal' : isText ? 'text' : type;
      return anyOf(literalOf(text, exact).map((bound) => `${value} ${operator} ${bound}`));
    }
  }
}
