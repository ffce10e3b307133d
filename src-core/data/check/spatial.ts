// Checks the rows of a type against its spatial rules. A shape breaks those only together with
// others, so they are reported and never keep a row out of an export.
import { bindRule } from '../../constraints/rules';
import { propertiesIn, type Condition } from '../../constraints/rules/condition';
import { ruleInWords } from '../../constraints/rules/wording';
import { hasNoPoints, SHAPE, type GeometryColumn } from '../../geometry/column';
import { SEARCHES } from '../../geometry/topology';
import { listedFindings, type SpatialFindings } from '../../geometry/topology/findings';
import { ShapeSetBuilder, type ShapeSet } from '../../geometry/topology/shape-set';
import { invalidityAt } from '../../geometry/validity';
import type { Diagnostic } from '../../model/diagnostic';
import { findType, type ResolvedRule } from '../../model/resolve';
import type { FeatureRule } from '../../model/rules';
import { RELATIONS, spatialFault } from '../../model/spatial-rules';
import { Cache } from '../../util/cache';
import { InputError } from '../../util/input-error';
import { counted } from '../../util/text';
import type { TypeData } from '.';
import type { RowReader } from '../mapping/reader';
import type { RowCheck, Violation } from '../profile/report';
import type { SpatialOutcome, SpatialRuleQuery } from '../server';
import { conditionOnBatches } from './rule-test';

const FIRST_ROWS = 20;
const ROWS_IN_MESSAGE = 5;
/** The places of so few are worked out at once, so that the shapes need not be kept for that. */
const MOST_PLACED_AT_ONCE = 100;
const TICKS_PER_REPORT = 32;
/** The share of the time that reading the shapes takes, roughly. */
const READING = 0.3;

const outcomes = new Cache<SpatialOutcome & { bytes: number }>(400_000_000, ({ bytes }) => bytes);

export async function checkSpatialRules(data: TypeData): Promise<Omit<RowCheck, 'rowCount'>> {
  const { project, reader } = data;
  const violations: Violation[] = [];
  const diagnostics: Diagnostic[] = [];
  // The design checks report the others.
  const rules = (reader.type.rules ?? []).filter(
    (rule) => rule.spatial && !spatialFault(project, reader.type, rule),
  );
  for (const [at, rule] of rules.entries()) {
    const progress = (fraction: number): void => data.progress((at + fraction) / rules.length);
    try {
      const outcome = await spatialOutcome({ ...data, progress }, rule);
      if (outcome.findings.length > 0) violations.push(violationOf(reader, rule, outcome.findings));
      diagnostics.push(...limitsOf(reader, rule, outcome));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `The rows were not checked against the rule "${rule.name}": ${error.message}`;
      diagnostics.push({ code: 'rule-not-checked', severity: 'warning', message, path: rule.path });
    }
  }
  return { violations, diagnostics };
}

/** None where the type has no such rule that can be used. */
export async function spatialFindings(data: TypeData, name?: string): Promise<SpatialFindings> {
  const { type } = data.reader;
  const rule = type.rules?.find((one) => one.spatial && one.name === name);
  if (!rule || spatialFault(data.project, type, rule)) return listedFindings([]);
  return (await spatialOutcome(data, rule)).findings;
}

/** With `limit`, a search for pairs may stop at that many. Throws an InputError where it cannot run. */
export async function spatialOutcome(
  data: TypeData,
  rule: FeatureRule,
  limit?: number,
): Promise<SpatialOutcome> {
  const query = await queryOf(data, rule);
  const { reader, other, when } = query;
  const key = JSON.stringify([
    [rule.spatial, rule.tolerance, rule.when, limit],
    reader.signature(namesIn(when)),
    [reader, other].map(
      (one) => one && [one.signature([one.type.geometry!.name]), one.type.geometry!.geometry],
    ),
  ]);
  let outcome = outcomes.get(key);
  if (!outcome) {
    const onServer = await reader.layer.store.server?.spatialOutcome(query);
    outcome = onServer
      ? { ...onServer, bytes: bytesOf(onServer.findings) }
      : await search(data, query, limit);
    outcomes.set(key, outcome);
  }
  return outcome;
}

async function queryOf(
  { project, reader, readerOf }: TypeData,
  rule: FeatureRule,
): Promise<SpatialRuleQuery> {
  const { type } = reader;
  const bound = bindRule(rule, type.properties);
  if ('error' in bound) throw bound.error;
  const otherType =
    rule.of === undefined || rule.of === type.name ? undefined : findType(project, rule.of);
  const other = otherType && (await readerOf(otherType));
  if (otherType && !other) throw new InputError(`${otherType.name} has no source.`);
  for (const { type: one, steps } of other ? [reader, other] : [reader]) {
    if (steps.get(one.geometry!.name)!.kind !== 'field')
      throw new InputError(`the source of ${one.name} has no shapes for ${one.geometry!.name}.`);
  }
  return {
    relation: rule.spatial!,
    tolerance: rule.tolerance ?? 0,
    when: bound.when,
    reader,
    other,
  };
}

async function search(
  data: TypeData,
  { relation, tolerance, when, reader, other }: SpatialRuleQuery,
  limit?: number,
): Promise<SpatialOutcome & { bytes: number }> {
  const own = await readShapes(data, reader, when);
  const all = when && relation === 'no-dangles' ? await readShapes(data, reader) : own;
  const others = other && (await readShapes(data, other));
  let [ticks, reached] = [0, 0];
  const found = SEARCHES[relation]({
    shapes: own.set,
    all: all.set,
    others: others?.set,
    tolerance,
    limit,
    tick(fraction = reached) {
      reached = fraction;
      if (ticks++ % TICKS_PER_REPORT === 0) data.progress(READING + (1 - READING) * fraction);
    },
  });
  const isFew = found.length <= MOST_PLACED_AT_ONCE;
  const placed = Array.from({ length: isFew ? found.length : 0 }, (_, index) => found.at(index));
  const shapeBytes = isFew ? 0 : 3 * (own.set.xy.byteLength + (others?.set.xy.byteLength ?? 0));
  return {
    findings: isFew ? listedFindings(placed, found.undecided) : found,
    leftOut: all.leftOut,
    othersLeftOut: others?.leftOut ?? [],
    bytes: shapeBytes + bytesOf(found),
  };
}

/** A rough measure, large enough to keep the cache to a few hundred outcomes. */
function bytesOf({ length }: SpatialFindings): number {
  return 1_000_000 + 200 * length;
}

/** Brings the shapes of any type into the CRS of the type that is being checked. */
export function shapeConversion(
  data: TypeData,
  reader: RowReader,
): (column: GeometryColumn) => GeometryColumn {
  const to = reader.type === data.reader.type ? undefined : data.reader.type.geometry!.geometry;
  return data.convertShapes?.(reader, reader.type.geometry!.name, to) ?? ((column) => column);
}

async function readShapes(
  data: TypeData,
  reader: RowReader,
  when?: Condition,
): Promise<{ set: ShapeSet; leftOut: number[] }> {
  const { name } = reader.type.geometry!;
  const convert = shapeConversion(data, reader);
  const decide = when && conditionOnBatches(data, when);
  const builder = new ShapeSetBuilder();
  const leftOut: number[] = [];
  const onProgress = (fraction: number): void => data.progress(READING * fraction);
  for await (const batch of reader.read({ properties: [name, ...namesIn(when)], onProgress })) {
    const column = convert(batch.properties.get(name)!.column as GeometryColumn);
    const isPicked = decide?.(batch);
    for (let index = 0; index < batch.length; index++) {
      if (hasNoPoints(column, index) || (isPicked && !isPicked(index))) continue;
      const isUsable =
        column.shapes[index] !== SHAPE.GeometryCollection && !invalidityAt(column, index);
      if (isUsable) builder.add(column, index, batch.rows[index]!);
      else leftOut.push(batch.rows[index]!);
    }
  }
  return { set: builder.finish(), leftOut };
}

function namesIn(when?: Condition): string[] {
  return when ? propertiesIn(when).map(({ name }) => name) : [];
}

function violationOf(
  { type }: RowReader,
  rule: ResolvedRule,
  findings: SpatialFindings,
): Violation {
  const { rows, length, isPartial } = findings;
  const isGaps = rule.spatial === 'no-gaps';
  const count = isGaps ? length : rows.length;
  const places = `${isPartial ? 'over ' : ''}${counted(length, ...RELATIONS[rule.spatial!].finding)}`;
  const subject = isGaps ? places : counted(count, 'row');
  const detail = isGaps || rule.spatial === 'within' ? '' : ` with ${places}`;
  return {
    featureType: type.name,
    property: type.geometry!.name,
    rule: 'spatial',
    name: rule.name,
    count,
    places: length,
    rows: Array.from(rows.subarray(0, FIRST_ROWS), (row) => row + 1),
    severity: rule.severity ?? 'error',
    message: `${subject} ${count === 1 ? 'breaks' : 'break'} the rule "${rule.name}"${detail}: ${ruleInWords(rule)}`,
    path: rule.path,
    values: [],
    fixes: [],
  };
}

/** What the rule could not judge. */
function limitsOf({ type }: RowReader, rule: ResolvedRule, outcome: SpatialOutcome): Diagnostic[] {
  const note = (code: string, owner: string, rows: number[], why: string): Diagnostic[] => {
    if (rows.length === 0) return [];
    const first = rows.slice(0, ROWS_IN_MESSAGE).map((row) => row + 1);
    const listed = `${rows.length === 1 ? 'row' : 'rows'} ${first.join(', ')}${rows.length > first.length ? ', …' : ''}`;
    const message = `The rule "${rule.name}" leaves out ${counted(rows.length, 'shape')} of ${owner} (${listed}): ${why}`;
    return [{ code, severity: 'warning', message, path: rule.path }];
  };
  const isMissed = rule.spatial !== 'no-overlap' && rule.spatial !== 'no-crossing';
  const invalid = 'invalid shapes and collections cannot be compared.';
  const effect = isMissed ? ' Findings next to them may go away once they are repaired.' : '';
  return [
    ...note(
      'shapes-left-out',
      type.name,
      outcome.leftOut,
      invalid + (rule.spatial === 'within' ? '' : effect),
    ),
    ...note('shapes-left-out', rule.of!, outcome.othersLeftOut, invalid + effect),
    ...note(
      'shapes-undecided',
      type.name,
      outcome.findings.undecided,
      'their edges lie too close to others to be compared.',
    ),
  ];
}
