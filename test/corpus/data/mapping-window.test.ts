import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { corpusPath } from '../../support/corpus';
import { startPostgres } from '../../support/postgres';
import { useStudios } from '../../support/window';

const start = useStudios();

/** These are wrong on purpose. */
const WRONG_ROWS = [
  1, 10, 11, 12, 16, 21, 23, 28, 32, 34, 40, 42, 45, 53, 60, 61, 72, 73, 110, 121, 160, 181,
];

test("street works are mapped in the window, and arrive in the customer's table", async () => {
  const script = corpusPath('../cases/mapping/customer.sql');
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  postgres.run(`CREATE EXTENSION postgis; ${readFileSync(script, 'utf8')}`);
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
    () => ui.chooseFile(corpusPath('../cases/mapping/werken.shp')),
    () => ui.click('Match'),
    pick('G', 'work_kind', 'excavation'),
    pick('A', 'work_kind', 'resurfacing'),
    pick('K', 'work_kind', 'cabling'),
    pick('1', 'status', 'planned'),
    pick('2', 'status', 'active'),
    pick('3', 'status', 'finished'),
    () => ui.choose('Fill supplier_code from', 'Constant'),
    () => ui.fill('Constant for supplier_code', 'S001'),
  ];
  for (const action of actions) await action();

  await ui.page.getByRole('tab', { name: 'Failing rows' }).click();
  await ui.sees(`${WRONG_ROWS.length} failing rows`);
  await ui.page.getByRole('tab', { name: 'Fields' }).click();
  const keys = WRONG_ROWS.map((row) => `'W${String(row - 1).padStart(4, '0')}'`);
  await ui.fill('Row filter', `NR NOT IN (${keys.join(', ')})`);

  await ui.click('Publish…');
  await ui.click('Add a connection…');
  await ui.fill('Host', postgres.url);
  await ui.click('Add');
  await ui.click('Publish');
  await ui.sees(`Loaded ${200 - WRONG_ROWS.length} rows into street_work`);
  const columns = 'work_kind, status, start_date, depth_m, supplier_code, ST_SRID(geom)';
  expect(postgres.run(`SELECT ${columns} FROM street_work WHERE work_id = 'W0006'`)).toBe(
    'excavation|planned|2025-03-07|0.56|S001|4258',
  );
});
