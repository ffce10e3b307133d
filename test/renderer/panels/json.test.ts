import { expect, test } from 'vitest';
import { useStudios, type Driver } from '../../support/window';

const start = useStudios();

const TEXT = `{
"formatVersion": 1, "name": "roads",
"featureTypes": [{ "name": "road",
"nameTemplate": "Road {width}",
"properties": [
{ "name": "width", "type": "float64", "min": 0, "max": 50 },
{ "name": "half", "type": "float64", "expression": "properties.width / 2" }
]}]}`;

async function startWith(text: string) {
  const ui = await start();
  await ui.click(/^New/);
  await ui.view('JSON');
  await ui.setEditorText(text);
  return ui;
}

/** The numbers of the lines that have a red squiggle. */
function errorLines({ page }: Driver) {
  return page.evaluate(() => {
    const topOf = (element: Element) =>
      Math.round(element.parentElement.getBoundingClientRect().top);
    const numbers = [...document.querySelectorAll('.line-numbers')];
    return [...document.querySelectorAll('.squiggly-error')].map((squiggle) =>
      Number(numbers.find((number) => topOf(number) === topOf(squiggle))?.textContent),
    );
  });
}

const token = (ui: Driver, text: string) =>
  ui.page.locator('.view-line').getByText(text, { exact: true }).first();

test('the JSON and the form stay in step, with one undo history', async () => {
  const ui = await startWith(TEXT);
  await ui.view('Properties');
  await expect.poll(ui.propertyNames).toEqual(['width', 'half']);
  await ui.property('width');
  await ui.fill('Maximum', '12');

  await ui.view('JSON');
  expect(await ui.editorText()).toContain('"max": 12');
  await ui.page.keyboard.press('ControlOrMeta+z');
  expect(await ui.editorText()).toBe(TEXT);
});

test('schema and design errors stand on their line, and a quick fix mends one', async () => {
  const ui = await startWith(TEXT.replace('"half", "type": "float64"', '"half", "type": "real"'));
  await expect.poll(() => errorLines(ui)).toEqual([7]);
  await ui.setEditorText(TEXT.replace('"min": 0', '"min": 90'));
  await expect.poll(() => errorLines(ui)).toEqual([6]);

  await ui.page.getByRole('contentinfo').getByRole('button', { name: /Swap/ }).click();
  expect((await ui.project()).featureTypes[0].properties[0]).toMatchObject({ min: 50, max: 90 });
});

test('half-typed JSON stays as typed while the form keeps the last valid model', async () => {
  const ui = await startWith(TEXT);
  const halfTyped = TEXT.replace('"max": 50 }', '"max": }');
  await ui.setEditorText(halfTyped);
  await expect.poll(() => errorLines(ui)).toEqual([6]);

  await ui.view('Properties');
  await ui.sees('0 to 50');
  expect(await ui.field('Name of width').isDisabled()).toBe(true);
  await ui.view('JSON');
  expect(await ui.editorText()).toBe(halfTyped);
});

test('keys are completed and explained', async () => {
  const ui = await startWith(TEXT);
  await token(ui, '"expression"').hover();
  await ui.sees('Computes the value');

  await token(ui, '"nameTemplate"').click();
  await ui.page.keyboard.press('End');
  await ui.page.keyboard.type('\n"abstr');
  await ui.page.locator('.suggest-widget').getByText('abstract').first().waitFor();
});

test('F2 renames a property everywhere and keeps its id', async () => {
  const ui = await startWith(TEXT);
  await token(ui, '"width"').click();
  await ui.page.keyboard.press('F2');
  await ui.page.locator('.rename-input').fill('breadth');
  await ui.page.keyboard.press('Enter');
  await token(ui, '"breadth"').waitFor();

  const [road] = (await ui.project()).featureTypes;
  expect(road.nameTemplate).toBe('Road {breadth}');
  expect(road.properties[0]).toMatchObject({ id: 'width', name: 'breadth' });
  expect(road.properties[1].expression).toBe('properties.breadth / 2');
});
