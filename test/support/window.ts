// Drives the window as an analyst does, in either shell.
import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterEach, expect } from 'vitest';
import { launchStudio, type Studio, type StudioOptions } from './browser';
import { RD_NEW_PRJ, square, writeShapefile } from './shapefile';

export const scratchFolder = () => mkdtempSync(join(tmpdir(), 'ftstudio-ui-'));

const USES = ['office', 'retail', 'housing'];

/** 120 parcels near Amersfoort. Three have a long street name, and four have no year. */
export function writeParcels(folder = scratchFolder()): string {
  const path = join(folder, 'parcels.shp');
  const numbers = Array.from({ length: 120 }, (_, index) => index);
  writeShapefile(path, {
    fields: [
      { name: 'PARCEL_ID', type: 'N', width: 9 },
      { name: 'LAND_USE', width: 254 },
      { name: 'STREET', width: 80 },
      { name: 'BUILT', type: 'N', width: 6 },
    ],
    rows: numbers.map((n) => [
      n + 1,
      USES[n % 3],
      n % 40 === 7 ? `Burgemeester van Curaçaostraat ${n}` : `Caféweg ${n}`,
      n % 30 === 5 ? -9999 : 1900 + n,
    ]),
    shapes: numbers.map((n) =>
      square(155000 + 50 * (n % 12), 463000 + 50 * Math.floor(n / 12), 46),
    ),
    prj: RD_NEW_PRJ,
    cpg: 'UTF-8',
  });
  return path;
}

export function driver(page: Page) {
  const dialog = () => page.getByRole('dialog').last();
  const inspector = page.getByRole('region', { name: 'Inspector' });
  const map = page.getByRole('region', { name: 'Map preview' });
  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true }).last();

  const focusEditor = () =>
    page
      .locator('.monaco-editor')
      .first()
      .click({ position: { x: 200, y: 14 } });

  const ui = {
    page,
    inspector,
    map,
    dialog,
    button,
    click: (name: string | RegExp) => button(name).click(),
    /** Waits until the text is on screen. */
    sees: (text: string | RegExp) =>
      page.getByText(text).filter({ visible: true }).first().waitFor(),
    misses: (text: string | RegExp) =>
      expect.poll(() => page.getByText(text).filter({ visible: true }).count()).toBe(0),
    view: (name: string) =>
      page.getByRole('tablist', { name: 'Views' }).getByRole('tab', { name }).click(),
    settings: (name: string) => inspector.getByRole('tab', { name }).click(),
    item: (name: string, modifiers?: ('Shift' | 'ControlOrMeta')[]) =>
      page.locator(`[data-item=${JSON.stringify(name)}]`).click({ modifiers }),
    property: (name: string, modifiers?: ('Shift' | 'ControlOrMeta')[]) =>
      button(`Select ${name}`).click({ modifiers }),
    field: (label: string) => page.getByLabel(label, { exact: true }).last(),
    propertyNames: () =>
      page
        .getByRole('grid')
        .getByRole('button', { name: /^Select / })
        .evaluateAll((all) => all.map((each) => each.getAttribute('aria-label').slice(7))),

    /** A select in the grid lists its choices only once it has the focus. */
    async choose(label: string, choice: string) {
      await ui.field(label).focus();
      await ui.field(label).selectOption(choice);
    },

    async fill(label: string, text: string) {
      await ui.field(label).fill(text);
      await ui.field(label).press('Tab');
    },

    /** Answers the browser shell's file dialog. */
    async chooseFile(path: string) {
      await dialog().getByLabel('File name').fill(path);
      await dialog()
        .getByRole('button', { name: /^(Open|Save)$/ })
        .click();
    },

    async chooseCrs(query: string, name: RegExp) {
      await dialog().getByRole('combobox').fill(query);
      await dialog().getByRole('option', { name }).first().click();
    },

    /** Drops files as a browser does: with their content and without their paths. */
    async drop(paths: string[]) {
      const files = paths.map((path) => ({ name: basename(path), bytes: [...readFileSync(path)] }));
      await page.getByRole('main').waitFor();
      await page.evaluate((dropped) => {
        const dataTransfer = new DataTransfer();
        for (const { name, bytes } of dropped)
          dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(
          new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
        );
      }, files);
    },

    /** The whole text of the open editor, which shows only a part of it. */
    async editorText() {
      await focusEditor();
      await page.keyboard.press('ControlOrMeta+a');
      await page.keyboard.press('ControlOrMeta+c');
      return page.evaluate(() => navigator.clipboard.readText());
    },

    async setEditorText(text: string) {
      await focusEditor();
      await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await page.keyboard.press('ControlOrMeta+a');
      await page.keyboard.press('ControlOrMeta+v');
    },

    /** The project as the JSON view has it. Leaves the Properties view open. */
    async project() {
      await ui.view('JSON');
      const project = JSON.parse(await ui.editorText());
      await ui.view('Properties');
      return project;
    },

    /** Where the map itself, without the legend and notes over it, shows a colour. */
    async pixelsOf(colour: string, tolerance = 6) {
      const canvas = map.locator('canvas');
      const style = '[aria-label="Map preview"] .floating { visibility: hidden }';
      const { data, width } = PNG.sync.read(await canvas.screenshot({ style }));
      const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
      const found: { x: number; y: number }[] = [];
      for (let at = 0; at < data.length; at += 4) {
        if (wanted.every((channel, index) => Math.abs(data[at + index] - channel) <= tolerance)) {
          found.push({ x: (at / 4) % width, y: Math.floor(at / 4 / width) });
        }
      }
      return found;
    },

    async expectDrawn(colour: string, pixels = 500) {
      await expect
        .poll(async () => (await ui.pixelsOf(colour)).length, { timeout: 40_000 })
        .toBeGreaterThan(pixels);
    },

    /** Gives the selected type a solid fill, which can be found on the map. */
    async paint(colour: string) {
      await ui.view('Style');
      await ui.fill('Fill colour', colour);
      await ui.field('Fill opacity').fill('1');
    },

    /** Clicks well inside the topmost patch of a colour. */
    async clickDrawn(colour: string) {
      const pixels = await ui.pixelsOf(colour);
      const { x, y } = pixels.filter((pixel) => pixel.y === pixels[0].y + 6)[6];
      await map.locator('canvas').click({ position: { x, y } });
    },
  };
  return ui;
}

export type Driver = ReturnType<typeof driver>;

/** Call once in a test file. Each app that a test starts is closed, and must have logged no error. */
export function useStudios() {
  const open: Studio[] = [];
  afterEach(async () => {
    const studios = open.splice(0);
    const errors = studios.flatMap((studio) => studio.errors);
    await Promise.all(studios.map((studio) => studio.close()));
    expect(errors).toEqual([]);
  });
  return async (options: StudioOptions = {}) => {
    const studio = await launchStudio({ viewport: { width: 1280, height: 800 }, ...options });
    open.push(studio);
    await studio.page.getByRole('main').waitFor();
    return { ...driver(studio.page), studio };
  };
}
