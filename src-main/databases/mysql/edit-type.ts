// How the real type of a column follows an edit, where it is not the one that a plan would give.
import { escaped } from '../../../src-core/sql/dialects/mysql-family/create';
import type { ColumnEdit, TypeEdit } from '../../../src-core/sql/migrate/migration';
import { storedType } from '../../../src-core/sql/syntax/standard';
import { enclose } from '../../../src-core/util/quote';
import type { LiveColumn } from '../schema/live-table';
import { enumLabelsOf } from './syntax';

const BITS: Record<string, number> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  bigint: 64,
};
const LONGEST_CHAR = 255;

export function editType(column: LiveColumn, edit: ColumnEdit): TypeEdit {
  const { older, newer, changed } = edit;
  const real = older.real!.type!;
  const labels = enumLabelsOf(column);
  if (labels) return editEnum(real, labels, edit);

  const isSame = older.sqlType === newer.sqlType && storedType(older) === storedType(newer);
  const isText = storedType(newer) === 'text' && !newer.property.list;
  if (real.startsWith('char(') && isText && (newer.length ?? Infinity) <= LONGEST_CHAR) {
    return { type: `char(${newer.length})` };
  }
  const sign = / unsigned.*/.exec(real)?.[0] ?? '';
  const { min, max } = newer.property;
  if (sign && !(Number(min) >= 0)) return {};
  if (isSame && !real.startsWith('set(')) {
    const bits = BITS[/^\w+/.exec(real)![0]];
    const limit = bits ? 2 ** (sign ? bits : bits - 1) : Infinity;
    const outgrows = Number(max) >= limit || Number(min) < -limit;
    if (!outgrows && !(changed.has('length') && /^\w*binary/.test(real))) return { type: real };
  }
  if (isSame && real.startsWith('set(')) return { type: real };
  const isNumber = /^(?:int|decimal|float)/.test(storedType(newer));
  return sign && isNumber ? { type: newer.sqlType + sign } : {};
}

/** The labels that stay keep their order, and new ones come last: rows hold their places. */
function editEnum(real: string, labels: string[], { older, newer, changed }: ColumnEdit): TypeEdit {
  const codes = newer.rules.codes?.map(({ value }) => String(value));
  if (!codes || newer.lookup || storedType(newer) !== 'text') return {};
  if (!changed.has('values')) return { type: real };
  const kept = labels.filter((label) => codes.includes(label));
  const all = [...kept, ...codes.filter((code) => !labels.includes(code))].map(escaped);
  const fits =
    kept.length < labels.length ? [`${enclose(older.name, '`')} IN (${all.join(', ')})`] : [];
  return { type: `enum(${all.join(',')})`, enforces: ['values'], fits };
}
