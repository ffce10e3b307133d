import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { _electron, type ElectronApplication, type Page } from 'playwright-core';
import { resourcePath } from '../../src-main/system/resources';
import { makeHome } from './browser';
import { watchErrors } from './page-errors';

export interface Desktop {
  app: ElectronApplication;
  page: Page;
  home: string;
  errors: string[];
  /** Ends the app without asking about unsaved edits. */
  close(): Promise<void>;
}

/** None for graphics: the app has to draw without a GPU by itself. The sandbox refuses root. */
export const DESKTOP_FLAGS = [
  '--disable-background-networking',
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

export function packagedApp(): string {
  const arch = process.arch === 'x64' ? '' : `-${process.arch}`;
  const executable = {
    win32: `win${arch}-unpacked/FeatureType Studio.exe`,
    darwin: `mac${arch}/FeatureType Studio.app/Contents/MacOS/FeatureType Studio`,
  }[process.platform as string];
  const path = resourcePath(
    `.cache/test-app/${executable ?? `linux${arch}-unpacked/featuretype-studio`}`,
  );
  if (!existsSync(path)) throw new Error('The app is not packaged. Run "npm run test:desktop".');
  return path;
}

export async function launchDesktop({
  files = [] as string[],
  home = makeHome(),
} = {}): Promise<Desktop> {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  const app = await _electron.launch({
    executablePath: packagedApp(),
    args: [...DESKTOP_FLAGS, ...files],
    env: { ...env, FTSTUDIO_HOME: home },
  });
  const main = app.process();
  const exited = once(main, 'exit');
  const page = await app.firstWindow();
  const errors = watchErrors(page);
  await page.waitForURL('ftstudio://app/');

  // Playwright reaches the electron module through a function that Node 18 lacks.
  if (await app.evaluate(() => !process.getBuiltinModule)) {
    const electron = await app.evaluateHandle(() => process.mainModule.require('electron'));
    app.evaluate = electron.evaluate.bind(electron);
  }

  async function close() {
    // Playwright's own close waits for a window that may be asking a question.
    app.evaluate(({ app }) => app.exit(0)).catch(() => main.kill('SIGKILL'));
    await exited;
  }
  return { app, page, home, errors, close };
}

/** Runs a scan in a worker of the packaged app. Resolves to its result, or to the failed reply. */
export function scanInPackage(app: ElectronApplication, sources: object[]) {
  return app.evaluate((_, sources) => {
    const load = (name) => process.getBuiltinModule?.(name) ?? process.mainModule.require(name);
    const script = `${process.resourcesPath}/app.asar.unpacked/dist/main/worker.cjs`;
    const worker = new (load('worker_threads').Worker)(script);
    const flags = new Int32Array(new SharedArrayBuffer(8));
    worker.postMessage({ serial: 1, name: 'scan', input: { sources, sampleRows: 1 }, flags });
    return new Promise((resolve, reject) => {
      worker.on('error', reject);
      worker.on('message', (reply) => reply.kind !== 'progress' && resolve(reply.result ?? reply));
    });
  }, sources);
}
