// Rules in real databases: imported from checks, migrated, and left alone when nothing changed.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { applyChanges } from '../../../src-core/model/change';
import type { Project } from '../../../src-core/model/project';
import type { FeatureRule } from '../../../src-core/model/rules';
import { importFiles } from '../../support/checking';
import { importTables } from '../../support/live-tables';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { projectOf } from '../../support/memory-layer';
import { startPostgres, type Postgres } from '../../support/postgres';
import { errorsOf, inGeopackage, published, publishTo } from '../../support/publish-targets';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-rules-'));
const file = join(folder, 'town.gpkg');
writeFileSync(
  join(folder, 'works.csv'),
  'nr,kind,opened,closed,depth\n1,dig,2024-01-01,2024-01-20,2\n2,pave,2024-02-01,2024-02-03,\n3,pave,2024-03-01,,\n',
);

let postgres: Postgres;
let maria: MariaDb;
beforeAll(async () => {
  [postgres, maria] = await Promise.all([startPostgres(), startMariaDb()]);
  postgres.run('CREATE EXTENSION postgis');
}, 120_000);
afterAll(async () => {
  postgres?.stop();
  await maria?.stop();
});

const DATABASES = [
  { label: 'PostGIS', address: () => postgres.url, run: (sql: string) => postgres.run(sql) },
  { label: 'MariaDB', address: () => maria.url, run: (sql: string) => maria.run(sql) },
  { label: 'GeoPackage', address: () => file, run: (sql: string) => inGeopackage(file, sql) },
];

const DATES = { name: 'dates', check: 'closed >= opened' };
const DEPTH = { name: 'has_depth', when: "kind = 'dig'", check: 'depth IS NOT NULL' };
const WORKS = projectOf({
  name: 'works',
  source: { path: 'works.csv' },
  properties: [
    { name: 'nr', type: 'int32' },
    { name: 'kind', length: 10 },
    { name: 'opened', type: 'date' },
    { name: 'closed', type: 'date' },
    { name: 'depth', type: 'int32' },
  ],
});
const withRules = (project: Project, ...rules: FeatureRule[]) =>
  applyChanges(project, [
    { path: '/featureTypes/0/rules', value: rules.length ? rules : undefined },
  ]);

describe.each(DATABASES)('$label', ({ address, run }) => {
  const stepsOf = async (project: Project, withData = false) =>
    (await published(address(), project, folder, { withData })).applied.filter(
      (step) => !step.startsWith('Records'),
    );
  const refuses = (sql: string) => expect(() => run(sql)).toThrow(/check|constraint/i);

  it('enforces, migrates and drops the rules of a design', async () => {
    const short = { name: 'short', check: 'closed - opened <= 10' };
    const first = withRules(WORKS, DATES, DEPTH, { ...short, severity: 'warning' });
    await stepsOf(first, true);
    expect(run('SELECT count(*) FROM works')).toBe('3');
    refuses("UPDATE works SET closed = '2020-01-01'");
    refuses('UPDATE works SET depth = NULL');
    expect(await stepsOf(first)).toEqual([]);

    const refused = await publishTo(address(), withRules(WORKS, DATES, DEPTH, short), folder, {
      withData: false,
    });
    expect(errorsOf(refused)).toMatch(/1 row.*short|short.*1 row/);

    const longer = withRules(WORKS, DATES, { ...short, check: 'closed <= opened + 30' });
    const renamed = renameItem(longer, '/featureTypes/0/properties/3', 'ended');
    await stepsOf(renamed);
    expect(await stepsOf(renamed)).toEqual([]);
    run('UPDATE works SET depth = NULL');
    refuses("UPDATE works SET ended = '2020-01-01'");
    refuses("UPDATE works SET ended = '2030-01-01'");

    await stepsOf(withRules(renamed));
    run("UPDATE works SET ended = '2020-01-01'");
  }, 120_000);

  it("imports someone else's checks, and changes only the one whose rule is edited", async () => {
    run(`CREATE TABLE theirs (nr integer PRIMARY KEY, kind varchar(10), opened date, closed date, depth integer,
        CONSTRAINT in_order CHECK (depth >= 0 AND closed >= opened),
        CONSTRAINT digging CHECK (kind <> 'dig' OR depth IS NOT NULL));
      INSERT INTO theirs VALUES (1, 'dig', '2024-01-01', '2024-01-20', 2)`);
    const isFile = address() === file;
    if (isFile)
      run("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('theirs', 'attributes')");
    const imported = async () => {
      const all = isFile
        ? await importFiles([file], folder)
        : (await importTables(address(), 'theirs')).project;
      return all.featureTypes.find(({ name }) => name === 'theirs')!;
    };
    const type = await imported();
    const project = projectOf(type);
    const [digging, inOrder] = [...type.rules!].sort((a, b) => a.name.localeCompare(b.name));
    expect([digging, inOrder]).toEqual([
      { name: 'digging', check: "kind <> 'dig' OR depth IS NOT NULL" },
      { name: 'in_order', check: 'closed >= opened' },
    ]);
    const older = applyChanges(withRules(project), [{ path: '/featureTypes/0/notKept' }]);
    expect(await stepsOf(older)).toEqual([]);
    expect((await imported()).rules).toEqual(type.rules);
    expect(await stepsOf(project)).toEqual([]);

    const edited = withRules(project, digging!, { ...inOrder!, check: 'closed > opened' });
    expect((await stepsOf(edited)).join()).not.toContain('digging');
    expect(await stepsOf(edited)).toEqual([]);
    refuses('UPDATE theirs SET closed = opened');
    refuses('UPDATE theirs SET depth = -1');
    refuses('UPDATE theirs SET depth = NULL');

    await stepsOf(withRules(project));
    run("UPDATE theirs SET depth = NULL, closed = '2000-01-01'");
    refuses('UPDATE theirs SET depth = -1');
  }, 120_000);
});
