import type { Diagnostic } from '../../model/diagnostic';
import { InputError } from '../../util/input-error';
import type { GeometryColumn } from '../../geometry/column';
import { child } from '../../model/pointer';
import type { GeometrySpec, Project } from '../../model/project';
import {
  findType,
  pathOfKey,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { patternProblem } from '../../values/pattern';
import type { RowReader, ReaderOf } from '../mapping/reader';
import type { RowCheck, Violation } from '../profile/report';
import type { RowTest } from './row-test';
import { compositeReferenceTest } from './composite-reference-test';
import { shapeTest, validityTest } from './geometry-tests';
import { referenceTest } from './reference-test';
import { runTests } from './run-tests';
import { checkSpatialRules, spatialFindings } from './spatial';
import { uniqueTest } from './unique-test';
import { valueTest } from './value-test';
import { violationOf } from './violation';
import { rowRuleTests } from './rule-test';
import { asMappingFixes } from '../mapping/mapping-fixes';

/** The rows of one type, and the way to those of the others. */
export interface TypeData {
  project: Project;
  reader: RowReader;
  readerOf: ReaderOf;
  /** Brings the shapes of a property into the CRS of `to`, by default that of its design. */
  convertShapes?(
    reader: RowReader,
    name: string,
    to?: GeometrySpec,
  ): (column: GeometryColumn) => GeometryColumn;
  /** Told how far the work is, from 0 to 1. What it throws ends the work. */
  progress(fraction: number): void;
}

/** The share of the time that all other tests take beside spatial rules, roughly. */
const SHARE_BEFORE_SPATIAL = 0.2;

export async function findViolations(data: TypeData): Promise<RowCheck> {
  const { project, reader } = data;
  const skipped: Diagnostic[] = [];
  const tests = (await testsOf(data, skipped)).filter(({ properties: [name] }) => {
    // The database that takes the rows gives them the date.
    const { kind, property } = reader.steps.get(name!)!;
    return kind !== 'absent' || !property.defaultTo;
  });
  const share = reader.type.rules?.some((rule) => rule.spatial) ? SHARE_BEFORE_SPATIAL : 1;
  const outcome = await runTests(reader, tests, (fraction) => data.progress(share * fraction));
  const progress = (fraction: number): void => data.progress(share + (1 - share) * fraction);
  const spatial = await checkSpatialRules({ ...data, progress });
  const path = child(reader.type.path, 'source');
  // The design states the CRS, so what the source leaves open about it no longer matters.
  const ofSource = [...reader.layer.schema.diagnostics, ...outcome.diagnostics].filter(
    ({ code }) => !code.startsWith('crs-'),
  );
  return {
    rowCount: (await reader.pickedRows())?.length ?? (await reader.count()),
    violations: [
      ...outcome.findings.map((finding) => violationOf(project, reader, finding)),
      ...spatial.violations,
    ].map((one) => ({ ...one, fixes: asMappingFixes(reader.type, one.property, one.fixes) })),
    diagnostics: [
      ...reader.diagnostics,
      ...skipped,
      ...spatial.diagnostics,
      ...ofSource.map((one): Diagnostic => {
        // A check that has not seen every row must not pass.
        return { ...one, path, ...(one.code === 'rows-hidden' && { severity: 'error' }) };
      }),
    ],
  };
}

/** Every row of a violation, from 0 and in order. */
export async function violatingRows(
  data: TypeData,
  { property, rule, name }: Pick<Violation, 'property' | 'rule' | 'name'>,
): Promise<Uint32Array> {
  if (rule === 'spatial') return (await spatialFindings(data, name)).rows;
  if (name !== undefined) {
    const own = rowRuleTests(data).filter(({ of }) => of?.name === name);
    const { findings } = await runTests(data.reader, own, data.progress);
    return findings[0]?.rows ?? new Uint32Array(0);
  }
  const tests = (await testsOf(data, [])).filter(
    (test) => property.startsWith(test.properties[0]!) && (test.rules?.includes(rule) ?? true),
  );
  const { findings } = await runTests(data.reader, tests, data.progress);
  const found = findings.find(
    (one) => one.rule === rule && (one.together?.join(', ') ?? one.trail.join('.')) === property,
  );
  return found?.rows ?? new Uint32Array(0);
}

/** The types that inherit from this one, at any remove. */
export function subtypesOf(project: Project, type: ResolvedType): ResolvedType[] {
  const family = new Set([type]);
  for (const { name } of family) {
    for (const other of resolveTypes(project)) if (other.extends === name) family.add(other);
  }
  return [...family].slice(1);
}

/** The primary key and the unique indexes. */
export function uniqueKeysOf({ primaryKey, indexes }: ResolvedType): string[][] {
  return [primaryKey, ...indexes.filter((index) => index.unique).map((index) => index.properties)];
}

/** Only the tests that the design asks for: a check also looks at every shape, as advice. */
export async function demandedTests(data: TypeData, skipped: Diagnostic[]): Promise<RowTest[]> {
  return (await testsOf(data, skipped)).filter(({ properties: [name, ...more], rules, of }) => {
    if (of) return of.severity !== 'warning';
    const { type, geometry, unique } = data.reader.steps.get(name!)!.property;
    if (rules?.includes('valid')) return geometry?.valid;
    return !rules?.includes('unique') || type !== 'geometry' || unique || more.length > 0;
  });
}

async function testsOf(data: TypeData, skipped: Diagnostic[]): Promise<RowTest[]> {
  const { reader } = data;
  const tests: RowTest[] = [];
  const keys = uniqueKeysOf(reader.type);

  for (const { name } of new Map(reader.type.properties.map((one) => [one.name, one])).values()) {
    const step = reader.steps.get(name)!;
    const { property } = step;
    if (step.kind === 'broken') continue;
    tests.push(valueTest(property));
    if (property.pattern && patternProblem(property.pattern) !== undefined) {
      skipped.push(notChecked(property, 'pattern', 'the pattern cannot be used.'));
    }
    if (property.unique) keys.push([name]);
    const isEmpty = step.kind === 'absent' && property.default === undefined;
    if (property.references && !isEmpty)
      tests.push(...(await referenceTests(data, property, skipped)));
    if (property.type === 'geometry' && step.kind === 'field') {
      const sourceHasZ = step.field.geometry?.z ?? false;
      if (property.geometry) tests.push(shapeTest(name, property.geometry, sourceHasZ));
      tests.push(validityTest(name));
      keys.push([name]);
    }
  }

  const distinctKeys = new Map(keys.map((key) => [JSON.stringify([...key].sort()), key]));
  for (const key of distinctKeys.values()) {
    if (key.length > 0 && key.every((name) => reader.steps.has(name))) {
      tests.push(uniqueTest(reader, key, () => data.progress(1)));
    }
  }
  return [...tests, ...(await compositeTests(data, skipped)), ...rowRuleTests(data)];
}

async function referenceTests(
  data: TypeData,
  property: ResolvedProperty,
  skipped: Diagnostic[],
): Promise<RowTest[]> {
  const { featureType, property: name } = property.references!;
  const readers = await readersOf(data, featureType, [name]);
  if (typeof readers === 'string') {
    skipped.push(notChecked(property, 'references', readers));
    return [];
  }
  const target = findType(data.project, featureType)!.properties.find((one) => one.name === name)!;
  return [referenceTest(property, target, readers, () => data.progress(0))];
}

async function compositeTests(data: TypeData, skipped: Diagnostic[]): Promise<RowTest[]> {
  const { type, steps } = data.reader;
  const tests: RowTest[] = [];
  for (const key of type.foreignKeys ?? []) {
    const { properties, featureType, references } = key;
    // The design checks report these.
    if (properties.length !== references.length || !properties.every((one) => steps.has(one)))
      continue;
    const readers = await readersOf(data, featureType, references);
    if (typeof readers === 'string') {
      const message = `The rows were not checked against the relation on ${properties.join(', ')}: ${readers}`;
      skipped.push({
        code: 'rule-not-checked',
        severity: 'warning',
        message,
        path: child(type.path, 'foreignKeys'),
      });
    } else tests.push(compositeReferenceTest(key, readers, () => data.progress(0)));
  }
  return tests;
}

/** What reads the rows that a relation points to, or why nothing can. */
async function readersOf(
  data: TypeData,
  featureType: string,
  names: string[],
): Promise<RowReader[] | string> {
  const type = findType(data.project, featureType);
  const unknown = names.find((name) => !type?.properties.some((one) => one.name === name));
  if (!type || unknown !== undefined) return `there is no ${featureType}.${unknown}.`;

  const readers: RowReader[] = [];
  try {
    for (const holder of type.source ? [type] : subtypesOf(data.project, type)) {
      const reader = await data.readerOf(holder);
      if (reader) readers.push(reader);
    }
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  if (readers.length === 0) return `${featureType} has no source.`;
  const unread = names.find((name) =>
    readers.some((reader) => !['field', 'computed'].includes(reader.steps.get(name)!.kind)),
  );
  return unread === undefined
    ? readers
    : `the source of ${featureType} has no values for ${unread}.`;
}

function notChecked(
  property: ResolvedProperty,
  key: 'pattern' | 'references',
  reason: string,
): Diagnostic {
  const what = key === 'pattern' ? 'pattern' : 'relation';
  return {
    code: 'rule-not-checked',
    severity: 'warning',
    message: `The rows were not checked against the ${what} of ${property.name}: ${reason}`,
    path: pathOfKey(property, key),
  };
}
