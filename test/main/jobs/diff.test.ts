import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { DIALECTS, loadSyntax } from '../../../src-core/sql/dialects/registry';
import { migrate } from '../../../src-core/sql/migrate';
import { planFor } from '../../../src-core/sql/migrate/script';
import type { Project, Property } from '../../../src-core/model/project';
import { diff } from '../../../src-main/jobs/compare/diff';
import { designOf } from '../../../src-main/jobs/compare/sides';
import { design, TOWN, versionsOf } from '../../support/migrations';

const context = { progress() {} };
const SYNTAXES = new Map(
  await Promise.all(DIALECTS.map(async ({ id }) => [id, await loadSyntax(id)] as const)),
);

const withOne = (property: Partial<Property>) =>
  design({ name: 'road', properties: [{ name: 'n' }, { name: 'v', ...property }] });

function migration(older: Project, newer: Project, dialect: string, empty: string[] = []) {
  const syntax = SYNTAXES.get(dialect)!;
  return migrate(planFor(older, syntax), planFor(newer, syntax), syntax, { empty: new Set(empty) });
}

test.each(DIALECTS.map(({ id }) => id))('%s has steps or a refusal for any edit', (id) => {
  for (let seed = 0; seed < 10; seed++) {
    const newer = versionsOf(seed, 2, id)[1]!;
    const { steps, diagnostics } = migration(TOWN, newer, id);
    expect(steps.length + diagnostics.length).toBeGreaterThan(0);
    expect(JSON.stringify(steps)).not.toMatch(/undefined|\[object/);
    expect(migration(newer, structuredClone(newer), id)).toEqual({ steps: [], diagnostics: [] });
  }
});

test('a CRS that the database cannot transform to is refused, unless there are no rows', () => {
  const [older, newer] = ['EPSG:4326', 'EPSG:3857'].map((crs) =>
    withOne({ geometry: { type: 'Point', crs } }),
  ) as [Project, Project];
  expect(migration(older, newer, 'mariadb').diagnostics[0]?.message).toMatch(/cannot transform/);
  const { steps, diagnostics } = migration(older, newer, 'mariadb', ['road']);
  expect(diagnostics).toEqual([]);
  expect(steps.at(-1)?.sql.join()).toContain('3857');
});

test('values that mean nothing in the new type are a loss', () => {
  const { steps } = migration(withOne({ type: 'date' }), withOne({ type: 'binary' }), 'postgis');
  expect(steps.map(({ risk }) => risk)).toEqual(['destructive', 'safe']);
});

test('a table that is loaded gets its keys after its rows', () => {
  const syntax = SYNTAXES.get('postgis')!;
  const loaded = new Set(['owner', 'parcel']);
  const { steps } = migrate(planFor(design(), syntax), planFor(TOWN, syntax), syntax, { loaded });
  const sqlOf = (late?: true) =>
    steps.flatMap((step) => (step.afterLoad === late ? step.sql : [])).join();
  for (const word of ['PRIMARY KEY', 'UNIQUE', 'USING gist', 'FOREIGN KEY']) {
    expect(sqlOf()).not.toContain(word);
    expect(sqlOf(true)).toContain(word);
  }
});

test('against one source, only the type that reads it counts', async () => {
  const parks = { source: { path: resolve('examples/lindenbrook/data/parks.shp') } };
  const { project } = await designOf(parks, context);
  const green = { ...project.featureTypes[0]!, name: 'Green' };
  const newer = { project: design(...TOWN.featureTypes, green), baseDir: '/' };
  const { comparison, migration } = await diff(parks, newer, 'postgis', context);
  expect(comparison.types.map(({ featureType, verdict }) => [featureType, verdict])).toEqual([
    ['Green', 'compatible'],
  ]);
  expect(migration?.steps[0]?.sql).toEqual(['ALTER TABLE parks RENAME TO green']);
  expect(migration?.sql).not.toMatch(/parcel/);
});
