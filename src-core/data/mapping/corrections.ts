// Finds the rows that a source's corrections mean, and puts their values in place of the cells.
import type { Diagnostic, Fix } from '../../model/diagnostic';
import type { Correction } from '../../model/mapping';
import { child } from '../../model/pointer';
import type { Scalar } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { groupBy } from '../../util/group';
import { convertValue, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import type { Batch, Column } from '../batch/batch';
import { valueAt } from '../batch/column';
import { buildColumn } from '../batch/column-builder';
import type { OpenLayer } from './reader';

export interface CorrectedCells {
  /** By field, then by row. */
  cells: Map<string, Map<number, Value>>;
  applied: Correction[];
  /** For each correction that no longer applies. */
  diagnostics: Diagnostic[];
}

interface Hit {
  row: number;
  value: Value;
}

/** One pass over the fields that the corrections name, as the source has them. */
export async function locateCorrections(
  type: ResolvedType,
  { store, typeName, schema }: OpenLayer,
  onProgress?: () => void,
): Promise<CorrectedCells> {
  const corrections = type.source?.corrections ?? [];
  const known = new Set(
    schema.properties.flatMap((one) => (one.type === 'geometry' ? [] : one.name)),
  );
  const usable = corrections.filter((one) => fieldsOf(one).every((name) => known.has(name)));
  const hits = new Map(usable.map((one) => [one, [] as Hit[]]));
  const lookups = [...groupBy(usable, ({ key }) => JSON.stringify(Object.keys(key))).values()].map(
    (group) => ({
      names: Object.keys(group[0]!.key),
      byKey: groupBy(group, ({ key }) => spelled(Object.values(key))),
    }),
  );
  const columns = [...new Set(usable.flatMap(fieldsOf))];
  for await (const batch of usable.length > 0
    ? store.read(typeName, { columns, onProgress })
    : []) {
    const at = (name: string, index: number): Value => valueAt(batch.columns.get(name)!, index);
    for (const { names, byKey } of lookups) {
      for (let index = 0; index < batch.length; index++) {
        for (const one of byKey.get(spelled(names.map((name) => at(name, index)))) ?? []) {
          const found = hits.get(one)!;
          if (found.length < 2)
            found.push({ row: batch.rows[index]!, value: at(one.field, index) });
        }
      }
    }
  }

  const cells = new Map<string, Map<number, Value>>();
  const applied: Correction[] = [];
  const diagnostics = corrections.flatMap((correction, index) => {
    const found = hits.get(correction);
    const { field, was = null, value = null } = correction;
    if (found?.length !== 1 || spelled([found[0]!.value]) !== spelled([was]))
      return outdated(type, index, found);
    cells.set(field, (cells.get(field) ?? new Map<number, Value>()).set(found[0]!.row, value));
    applied.push(correction);
    return [];
  });
  return { cells, applied, diagnostics };
}

/** A value that the field's type cannot hold makes it text, and is judged by the property. */
export function correctColumn(
  column: Column,
  { rows, length }: Batch,
  cells: Map<number, Value>,
): Column {
  if (column.kind === 'geometry' || !rows.subarray(0, length).some((row) => cells.has(row)))
    return column;
  let { type } = column;
  const values = Array.from({ length }, (_, index) => {
    const value = cells.get(rows[index]!);
    if (value === undefined) return valueAt(column, index);
    const converted = convertValue(value, column.type);
    if (!converted.ok) type = 'text';
    return converted.ok ? converted.value : value;
  });
  return buildColumn(type, values);
}

function fieldsOf({ key, field }: Correction): string[] {
  return [...Object.keys(key), field];
}

/** The same for 7 and "7", since another delivery may store a field as another type. */
function spelled(values: Value[]): string {
  return JSON.stringify(values.map((value) => (value === null ? '' : textOf(value))));
}

function outdated(type: ResolvedType, index: number, found: Hit[] | undefined): Diagnostic {
  const { key, field, was, value } = type.source!.corrections![index]!;
  const path = child(type.path, 'source', 'corrections', index);
  const shown = (one: Value = null): string => (one === null ? 'no value' : JSON.stringify(one));
  const fixes: Fix[] = [{ label: 'Remove the correction', changes: [{ path }] }];
  let cause = 'the source lacks one of its fields';
  if (found?.length === 0) cause = 'the source has no such row';
  else if (found?.length === 1) {
    const now = found[0]!.value as Scalar | null;
    cause = `the source now has ${shown(now)} instead of ${shown(was)}`;
    if (spelled([now]) !== spelled([value ?? null]))
      fixes.push({
        label: 'Apply it still',
        changes: [{ path: child(path, 'was'), value: now ?? undefined }],
      });
  } else if (found) cause = 'the source has several such rows';
  const row = Object.entries(key).map(([name, one]) => `${name} is ${shown(one)}`);
  const message = `The correction of ${field} to ${shown(value)} where ${row.join(' and ')} is not applied: ${cause}.`;
  return { code: 'outdated-correction', severity: 'warning', message, path, fixes };
}
