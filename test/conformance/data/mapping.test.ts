// An analyst delivers a shapefile to PostGIS in the table that a customer has prescribed.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../support/postgres';
import { RD_NEW_PRJ, writeShapefile } from '../../support/shapefile';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

const DDL = `CREATE TABLE tree_job (
  job_id varchar(10) PRIMARY KEY,
  treatment varchar(12) NOT NULL CHECK (treatment IN ('planting', 'pruning', 'felling')),
  priority varchar(8) NOT NULL CHECK (priority IN ('low', 'normal', 'urgent')),
  ordered_on date NOT NULL,
  done_on date,
  girth_m numeric(4,2) CHECK (girth_m >= 0),
  crew varchar(16) NOT NULL,
  client_code varchar(4) NOT NULL,
  geom geometry(Point,4258) NOT NULL,
  CONSTRAINT done_after_order CHECK (done_on >= ordered_on),
  CONSTRAINT girth_for_felling CHECK (treatment <> 'felling' OR girth_m IS NOT NULL)
);`;

/** Row 5 has no crew, row 8 was done before it was ordered, and row 12 fells a tree without a girth. */
function writeJobs(path: string): void {
  const numbers = Array.from({ length: 30 }, (_, n) => n);
  const day = (n: number) => String(1 + (n % 20)).padStart(2, '0');
  writeShapefile(path, {
    fields: [
      { name: 'BON', width: 20 },
      { name: 'WERK', width: 20 },
      { name: 'PRIO', type: 'N', width: 4 },
      { name: 'OPDRACHT', width: 20 },
      { name: 'GEREED', width: 20 },
      { name: 'OMTREK_CM', type: 'N', width: 6 },
      { name: 'PLOEG', width: 40 },
    ],
    rows: numbers.map((n) => [
      `B${100 + n}`,
      'PSK'[n % 3],
      1 + (Math.floor(n / 2) % 3),
      `${day(n)}/04/2025`,
      `${day(n)}/${n === 7 ? '02' : '06'}/2025`,
      n === 11 ? '' : 57 + n,
      n === 4 ? '' : ['Noordploeg', 'Zuidploeg', 'Groen BV', 'Boomzorg'][n % 4],
    ]),
    shapes: numbers.map((n) => [155000 + 10 * n, 463000]),
    prj: RD_NEW_PRJ,
    cpg: 'UTF-8',
  });
}

test('the mapping takes at most 15 actions, and the rows arrive in the table as it is', async () => {
  const folder = scratchFolder();
  const [script, shapefile] = [join(folder, 'customer.sql'), join(folder, 'bomen.shp')];
  writeFileSync(script, DDL);
  writeJobs(shapefile);
  const records = readFileSync(join(folder, 'bomen.dbf'));
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  postgres.run(`CREATE EXTENSION IF NOT EXISTS postgis; ${DDL}`);
  const constraints = `SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'tree_job'::regclass ORDER BY conname`;
  const prescribed = postgres.run(constraints);

  const ui = await start({ files: [script] });
  await ui
    .dialog()
    .getByRole('button', { name: /^Import/ })
    .click();

  const pick = (value: string, path: string, code: string) => () =>
    ui.choose(`Read ${value} in ${path} as`, code);
  const actions = [
    () => ui.view('Mapping'),
    () => ui.click('Choose the data…'),
    () => ui.chooseFile(shapefile),
    () => ui.field('Lock the definition').check(),
    () => ui.click('Match'),
    pick('P', 'treatment', 'planting'),
    pick('S', 'treatment', 'pruning'),
    pick('K', 'treatment', 'felling'),
    pick('1', 'priority', 'low'),
    pick('2', 'priority', 'normal'),
    pick('3', 'priority', 'urgent'),
    () => ui.choose('Fill client_code from', 'Constant'),
    () => ui.fill('Constant for client_code', 'AMF'),
  ];
  expect(actions.length).toBeLessThanOrEqual(15);
  for (const action of actions) await action();
  await ui.sees('57 → 0.57');
  await ui.sees('Every field of the source is read.');

  await ui.page.getByRole('tab', { name: 'Failing rows' }).click();
  await ui.sees('3 failing rows');
  await ui.sees(/breaks the rule "done_after_order"/);
  await ui.fill('PLOEG of row 5', 'Noordploeg');
  await ui.fill('GEREED of row 8', '08/06/2025');
  await ui.fill('OMTREK_CM of row 12', '140');
  await ui.sees('Every row fits');
  await ui.page.getByRole('tab', { name: 'Corrections' }).click();
  await ui.sees('BON B107');

  await ui.click('Publish…');
  await ui.click('Add a connection…');
  await ui.fill('Host', postgres.url);
  await ui.click('Add');
  await ui.click('Publish');
  await ui.sees('Loaded 30 rows into tree_job');

  const columns = 'job_id, treatment, priority, ordered_on, done_on, girth_m, crew, client_code';
  expect(
    postgres
      .run(`SELECT ${columns} FROM tree_job WHERE job_id IN ('B104', 'B107', 'B111') ORDER BY 1`)
      .trim()
      .split('\n'),
  ).toEqual([
    'B104|pruning|urgent|2025-04-05|2025-06-05|0.61|Noordploeg|AMF',
    'B107|pruning|low|2025-04-08|2025-06-08|0.64|Boomzorg|AMF',
    'B111|felling|urgent|2025-04-12|2025-06-12|1.40|Boomzorg|AMF',
  ]);
  const place = `SELECT ST_AsText(geom, 4) FROM tree_job WHERE job_id = 'B100'`;
  expect(postgres.run(place).trim()).toBe('POINT(5.3872 52.1552)');
  expect(postgres.run(constraints)).toBe(prescribed);
  expect(readFileSync(join(folder, 'bomen.dbf'))).toEqual(records);
});
