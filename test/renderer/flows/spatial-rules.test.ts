import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFaultyPlots } from '../../support/faulty-plots';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();
const FINDING = '#e11d48';

test('adds spatial rules, steps through what breaks them, and saves a report', async () => {
  const folder = scratchFolder();
  const ui = await start({ files: [writeFaultyPlots(folder, false).path] });
  const add = async (name: string) => {
    await ui.click('Add rule');
    await ui.page.getByRole('menuitem', { name }).click();
  };
  await ui.view('Rules');
  await add('Shapes leave no gaps');
  await ui.sees('1 gap breaks the rule "no_gaps"');
  await ui.fill('Tolerance', '0.6');
  await ui.sees('Holds');

  await ui.fill('Tolerance', '');
  await ui.fill('Only where', 'number <> 15');
  await ui.sees('2 gaps break the rule "no_gaps"');
  await ui.click('Show on map');
  await ui.sees(/1 of 2\s*Gap at rows 8, 9, 10/);
  await ui.click('Next finding');
  await ui.sees(/2 of 2\s*Gap at rows 16, 17, 22, 23/);
  await ui.click('Previous finding');
  await ui.sees('1 of 2');
  await ui.click('Delete no_gaps');

  await add('Shapes do not overlap');
  await ui.sees('2 rows break the rule "no_overlap" with 1 overlap');
  await ui.click('Show on map');
  await ui.sees('Overlap at rows 8, 9');
  await ui.expectDrawn(FINDING, 300);
  await ui.click('Stop showing findings');
  await expect.poll(async () => (await ui.pixelsOf(FINDING)).length).toBe(0);

  await ui.click(/^\d+ problems$/);
  await ui.click('Save a report…');
  await ui.click('Web page');
  await ui.chooseFile(join(folder, 'report.html'));
  await ui.sees('Saved report.html.');
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).toContain('Overlap at rows 8, 9');
});
