// Publishing and comparing, against real servers.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { compareProjects } from '../../../src-core/compare';
import { addLayers } from '../../../src-core/data/infer';
import { finishDesign } from '../../../src-core/importing/finish';
import { ImportNotes } from '../../../src-core/importing/notes';
import { writeDdl } from '../../../src-core/sql/plan/write';
import { JobCancelled } from '../../../src-core/api/jobs';
import { loadSyntax } from '../../../src-core/sql/dialects/registry';
import { planFor } from '../../../src-core/sql/migrate/script';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { renameItem } from '../../../src-core/editing/edits/rename';
import type { Project, Property } from '../../../src-core/model/project';
import type { PublishOrder } from '../../../src-core/api/publishing';
import { diff } from '../../../src-main/jobs/compare/diff';
import { withDriver } from '../../../src-main/jobs/publish-driver';
import { connect, withDatabase } from '../../../src-main/databases/registry';
import { planPublish, publish } from '../../../src-main/jobs/publish';
import { scan } from '../../../src-main/jobs/scan';
import { CADASTRE, randomProjects } from '../../support/export-models';
import { startMariaDb } from '../../support/mariadb';
import { comparable, design, inserts, survivors, TOWN, versionsOf } from '../../support/migrations';
import { startPostgres } from '../../support/postgres';
import { richProject } from '../../support/rich-project';

const SEEDS = Number(process.env.MIGRATION_SEEDS ?? 2);
const context = { progress() {} };
const baseDir = mkdtempSync(join(tmpdir(), 'ftstudio-publish-'));
afterAll(() => rmSync(baseDir, { recursive: true, force: true }));

function edited(project: Project, name: string, change: Partial<Property>): Project {
  const copy = structuredClone(project);
  const all = copy.featureTypes.flatMap(({ properties }) => properties);
  Object.assign(
    all.find((one) => one.name === name)!,
    change,
  );
  return copy;
}

function mended(project: Project): Project {
  return finishDesign(project, new ImportNotes('random')).project;
}

function delivered(rows: string): Project {
  writeFileSync(join(baseDir, 'owners.csv'), `nr,name\n${rows}\n`);
  return design({ ...TOWN.featureTypes[0]!, source: { path: 'owners.csv' } });
}

describe.each(['postgis', 'mariadb'])('%s', async (id) => {
  const syntax = await loadSyntax(id);
  const { dialect } = syntax;
  const isPostgis = id === 'postgis';
  let server: { url: string; run(sql: string): string; stop(): unknown };
  let made = 0;
  beforeAll(async () => void (server = await (isPostgis ? startPostgres() : startMariaDb())));
  afterAll(() => server.stop());

  /** An empty schema of its own. */
  function place() {
    const name = `place${++made}`;
    server.run(
      isPostgis
        ? `CREATE EXTENSION IF NOT EXISTS postgis; CREATE SCHEMA ${name}`
        : `CREATE DATABASE ${name}`,
    );
    const address = isPostgis ? `${server.url}?schema=${name}` : server.url.replace(/test$/, name);
    const order = (project: Project, more?: Partial<PublishOrder>) => {
      return { project, baseDir, address, withData: false, allowDataLoss: false, ...more };
    };
    const attempt = async (project: Project, more?: Partial<PublishOrder>, watcher = context) => {
      const result = await publish(order(project, more), watcher);
      return {
        ...result,
        errors: result.diagnostics.filter(({ severity }) => severity === 'error'),
      };
    };
    const database = { source: { connection: address } };
    return {
      name,
      address,
      attempt,
      run: (sql: string) =>
        server.run(`${isPostgis ? `SET search_path = ${name}, public` : `USE ${name}`};\n${sql}`),
      plan: (project: Project, more?: Partial<PublishOrder>) =>
        planPublish(order(project, more), context),
      async publish(project: Project, more?: Partial<PublishOrder>) {
        const result = await attempt(project, more);
        expect(result.errors).toEqual([]);
        return result;
      },
      async differences(project: Project) {
        const there = await diff(database, { project, baseDir }, undefined, context);
        const back = await diff({ project, baseDir }, database, undefined, context);
        const types = [...there.comparison.types, ...back.comparison.types];
        return types.flatMap(({ differences }) => differences.map(({ message }) => message));
      },
      async imported() {
        const { layers } = await scan({ sources: [database.source], sampleRows: 0 }, context);
        return addLayers(emptyProject('imported'), layers, baseDir).project;
      },
      async schema() {
        const tables = await withDatabase(address, (one) => one.catalog.tables());
        return tables.map(({ estimatedRows, columns, checks, ...table }) => ({
          ...table,
          columns: columns.sort((one, other) => (one.name < other.name ? -1 : 1)),
          checks: checks.filter(({ isOnColumn }) => !isOnColumn),
        }));
      },
    };
  }

  async function filledTown() {
    const town = place();
    await town.publish(TOWN);
    town.run(inserts(planFor(TOWN, syntax), dialect));
    return town;
  }

  test('random edits leave the schema of a fresh create, the values, and nothing to do', async () => {
    for (let seed = 100; seed < 100 + SEEDS; seed++) {
      const town = await filledTown();
      const versions = versionsOf(seed, 3, id);
      for (const project of versions) {
        await town.publish(project, { allowDataLoss: true });
        expect((await town.plan(project)).steps, `seed ${seed}`).toEqual([]);
      }
      const last = versions.at(-1)!;
      expect(await town.differences(last)).toEqual([]);
      const fresh = place();
      await fresh.publish(last);
      expect(await town.schema(), `seed ${seed}`).toEqual(await fresh.schema());
      for (const { sql, lines } of survivors(planFor(last, syntax), dialect)) {
        expect(comparable(town.run(sql)), `seed ${seed}: ${sql}`).toEqual(lines);
      }
    }
  });

  test('what is imported after a publish is the design, and publishes as no change', async () => {
    const town = await filledTown();
    const project = {
      ...renameItem(TOWN, '/featureTypes/1/properties/1', 'Reference'),
      exports: { [id]: { codeLists: 'tables' as const } },
    };
    await town.publish(project);
    expect((await town.publish(project)).applied).toEqual([]);
    const imported = await town.imported();
    expect(await town.differences(imported)).toEqual([]);
    expect((await town.plan(imported)).sql).toMatch(/nothing to change/);
    // The members of an object come back as the columns that they are.
    const { types } = compareProjects(project, imported);
    expect(types.flatMap(({ differences }) => differences.map(({ property }) => property))).toEqual(
      ['address_street', 'address_house', 'address'],
    );

    const copy = place();
    await copy.publish(imported, { withData: true });
    const rows = 'SELECT reference, address_street FROM parcel ORDER BY floors';
    expect(copy.run(rows)).toBe(town.run(rows));
  });

  test('two databases compare by their ids, and give a script in any dialect', async () => {
    const [older, newer] = [place(), place()];
    await older.publish(TOWN);
    await newer.publish(renameItem(TOWN, '/featureTypes/1/properties/1', 'reference'));
    const sideOf = ({ address }: typeof older) => ({ source: { connection: address } });
    const { comparison, migration } = await diff(sideOf(older), sideOf(newer), 'h2', context);
    const messages = comparison.types.flatMap((type) => type.differences.map((one) => one.message));
    expect(messages).toEqual(['code is renamed to reference.']);
    expect(migration?.sql).toContain('RENAME COLUMN "CODE" TO "REFERENCE"');

    const own = await diff(sideOf(newer), { project: TOWN, baseDir }, id, context);
    newer.run(own.migration!.sql);
    expect(await newer.schema()).toEqual(await older.schema());
    expect(await newer.differences(TOWN)).toEqual([]);
  });

  test('a design of every kind is published once, and then equals the database', async () => {
    for (const project of [richProject, CADASTRE, ...randomProjects(SEEDS).map(mended)]) {
      const town = place();
      await town.publish(project);
      expect.soft((await town.plan(project)).steps, project.name).toEqual([]);
      expect.soft(await town.differences(project), project.name).toEqual([]);
      expect.soft(await town.differences(await town.imported()), project.name).toEqual([]);
    }
  });

  test('tables from an exported script are taken over as they are', async () => {
    const town = place();
    const swapped = edited(edited(TOWN, 'code', { id: 'use' }), 'use', { id: 'code' });
    town.run(writeDdl(planFor(swapped, syntax), dialect));
    expect((await town.publish(swapped)).applied).toEqual(['Records the design on the server.']);
    expect(await town.differences(swapped)).toEqual([]);
  });

  test('a table that ogr2ogr made compares equal, and migrates', async () => {
    const { name, address, run, imported, differences, publish } = place();
    const target = isPostgis
      ? [`PG:${server.url}`, '-lco', `SCHEMA=${name}`]
      : [`MYSQL:${name},user=root,host=127.0.0.1,port=${new URL(address).port}`];
    execFileSync('ogr2ogr', [
      ...target,
      resolve('examples/lindenbrook/data/parks.shp'),
      '-nlt',
      'MULTIPOLYGON',
    ]);
    const before = run('SELECT name FROM parks ORDER BY 1');
    const all = await imported();
    const project = {
      ...all,
      featureTypes: all.featureTypes.filter((type) => type.name === 'parks'),
    };
    expect(await differences(project)).toEqual([]);

    const at = project.featureTypes[0]!.properties.findIndex((one) => one.name === 'name');
    const renamed = renameItem(project, `/featureTypes/0/properties/${at}`, 'title');
    const newer = edited(renameItem(renamed, '/featureTypes/0', 'greens'), 'title', {
      length: 200,
    });
    const { applied } = await publish(newer);
    expect(applied.join('\n')).not.toMatch(/Drops|Creates/);
    expect(run('SELECT title FROM greens ORDER BY 1')).toBe(before);
    expect(await differences(newer)).toEqual([]);
  });

  test('changes by hand are seen, and other tables are left alone', async () => {
    const town = await filledTown();
    town.run(`CREATE TABLE mine (n int); INSERT INTO mine VALUES (4);
      ALTER TABLE parcel DROP CONSTRAINT parcel_floors_range; ALTER TABLE parcel DROP COLUMN sold;
      ALTER TABLE parcel ADD COLUMN extra int; ALTER TABLE parcel ADD CONSTRAINT odd CHECK (floors <> price);
      ALTER TABLE owner ${isPostgis ? 'ALTER name TYPE varchar(50)' : 'MODIFY name varchar(50) NOT NULL'}`);
    const { applied } = await town.publish(TOWN, { allowDataLoss: true });
    expect(applied.sort()).toEqual([
      'Adds the "range" check on parcel.floors.',
      'Adds the column parcel.sold.',
      'Converts owner.name from varchar(50) to varchar(20).',
      'Drops the column parcel.extra, with its values.',
    ]);
    const taken = await town.attempt(renameItem(TOWN, '/featureTypes/0', 'mine'));
    expect(taken.errors.map(({ code }) => code)).toEqual(['name-taken']);
    await town.publish(design(TOWN.featureTypes[0]!));
    expect(town.run('SELECT n FROM mine; SELECT count(*) FROM parcel')).toBe('4\n2');
  });

  test('an enum takes the new code of its code list', async () => {
    const { run, imported, publish } = place();
    const kind = isPostgis ? 'kind' : "enum('a', 'b')";
    run(`${isPostgis ? "CREATE TYPE kind AS ENUM ('a', 'b');" : ''}
      CREATE TABLE things (k ${kind} DEFAULT 'a'); INSERT INTO things VALUES ('b')`);
    const values = ['a', 'b', 'c'].map((value) => ({ value }));
    await publish(edited(await imported(), 'k', { propertyType: undefined, values }));
    expect(run("INSERT INTO things VALUES ('c'), (DEFAULT); SELECT k FROM things ORDER BY k")).toBe(
      'a\nb\nc',
    );
    expect(() => run("INSERT INTO things VALUES ('d')")).toThrow(
      /invalid input value for enum|Data truncated/,
    );
  });

  test('offenders are counted, loss needs consent, and a stale plan is refused', async () => {
    const town = await filledTown();
    const before = await town.schema();
    const tight = edited(edited(TOWN, 'price', { scale: 1 }), 'floors', { max: 5 });
    const { steps, fingerprint } = await town.plan(tight);
    expect(steps.flatMap(({ offendingRows }) => offendingRows ?? [])).toEqual([2, 1]);

    const codesOf = async (project: Project, more?: Partial<PublishOrder>) =>
      (await town.attempt(project, more)).errors.map(({ code }) => code);
    expect(await codesOf(tight)).toEqual(['rows-do-not-fit', 'rows-do-not-fit']);
    expect(await codesOf(edited(TOWN, 'sold', { name: 'bought' }))).toEqual(['needs-consent']);
    expect(await codesOf(edited(TOWN, 'code', { length: 11 }), { fingerprint })).toEqual([
      'plan-changed',
    ]);
    expect(await town.schema()).toEqual(before);
  });

  test('rows need a mode, and a failure or Cancel leaves them as they were', async () => {
    const { run, attempt, publish, schema } = place();
    const names = () => run('SELECT name FROM owner ORDER BY nr');
    const withData = true;
    const cancelsLate = {
      progress(fraction = 0) {
        if (fraction === 1) throw new JobCancelled();
      },
    };
    await expect(attempt(delivered('1,Ann'), { withData }, cancelsLate)).rejects.toThrow(
      JobCancelled,
    );
    expect(await schema()).toEqual([]);

    await publish(delivered('1,Ann\n2,Bo'), { withData, verify: { mode: 'exact' } });
    expect((await attempt(delivered('3,Cy'), { withData })).errors[0]?.code).toBe('needs-mode');
    const clash = await attempt(delivered('3,Cy\n1,Di'), { withData, mode: 'append' });
    expect(clash.errors[0]?.message).toMatch(/Nothing was changed/);
    const replace = { withData, mode: 'replace', allowDataLoss: true } as const;
    await expect(attempt(delivered('9,Ed'), replace, cancelsLate)).rejects.toThrow(JobCancelled);
    expect(names()).toBe('Ann\nBo');

    await publish(delivered('2,Flo\n3,Cy'), { withData, mode: 'update' });
    expect(names()).toBe('Ann\nFlo\nCy');
    await publish(delivered('9,Ed'), replace);
    expect(names()).toBe('Ed');
  });

  test('a swap of names that is interrupted is undone, or said and then finished', async () => {
    const town = await filledTown();
    const swapped = edited(
      edited(edited(TOWN, 'code', { name: '-' }), 'use', { id: 'use', name: 'code' }),
      '-',
      { id: 'code', name: 'use' },
    );
    // The steps after the swap fail on a name that is taken.
    const clashing = structuredClone(swapped);
    clashing.featureTypes.push({ name: 'taken', properties: [{ name: 'a' }] });
    town.run('CREATE SEQUENCE taken');
    const { applied, errors } = await town.attempt(clashing);
    expect(errors[0]?.message).toMatch(isPostgis ? /Nothing was changed/ : /steps stay applied/);
    expect(applied.includes('Renames the column parcel.code to use.')).toBe(!isPostgis);

    await town.publish(swapped);
    expect(town.run('SELECT code FROM parcel ORDER BY 1')).toBe('farm\nhouse');
    expect(await town.differences(swapped)).toEqual([]);
  });

  test('a second publish at the same time is refused', async () => {
    const town = place();
    await withDriver(town.address, async (first) => {
      await first.begin();
      expect((await town.attempt(TOWN)).errors[0]?.message).toMatch(/Someone else is publishing/);
    });
    const both = await Promise.all([town.attempt(TOWN), town.attempt(TOWN)]);
    expect(both.filter(({ applied }) => applied.length > 0)).toHaveLength(1);
  });

  test('Cancel stops a step that waits for a table', async () => {
    const town = await filledTown();
    const reader = await connect(town.address);
    await reader.query('START TRANSACTION');
    await reader.query('SELECT * FROM owner');
    const isWaiting = () =>
      town.run(
        isPostgis
          ? 'SELECT count(*) FROM pg_locks WHERE NOT granted'
          : "SELECT count(*) FROM information_schema.processlist WHERE state LIKE 'Waiting for table%'",
      ) !== '0';
    let isCancelled = false;
    const attempt = town.attempt(edited(TOWN, 'name', { length: 30 }), undefined, {
      progress() {
        if (isCancelled) throw new JobCancelled();
      },
    });
    await expect.poll(isWaiting, { timeout: 20_000, interval: 200 }).toBe(true);
    isCancelled = true;
    await expect(attempt).rejects.toThrow(JobCancelled);
    await reader.close();
    expect(await town.differences(TOWN)).toEqual([]);
  });
});
