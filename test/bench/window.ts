// Times the window. Opening a file is timed in the browser shell, whose file dialog is in the page.
import { writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Page } from 'playwright-core';
import { launchStudio, type Studio } from '../support/browser';
import { launchDesktop, type Desktop } from '../support/desktop';
import { median, orFailure, percentile, type Figure } from './figures';
import { wideProject } from './projects';

const EDITS = 40;
const WARM_UP_EDITS = 3;
const PAUSE_MS = 60;

interface Editing {
  name: string;
  open(page: Page): Promise<void>;
  /** Does all but the key press that makes the edit, and returns that key. */
  prepare(page: Page, serial: number): Promise<string>;
}

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last();

async function openEditor(page: Page, name: string) {
  await page.getByRole('tablist', { name: 'Views' }).getByRole('tab', { name }).click();
  await page.locator('.monaco-editor .view-line').first().waitFor();
}

const EDITINGS: Editing[] = [
  {
    name: 'rename in the form',
    open: async () => undefined,
    async prepare(page, serial) {
      const name = page.locator('[role=grid] [aria-label^="Name of "]');
      await name.nth(2).fill(`renamed_${serial}`);
      return 'Enter';
    },
  },
  {
    name: 'type in the JSON',
    async open(page) {
      await openEditor(page, 'JSON');
      const name = page.locator('.view-line span span', { hasText: /^"field_1"$/ });
      await name.first().click();
    },
    prepare: async () => 'x',
  },
  {
    name: 'name a column, PostGIS shown',
    async open(page) {
      await openEditor(page, 'Export');
      await page.getByRole('tab', { name: 'Names' }).click();
    },
    async prepare(page, serial) {
      await page.locator('[aria-label="field_0 in PostGIS"]').fill(`column_${serial}`);
      return 'Enter';
    },
  },
];

const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY);

const inBrowser = (files?: string[]) =>
  launchStudio({ viewport: { width: 1280, height: 800 }, files });

/** The desktop app, unless there is no display. */
const inWindow = (files: string[]) => (hasDisplay ? launchDesktop({ files }) : inBrowser(files));

async function withStudio<Result>(
  starting: Promise<Studio | Desktop>,
  work: (page: Page) => Promise<Result>,
) {
  const studio = await starting;
  try {
    const result = await work(studio.page);
    if (studio.errors.length > 0) throw new Error(studio.errors.join('\n'));
    return result;
  } finally {
    await studio.close();
  }
}

/** Seconds from starting the app to its first button, and from opening a file to its features. */
function timeOpening(shapefile: string) {
  const start = performance.now();
  return withStudio(inBrowser(), async (page) => {
    await button(page, 'Choose files…').waitFor();
    const launch = (performance.now() - start) / 1000;
    const load = await page.evaluate(() => {
      const [script] = performance.getEntriesByType('resource');
      return (performance.now() - script.startTime) / 1000;
    });
    await button(page, 'Choose files…').click();
    await page.getByLabel('File name').fill(shapefile);
    await button(page, 'Open').evaluate((open) =>
      open.addEventListener('click', () => performance.mark('opened')),
    );
    await button(page, 'Open').click();
    const patience = { polling: 250, timeout: 120_000 };
    await page.waitForFunction(() => performance.getEntriesByName('layers drawn')[0], 0, patience);
    const [opened, firstPreview, all] = await page.evaluate(
      (marks) => marks.map((mark) => performance.getEntriesByName(mark)[0]?.startTime / 1000),
      ['opened', 'first preview drawn', 'layers drawn'],
    );
    return { launch, load, first: (firstPreview || all) - opened, all: all - opened };
  });
}

/** Milliseconds from a key going down until the window has painted the edit that it made. */
async function timeEdit(page: Page, key: string) {
  const timing = await page.evaluateHandle(() => ({
    done: new Promise<number>((resolve) => {
      const listening = new AbortController();
      let pressedAt = 0;
      const afterPaint = () =>
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressedAt)));
      const onKey = (event: KeyboardEvent) => {
        if (['Control', 'Meta'].includes(event.key)) return;
        pressedAt = event.timeStamp;
        // A character changes the text only after its key has gone down.
        if (event.key.length === 1 && !event.ctrlKey && !event.metaKey) return;
        listening.abort();
        afterPaint();
      };
      const options = { capture: true, signal: listening.signal };
      addEventListener('keydown', onKey, options);
      addEventListener('keypress', () => (listening.abort(), afterPaint()), options);
    }),
  }));
  await page.keyboard.press(key);
  return timing.evaluate(({ done }) => done);
}

async function timeEdits(
  page: Page,
  editing: Editing,
  goesOn = async (done: number) => done < WARM_UP_EDITS + EDITS,
) {
  await editing.open(page);
  const times: number[] = [];
  for (let serial = 0; await goesOn(serial); serial++) {
    const key = await editing.prepare(page, serial);
    await page.waitForTimeout(PAUSE_MS);
    times.push(await timeEdit(page, key));
  }
  if (!(await page.title()).startsWith('•')) throw new Error(`${editing.name} changed nothing.`);
  if (await page.getByText('Not a valid project').isVisible()) {
    throw new Error(`${editing.name} broke the project.`);
  }
  return times.slice(WARM_UP_EDITS);
}

function editFigure(work: string, times: number[]): Figure {
  const slow = percentile(times, 0.95);
  const ours = `${Math.round(slow)} ms at p95, median ${Math.round(median(times))}, slowest ${Math.round(Math.max(...times))}`;
  return { work: `edit: ${work}`, ours };
}

async function editFigures(base: string): Promise<Figure[]> {
  const path = join(dirname(base), 'wide.ftype.json');
  const figures: Figure[] = [];
  writeFileSync(path, wideProject());
  for (const editing of EDITINGS) {
    const times = await withStudio(inWindow([path]), async (page) => {
      await page.getByText('Sample features').waitFor();
      return timeEdits(page, editing);
    });
    figures.push(editFigure(editing.name, times));
  }

  // GeoJSON takes the longest to read.
  const project = JSON.parse(wideProject());
  project.featureTypes.at(-1).source = { path: `${base}.geojson` };
  writeFileSync(path, JSON.stringify(project, null, 2));
  const during = await withStudio(inWindow([path]), async (page) => {
    const scan = page.getByText(`Reading ${basename(base)}.geojson`);
    await scan.waitFor();
    return timeEdits(page, EDITINGS[0], () => scan.isVisible());
  });
  const work = `rename throughout a scan (${during.length} edits)`;
  const tooShort = { work: `edit: ${work}`, ours: 'the scan was over' };
  return [...figures, during.length > 0 ? editFigure(work, during) : tooShort];
}

/** Seconds from starting the packaged app to its first button. */
async function timeDesktopLaunch() {
  const start = performance.now();
  const { page, close } = await launchDesktop();
  await button(page, 'Choose files…').waitFor();
  const seconds = (performance.now() - start) / 1000;
  await close();
  return seconds;
}

async function desktopFigures(runs: number): Promise<Figure[]> {
  const work = 'launch, packaged desktop app';
  if (!hasDisplay) {
    return [{ work, ours: 'there is no display; use xvfb-run' }];
  }
  const times: number[] = [];
  for (let round = 0; round < runs; round++) times.push(await timeDesktopLaunch());
  return [{ work, ours: `${Math.min(...times).toFixed(2)} s` }];
}

async function openingFigures(base: string, runs: number): Promise<Figure[]> {
  const openings: Awaited<ReturnType<typeof timeOpening>>[] = [];
  for (let round = 0; round < runs; round++) openings.push(await timeOpening(`${base}.shp`));
  const [launch, load, first, all] = (['launch', 'load', 'first', 'all'] as const).map((moment) =>
    Math.min(...openings.map((opening) => opening[moment])),
  );
  return [
    {
      work: 'launch, in a browser',
      ours: `${launch.toFixed(2)} s, of which the page ${load.toFixed(2)} s`,
    },
    {
      work: 'open to first features',
      ours: `${first.toFixed(2)} s; whole layer ${all.toFixed(2)} s`,
    },
  ];
}

export async function timeWindow(base: string, runs: number, isWanted: (name: string) => boolean) {
  return [
    ...(isWanted('launch') ? await orFailure('launch', () => desktopFigures(runs)) : []),
    ...(isWanted('open') ? await orFailure('open', () => openingFigures(base, runs)) : []),
    ...(isWanted('edit') ? await orFailure('edit', () => editFigures(base)) : []),
  ];
}
