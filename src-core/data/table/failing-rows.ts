// Every row that does not fit, with its reasons and its cells as the source has them.
import type { Correction } from '../../model/mapping';
import type { Scalar } from '../../model/project';
import { InputError } from '../../util/input-error';
import { valueAt } from '../batch/column';
import { demandedTests, violatingRows, type TypeData } from '../check';
import { runTests } from '../check/run-tests';
import { checkSpatialRules } from '../check/spatial';
import { reasonOf } from '../check/violation';
import { locateCorrections } from '../mapping/corrections';
import { fieldsReadBy, withMembers } from '../mapping/plan';
import type { OpenLayer, RowReader } from '../mapping/reader';

export interface FailingRow {
  /** From 0. */
  row: number;
  reasons: string[];
  /** For each of `fields`, with corrections applied. */
  cells: (Scalar | null)[];
  /** The fields that the reasons are about. */
  blamed: string[];
}

export interface FailingRows {
  total: number;
  /** The fields that the type reads. */
  fields: string[];
  rows: FailingRow[];
}

export async function failingRows(
  data: TypeData,
  offset: number,
  limit: number,
): Promise<FailingRows> {
  const { reader, progress } = data;
  const tests = (await demandedTests(data, [])).filter(({ properties: [name] }) => {
    // The database that takes the rows gives them the date.
    const step = reader.steps.get(name!);
    return step?.kind !== 'absent' || !step.property.defaultTo;
  });
  const { findings } = await runTests(reader, tests, progress);
  const faults = findings.map((finding) => ({
    rows: finding.rows,
    reason: reasonOf(reader, finding),
    blamed: attributesRead(reader, finding.together ?? [finding.trail.join('.')]),
  }));
  for (const violation of (await checkSpatialRules(data)).violations) {
    if (violation.severity !== 'error') continue;
    const reason = `breaks the rule "${violation.name}"`;
    faults.push({ rows: await violatingRows(data, violation), reason, blamed: [] });
  }
  const fails = new Uint8Array(await reader.count());
  for (const { rows } of faults) for (const row of rows) fails[row] = 1;
  const shown: number[] = [];
  let total = 0;
  fails.forEach((isFailing, row) => {
    if (isFailing && total++ >= offset && shown.length < limit) shown.push(row);
  });

  const fields = attributesRead(reader, [...reader.steps.keys()]);
  const cells = await cellsOf(reader.layer, fields, shown);
  const rows = new Map(
    shown.map((row): [number, FailingRow] => [
      row,
      { row, reasons: [], cells: cells.get(row)!, blamed: [] },
    ]),
  );
  for (const { rows: offenders, reason, blamed } of faults) {
    for (const row of offenders) {
      rows.get(row)?.reasons.push(reason);
      rows.get(row)?.blamed.push(...blamed);
    }
  }
  return { total, fields, rows: [...rows.values()] };
}

/**
 * The type's corrections with this one. Its key is the fields of the primary key where those
 * tell the row from all others, else one other field that does, else all fields together.
 */
export async function withCorrection(
  { reader, progress }: TypeData,
  { row, field, value }: { row: number; field: string; value?: Scalar },
): Promise<Correction[]> {
  const { type, original } = reader;
  const names = original.schema.properties.flatMap((one) =>
    one.type === 'geometry' ? [] : one.name,
  );
  const own = (await cellsOf(original, names, [row])).get(row);
  if (!own || !names.includes(field))
    throw new InputError(`Row ${row + 1} has no ${field} to correct.`);
  const cellOf = (name: string): Scalar | null => own[names.indexOf(name)]!;
  const was = cellOf(field);
  const isOfCell = (one: Correction): boolean =>
    one.field === field &&
    Object.entries(one.key).every(([name, key]) => String(cellOf(name) ?? '') === String(key));
  const others = (type.source?.corrections ?? []).filter((one) => !isOfCell(one));
  if (String(was ?? '') === String(value ?? '')) return others;

  const primary = attributesRead(reader, type.primaryKey);
  const singles = names
    .filter((name) => name !== field && cellOf(name) !== null)
    .map((name) => [name]);
  const candidates = [primary, ...singles, names]
    .filter((key) => key.length > 0)
    .map((key): Correction => ({
      key: Object.fromEntries(key.map((name) => [name, cellOf(name) ?? ''])),
      field,
      ...(was !== null && { was }),
      ...(value !== undefined && { value }),
    }));
  const { applied } = await locateCorrections(
    { ...type, source: { corrections: candidates } },
    original,
    () => progress(0),
  );
  if (applied[0]) return [...others, applied[0]];
  throw new InputError(
    `Row ${row + 1} has the same values as another row, so a correction could not tell them apart. Correct it in the source.`,
  );
}

function attributesRead(reader: RowReader, paths: string[]): string[] {
  const steps = [...reader.steps.values()].flatMap(withMembers);
  const read = new Set(steps.filter(({ path }) => paths.includes(path)).flatMap(fieldsReadBy));
  const { properties } = reader.layer.schema;
  return properties.flatMap((one) => (read.has(one) && one.type !== 'geometry' ? one.name : []));
}

async function cellsOf(
  { store, typeName }: OpenLayer,
  columns: string[],
  rows: number[],
): Promise<Map<number, (Scalar | null)[]>> {
  const cells = new Map<number, (Scalar | null)[]>();
  for await (const batch of rows.length > 0 ? store.read(typeName, { columns, rows }) : []) {
    for (let index = 0; index < batch.length; index++) {
      const values = columns.map(
        (name) => valueAt(batch.columns.get(name)!, index) as Scalar | null,
      );
      cells.set(batch.rows[index]!, values);
    }
  }
  return cells;
}
