import { existsSync } from 'node:fs';
import type { Comparison } from '../../../src-core/compare/comparison';
import { compareTypes, concreteTypes } from '../../../src-core/compare';
import { layersFor } from '../../../src-core/compare/matching';
import type { SqlPlan } from '../../../src-core/sql/plan/plan';
import { isNotKept } from '../../../src-core/sql/plan/planner';
import type { JobContext, JobHandler } from '../../../src-core/api/jobs';
import { loadSyntax } from '../../../src-core/sql/dialects/registry';
import { migrate } from '../../../src-core/sql/migrate';
import type { Migration } from '../../../src-core/sql/migrate/migration';
import { planFor, writeMigration } from '../../../src-core/sql/migrate/script';
import { idOf } from '../../../src-core/editing/lookup';
import type { Project } from '../../../src-core/model/project';
import type { ResolvedType } from '../../../src-core/model/resolve';
import { absoluteSource } from '../../../src-core/model/sources';
import { databaseAt, kindOfAddress } from '../../../src-core/model/address';
import { withDriver } from '../publish-driver';
import { compareOn, narrowed } from '../../pipeline/publish/plan';
import { databaseOf, designOf, type DesignSide, type Side } from './sides';

export interface Diff {
  comparison: Comparison;
  /** Where a dialect was asked for. */
  migration?: Migration & { sql: string };
}

export const compare: JobHandler<'compare'> = async (input, context) => {
  const { project, baseDir, older, dialect } = input;
  const source = absoluteSource(older, baseDir, project.connections);
  const { comparison, migration } = await diff({ source }, { project, baseDir }, dialect, context);
  if (!migration) return comparison;
  return { ...comparison, script: { sql: migration.sql, diagnostics: migration.diagnostics } };
};

export async function diff(
  older: Side,
  newer: Side,
  dialect: string | undefined,
  context: JobContext,
): Promise<Diff> {
  const [from, to] = [databaseOf(older), databaseOf(newer)];
  const address = from ?? to;
  if (address && !(from && to) && isAsked(address, dialect)) {
    const [database, other] = from ? [older, newer] : [newer, older];
    const design = await designOf(other, context);
    const layer = 'source' in database ? database.source.layer : undefined;
    const found = await diffWithDatabase(address, layer, design.project, Boolean(from), dialect);
    if (found) return found;
    const data = await designOf(database, context);
    return from ? diffDesigns(data, design, dialect) : diffDesigns(design, data, dialect);
  }
  return diffDesigns(await designOf(older, context), await designOf(newer, context), dialect);
}

/** A script in another dialect than the server's knows of designs only. */
function isAsked(address: string, dialect: string | undefined): boolean {
  if (kindOfAddress(address) === 'geopackage') return dialect === undefined && existsSync(address);
  return dialect === undefined || Boolean(databaseAt(address)?.dialects.includes(dialect));
}

/** Nothing for a file that the design was not published to: that is just data. */
function diffWithDatabase(
  address: string,
  layer: string | undefined,
  project: Project,
  isDatabaseOlder: boolean,
  dialect: string | undefined,
): Promise<Diff | undefined> {
  return withDriver(address, async (driver) => {
    const readers = concreteTypes(project).filter(({ source }) => layer && source?.layer === layer);
    const names = readers.map(({ name }) => name);
    const wanted = narrowed(driver.plan(project), names.length > 0 ? names : undefined);
    const existing = await driver.existing(wanted);
    if (existing.tables.length === 0 && kindOfAddress(address) === 'geopackage') return undefined;

    const [older, newer] = isDatabaseOlder ? [existing, wanted] : [wanted, existing];
    const comparison = { ...compareOn(driver, older, newer), diagnostics: existing.diagnostics };
    if (dialect === undefined) return { comparison };
    const planned = driver.migrate(older, newer, {});
    const reviewed = isDatabaseOlder ? await driver.review?.(planned, older, newer, {}) : undefined;
    const { steps, diagnostics } = reviewed ?? planned;
    const losses = lossesOf(newer).filter((one) => !isNotKept(one));
    const sql = driver.script(steps, newer);
    return {
      comparison,
      migration: { steps, sql, diagnostics: [...losses, ...diagnostics] },
    };
  });
}

async function diffDesigns(
  older: DesignSide,
  newer: DesignSide,
  dialect: string | undefined,
): Promise<Diff> {
  let [from, to] = [older.project, newer.project];
  const [first, second] = [from, to].map(({ featureTypes }) => featureTypes);
  let data: Project | undefined;
  if (older.isData && !newer.isData) data = from = layersFor(to, newer.baseDir, from);
  else if (newer.isData && !older.isData) data = to = layersFor(from, older.baseDir, to);
  else if (older.isData && first?.length === 1 && second?.length === 1) {
    // Two versions of one layer, whatever their files are called.
    const { id, name } = first[0]!;
    to = { ...to, featureTypes: [{ ...second[0]!, id, name }] };
  }
  const ids = data && new Set(data.featureTypes.map(idOf));
  const counts = (type: ResolvedType): boolean => ids?.has(idOf(type)) ?? true;
  const typesOf = (project: Project): ResolvedType[] => concreteTypes(project).filter(counts);
  const comparison = { types: compareTypes(typesOf(from), typesOf(to)), diagnostics: [] };
  if (dialect === undefined) return { comparison };

  const syntax = await loadSyntax(dialect);
  const [before, after] = [from, to].map((project) => {
    const plan = narrowed(
      planFor(project, syntax),
      ids && typesOf(project).map(({ name }) => name),
    );
    return { ...plan, tables: plan.tables.filter(({ type }) => counts(type)) };
  }) as [SqlPlan, SqlPlan];
  const { steps, diagnostics } = migrate(before, after, syntax);
  const sql = writeMigration(steps, after, syntax);
  return {
    comparison,
    migration: { steps, sql, diagnostics: [...lossesOf(after), ...diagnostics] },
  };
}

function lossesOf({ diagnostics }: SqlPlan): SqlPlan['diagnostics'] {
  return diagnostics.filter(({ severity }) => severity !== 'info');
}
