// Actions, composite keys and clock defaults, carried out by each database that runs here.
import { expect, test } from 'vitest';
import { findTarget } from '../../../src-core/formats/registry';
import type { ReadContext } from '../../../src-core/importing/reader';
import { readSqlScript } from '../../../src-core/sql/read/script';
import { ENGINES } from '../../support/sql-engines';
import { TOWN_SCRIPT } from '../../support/town-script';

test.each(Object.keys(ENGINES))('%s acts on them', async (format) => {
  const { project } = await readSqlScript(TOWN_SCRIPT, { fileName: 'town.sql' } as ReadContext);
  const day = format === 'h2' ? '"DAY"' : 'day';
  const statements = [
    `INSERT INTO street VALUES (1, 1, 1), (1, 2, 2);
     INSERT INTO house (id, town, street, main) VALUES (1, 1, 1, 2), (2, 1, 2, 2);
     DELETE FROM street WHERE nr = 2; UPDATE street SET nr = 7;`,
    `SELECT street FROM house WHERE main IS NULL AND seen IS NOT NULL AND ${day} = CURRENT_DATE;`,
    'INSERT INTO house (id, town, street) VALUES (3, 2, 7);',
  ];
  const engine = await ENGINES[format]!();
  try {
    const [created, changed, found, orphan] = engine.runEach([
      { sql: findTarget(format)!.plan(project, { settings: {} }).write(), fresh: true },
      ...statements.map((sql) => ({ sql })),
    ]);
    expect([created!.error, changed!.error, found]).toEqual([undefined, undefined, { rows: '7' }]);
    expect(orphan!.error).toMatch(/foreign key|referential/i);
  } finally {
    await engine.stop();
  }
});
