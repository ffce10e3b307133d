import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeProject } from '../../support/projects';
import { useStudios } from '../../support/window';

const start = useStudios();

test('unsaved work is not dropped without asking', async () => {
  const { path } = writeProject();
  const ui = await start({ files: [path] });
  await ui.fill('Title', 'Plot');
  const close = async () => {
    await ui.click('Project menu');
    await ui.page.getByRole('menuitem', { name: 'Close project' }).click();
  };
  await close();
  await ui.click('Cancel');
  expect(await ui.field('Title').inputValue()).toBe('Plot');

  await close();
  await ui.dialog().getByRole('button', { name: 'Save', exact: true }).click();
  await ui.sees('Drop your data here');
  expect(readFileSync(path, 'utf8')).toContain('"title": "Plot"');
});

test('saving by keyboard includes the field being typed in, and Save as keeps the data linked', async () => {
  const { folder, path } = writeProject();
  const ui = await start({ files: [path] });
  await ui.field('Title').fill('Still typing');
  await ui.page.keyboard.press('ControlOrMeta+Shift+s');
  await ui.chooseFile(join(folder, 'data', 'copy'));
  await ui.misses('Unsaved');
  const [type] = JSON.parse(
    readFileSync(join(folder, 'data', 'copy.ftype.json'), 'utf8'),
  ).featureTypes;
  expect(type).toMatchObject({ title: 'Still typing', source: { path: 'parcels.shp' } });

  await ui.click('Undo');
  expect((await ui.project()).featureTypes[0].source.path).toBe('parcels.shp');
});

test('unsaved edits are recovered after a crash', async () => {
  const { path, text } = writeProject();
  const first = await start({ files: [path] });
  await first.fill('Title', 'Not saved');
  const { home } = first.studio;
  const isKept = () =>
    readdirSync(home, { recursive: true, withFileTypes: true }).some(
      (entry) =>
        entry.name.endsWith('.json') &&
        readFileSync(join(entry.parentPath, entry.name), 'utf8').includes('Not saved'),
    );
  await expect.poll(isKept).toBe(true);
  await first.studio.kill();
  await first.sees('process has stopped');
  // A page without its server logs that it cannot load things.
  await first.page.close();
  first.studio.errors.length = 0;

  const second = await start({ home });
  await second.click('Recover');
  expect(await second.field('Title').inputValue()).toBe('Not saved');
  await second.sees('Unsaved');
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('a file changed on disk is noticed before it is overwritten', async () => {
  const { path, text } = writeProject();
  const ui = await start({ files: [path] });
  await ui.fill('Title', 'Mine');
  const theirs = text.replace('"cadastre"', '"theirs"');
  writeFileSync(path, theirs);
  await ui.click('Save');
  await ui.sees('was changed by another program');
  expect(readFileSync(path, 'utf8')).toBe(theirs);

  await ui.click('Overwrite');
  await expect.poll(() => readFileSync(path, 'utf8')).toContain('Mine');
});

test('a moved source is relinked', async () => {
  const { folder, path } = writeProject();
  renameSync(join(folder, 'data'), join(folder, 'moved'));
  const ui = await start({ files: [path] });
  await ui.click('Find the file…');
  await ui.chooseFile(join(folder, 'moved', 'parcels.shp'));
  await ui.view('Data');
  await ui.sees('120 rows');
  expect((await ui.project()).featureTypes[0].source.path).toBe('moved/parcels.shp');
});

test('a project from a newer version is refused unharmed', async () => {
  const { path, text } = writeProject();
  const newer = text.replace('"formatVersion":1', '"formatVersion":99');
  writeFileSync(path, newer);
  const ui = await start({ files: [path] });
  await ui
    .dialog()
    .getByText(/cadastre\.ftype\.json.*format version 99/)
    .waitFor();
  await ui.click('OK');
  await ui.sees('Drop your data here');
  expect(readFileSync(path, 'utf8')).toBe(newer);
});
