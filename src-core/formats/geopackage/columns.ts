import type { ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { reportStoredAs } from '../../targets/plain-files';
import { reportComputed, rulesOf } from '../../constraints/effective';
import type { GpkgColumn } from './plan';

/** A double gives this many digits back as they were. */
const EXACT_DIGITS = 15;

const COLUMN_TYPES: Partial<Record<ValueType, [string, GpkgColumn['storage']]>> = {
  boolean: ['BOOLEAN', 'integer'],
  int16: ['SMALLINT', 'integer'],
  int32: ['MEDIUMINT', 'integer'],
  int64: ['INTEGER', 'integer'],
  float32: ['FLOAT', 'real'],
  float64: ['DOUBLE', 'real'],
  date: ['DATE', 'text'],
  datetime: ['DATETIME', 'text'],
  text: ['TEXT', 'text'],
  json: ['TEXT', 'text'],
  binary: ['BLOB', 'blob'],
};

export function planColumn(
  property: ResolvedProperty,
  name: string,
  findings: DiagnosticList,
): GpkgColumn {
  const { type, list, geometry } = property;
  reportComputed(property, findings);
  if (property.unit) findings.dropped(property, 'unit', 'It has no place for units.');
  if (type === 'geometry') {
    if (list) reportStoredAs(property, 'a single shape', findings);
    if (geometry?.valid) findings.unenforced(property, 'geometry', 'It cannot examine shapes.');
    const sqlType = (geometry?.type ?? 'Geometry').toUpperCase();
    return { name, property, storage: 'shape', sqlType, rules: {} };
  }
  if (list || type === 'object') {
    reportStoredAs(property, 'JSON text, whose content it does not check', findings);
    return { name, property, storage: 'text', sqlType: 'TEXT', rules: {} };
  }

  const rules = rulesOf(property, findings);
  const isReal = type === 'decimal' && (rules.precision ?? Infinity) <= EXACT_DIGITS;
  const [base, storage] = COLUMN_TYPES[isReal ? 'float64' : type] ?? ['TEXT', 'text'];
  if (isReal) reportStoredAs(property, 'a real number, which keeps all of its digits', findings);
  else if (type === 'decimal') {
    const form = `text. With a precision of at most ${EXACT_DIGITS} it would be a real number`;
    reportStoredAs(property, form, findings);
  } else if (!COLUMN_TYPES[type]) reportStoredAs(property, 'text', findings);
  if (type === 'datetime') {
    const message =
      'GeoPackage asks for times in UTC. One with an offset is written as the same moment in UTC; one without a zone stays as it is.';
    findings.note('zone-kept', pathOfKey(property, 'type'), message);
  }

  if (rules.pattern) findings.unenforced(property, 'pattern', 'SQLite has no regular expressions.');
  if (type === 'datetime' || (type === 'decimal' && !isReal)) {
    const why = 'It would compare the values as text.';
    for (const key of ['min', 'max'] as const) {
      if (rules[key] !== undefined) findings.unenforced(property, key, why);
    }
    if (rules.codes) findings.unenforced(property, 'values', why);
    rules.min = rules.max = rules.codes = undefined;
  }
  const sqlType = rules.length === undefined ? base : `${base}(${rules.length})`;
  return { name, property, storage, sqlType, rules };
}
