import type { Code } from '../model/project';
import { isOrdered } from '../model/value-types';
import { formatCount } from '../util/text';
import { keyOf } from '../values/convert';
import { designValue, shown, type ValueConstraint } from './constraint';

const LISTED_CODES = 8;

export const codeList = {
  check: 'values',
  appliesTo: (type) => type === 'text' || type === 'uuid' || isOrdered(type),
  tests({ type, values }) {
    if (!values?.length) return [];
    const codes = new Set(values.map((code) => keyOf(designValue(code.value, type), type)));
    const message = 'Not in the code list.';
    return [{ rule: 'values', message, allows: (value) => codes.has(keyOf(value, type)) }];
  },
  sql: ({ codes }, { sql, literal, mostInList }) =>
    codes &&
    isAmong(
      sql,
      codes.map(({ value }) => literal(value)),
      mostInList,
    ),
  widens(own, { type, values }) {
    if (!values?.length) return false;
    const allowed = new Set(values.map(({ value }) => designValue(value, type)));
    return own.values!.some(({ value }) => !allowed.has(designValue(value, type)));
  },
  compare({ rules: { codes: from } }, { rules: { codes: to } }, note) {
    if (!to) return from && note('code-list-dropped', 'is no longer limited to a code list');
    if (!from) return note('code-list-added', `is limited to ${listed(to)}`, 'needs-check');

    const before = new Map(from.map((code) => [String(code.value), code]));
    const after = new Set(to.map(({ value }) => String(value)));
    const removed = from.filter(({ value }) => !after.has(String(value)));
    const added = to.filter(({ value }) => !before.has(String(value)));
    const relabelled = to.filter(({ value, label, description }) => {
      const older = before.get(String(value));
      return older && (older.label !== label || older.description !== description);
    });
    if (removed.length) note('codes-removed', `no longer allows ${listed(removed)}`, 'needs-check');
    if (added.length) note('codes-added', `also allows ${listed(added)}`);
    if (relabelled.length) note('codes-relabelled', `has new wording for ${listed(relabelled)}`);
  },
  violation: (_, verb) => `${verb('has', 'have')} a value outside the code list of`,
  removalName: () => 'code list',
} satisfies ValueConstraint;

export function isAmong(value: string, items: string[], mostInList = items.length): string {
  const lists: string[] = [];
  for (let start = 0; start < items.length; start += mostInList) {
    lists.push(`${value} IN (${items.slice(start, start + mostInList).join(', ')})`);
  }
  return lists.join('\n    OR ') || `${value} IS NULL`;
}

function listed(codes: Code[]): string {
  const first = codes.slice(0, LISTED_CODES).map(({ value }) => shown(value));
  const more = codes.length - first.length;
  return first.join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
}
