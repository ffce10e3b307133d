import type { Legend } from '../../model/presentation';
import type { Code } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { keysInEffect, rulesOf } from '../../constraints/effective';
import {
  ENTRY_KEYS,
  LEGEND_KEYS,
  pick,
  PROPERTY_KEYS,
  release,
  withKept,
  type Plain,
} from './keys';
import { defaultKindOf } from './kinds';

const NO_CHECKS = 'A viewer does not check values.';

/** `inherited` is what its shared property type has kept of a csWeb file. */
export function writeProperty(
  property: ResolvedProperty,
  inherited: Plain | undefined,
  findings: DiagnosticList,
): Plain {
  const { name, type, display, legend, expression, declared } = property;
  const kept = { ...inherited, ...declared.csweb };
  const rules = rulesOf(property, findings);
  const kind = display ?? defaultKindOf({ ...property, values: rules.codes });
  const bound = (key: 'min' | 'max'): number | undefined => {
    const value = rules[key];
    if (value === undefined) return undefined;
    const isHeld = isNumeric(type) && String(Number(value)) === String(value);
    if (isHeld)
      findings.note(
        'bounds-unchecked',
        property.path,
        'csWeb keeps min and max, and does not check them.',
      );
    else findings.dropped(property, key, 'Its bounds are plain numbers.');
    return isHeld ? Number(value) : undefined;
  };
  for (const key of keysInEffect(property, rules)) {
    if (!['min', 'max', 'values'].includes(key)) findings.dropped(property, key, NO_CHECKS);
  }
  for (const key of ['required', 'unique', 'references'] as const) {
    if (property[key]) findings.dropped(property, key, NO_CHECKS);
  }
  if (typeof property.maxOccurs === 'number' && property.list)
    findings.dropped(property, 'maxOccurs', NO_CHECKS);
  if (property.unit) findings.dropped(property, 'unit', 'Put it in the string format to show it.');
  if (type === 'object')
    findings.dropped(property, 'properties', 'It shows the whole value as text.');
  if (rules.codes?.some(({ description }) => description)) {
    findings.note(
      'codes-dropped',
      property.path,
      'csWeb has a label for each code, and no description.',
    );
  }
  return withKept(
    {
      label: declared.csweb?.label ?? name,
      type: display === undefined && 'type' in kept ? undefined : kind,
      ...pick(property, PROPERTY_KEYS),
      legend: legend && writeLegend(legend),
      options: writeOptions(rules.codes),
      min: bound('min'),
      max: bound('max'),
      defaultValue: typeof property.default === 'number' ? property.default : rules.default,
      expression,
    },
    kept,
  );
}

/** A list where the values count from 0, as most csWeb files have it. */
export function writeOptions(
  codes: Code[] | undefined,
): string[] | Record<string, string> | undefined {
  const entries = codes?.map(
    ({ value, label }) => [String(value), label ?? String(value)] as const,
  );
  if (!entries) return undefined;
  return codes?.every(({ value }, index) => value === index)
    ? entries.map(([, label]) => label)
    : Object.fromEntries(entries);
}

export function writeLegend(legend: Legend): Plain {
  const legendEntries = legend.legendEntries?.map((entry) => release(entry, ENTRY_KEYS));
  return { ...release(legend, LEGEND_KEYS), ...(legendEntries && { legendEntries }) };
}
