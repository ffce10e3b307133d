import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import openInBrowser from 'open';
import { serveBrowserShell } from '../browser/server';
import { resourcePath } from '../../system/resources';
import { Workspace } from '../../workspace/workspace';
import { electronBinary } from './electron-binary';

export interface LaunchOptions {
  files: string[];
  browser?: boolean;
  port?: number;
  /** Whether the browser shell opens its own address. */
  open?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Electron that fails within this time never showed a usable window. */
const START_MS = 15_000;

/** Resolves when the desktop window has closed, or once the browser shell is being served. */
export async function launch(options: LaunchOptions): Promise<void> {
  const files = options.files.map((file) => resolve(file));
  if (!options.browser) {
    const obstacle = await runDesktop(files);
    if (!obstacle) return;
    console.error(`${obstacle}, so FeatureType Studio runs in your browser instead.`);
  }

  const workspace = new Workspace();
  const { url } = await serveBrowserShell(workspace, { files, port: options.port });
  for (const signal of STOP_SIGNALS) {
    process.once(signal, () => void workspace.close().finally(() => process.exit()));
  }
  console.log(url);
  if (options.open === false) return;
  const explain = (): void => console.error('Open that address in your browser.');
  await openInBrowser(url).then((opener) => opener.on('error', explain), explain);
}

/** Returns why there can be no desktop window, if so. */
async function runDesktop(files: string[]): Promise<string | undefined> {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  const needsDisplay = process.platform !== 'win32' && process.platform !== 'darwin';
  if (needsDisplay && !env.DISPLAY && !env.WAYLAND_DISPLAY) return 'There is no display';

  const binary = await electronBinary();
  if (!binary) return 'Electron could not be downloaded';

  const startedAt = Date.now();
  const electron = spawn(binary, [resourcePath('.'), ...files], { env, stdio: 'ignore' });
  const stop = (): boolean => electron.kill();
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  const [code] = await once(electron, 'exit').catch(() => [1]);
  for (const signal of STOP_SIGNALS) process.off(signal, stop);

  if (code === 0 || electron.killed) return undefined;
  if (Date.now() - startedAt < START_MS) return 'Electron could not start';
  console.error('The window closed unexpectedly. Start again to recover unsaved edits.');
  process.exitCode = 1;
  return undefined;
}
