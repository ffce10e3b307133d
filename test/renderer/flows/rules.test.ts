import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

/** Rows 1 and 21 end before they start, and every second excavation has a roller. */
function writeWorks(): string {
  const folder = scratchFolder();
  const rows = Array.from({ length: 40 }, (_, n) =>
    [
      n % 2 ? 'pave' : 'dig',
      n % 4 ? 'roller' : 'spade',
      '2024-03-10',
      `2024-03-${n % 20 ? 12 : '01'}`,
      n % 2 ? '' : n + 1,
    ].join(),
  );
  writeFileSync(join(folder, 'works.csv'), ['kind,tool,opened,closed,depth', ...rows].join('\n'));
  const properties = [
    { name: 'kind', values: [{ value: 'dig' }, { value: 'pave' }] },
    { name: 'tool', values: [{ value: 'spade' }, { value: 'roller' }] },
    { name: 'opened', type: 'date' },
    { name: 'closed', type: 'date' },
    { name: 'depth', type: 'int32' },
  ];
  const featureTypes = [{ name: 'work', source: { path: 'works.csv' }, properties }];
  const path = join(folder, 'works.ftype.json');
  writeFileSync(path, JSON.stringify({ formatVersion: 1, name: 'works', featureTypes }));
  return path;
}

test('rules are made from sentences, typed, counted, and honoured by the form', async () => {
  const ui = await start({ files: [writeWorks()] });
  const add = async (sentence: string) => {
    await ui.click('Add rule');
    await ui.page.getByRole('menuitem', { name: sentence }).click();
  };
  const confirm = () => ui.dialog().getByRole('button', { name: 'Add rule' }).click();
  await ui.view('Rules');
  await add('A is before B');
  await ui.sees('2 of 40 rows break it.');
  await confirm();
  await ui.sees('2 offenders');

  await ui.field('Must hold').fill('closed - ope');
  await ui.field('Must hold').press('Tab');
  await ui.field('Must hold').pressSequentially('> 5');
  await ui.sees('40 of 40 rows break it.');
  await ui.fill('Must hold', 'closed - opened >= 0');
  await ui.sees('2 rows break the rule "opened_before_closed": closed - opened >= 0');
  await ui.click('Show rows');
  const numbers = ui.page.locator('[role=grid] tbody td:first-child');
  await expect.poll(async () => (await numbers.allInnerTexts()).map(Number)).toEqual([1, 21]);

  await ui.view('Rules');
  await add('The codes of A depend on B');
  await ui.choose('The codes of', 'tool');
  await ui.choose('depend on', 'kind');
  await confirm();
  await ui.field('roller with dig').uncheck();
  await ui.sees('10 offenders');

  await ui.view('Try it');
  await ui.click('New feature');
  await ui.choose('kind', 'dig');
  await expect
    .poll(() => ui.field('tool').locator('option').allInnerTexts())
    .toEqual(['', 'spade']);
  await ui.fill('opened', '2024-05-02');
  await ui.fill('closed', '2024-05-01');
  await ui.sees('Breaks 1 rule');
});
