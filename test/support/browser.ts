import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium, type Browser, type Page } from 'playwright-core';
import { resourcePath } from '../../src-main/system/resources';
import { watchErrors } from './page-errors';

export interface StudioOptions {
  files?: string[];
  /** The folder for recent projects and drafts. Pass an earlier run's to see what it left. */
  home?: string;
  env?: NodeJS.ProcessEnv;
  viewport?: { width: number; height: number };
  colorScheme?: 'light' | 'dark';
}

export interface Studio {
  page: Page;
  url: string;
  pid: number;
  home: string;
  /** Uncaught errors, console errors and requests that leave this machine. */
  errors: string[];
  /** Ends the app as a crash would. The page stays open until `close`. */
  kill(): Promise<void>;
  close(): Promise<void>;
}

/** Only WebGL is emulated. Emulating a graphics card for the whole page would take up a core. */
const BROWSER_FLAGS = [
  '--use-angle=swiftshader-webgl',
  '--enable-unsafe-swiftshader',
  '--disable-background-networking',
];

const BROWSER_PATHS = [
  process.env.CHROME_PATH,
  '/usr/bin/chromium',
  '/usr/bin/google-chrome',
  '/usr/bin/chromium-browser',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
  ...['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap((folder) => [
    `${process.env[folder]}\\Google\\Chrome\\Application\\chrome.exe`,
    `${process.env[folder]}\\Microsoft\\Edge\\Application\\msedge.exe`,
  ]),
];

async function launchBrowser(): Promise<Browser> {
  for (const executablePath of BROWSER_PATHS.filter((path) => path && existsSync(path))) {
    // Ubuntu has a chromium-browser that only tells how to install one.
    const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS }).catch(() => {});
    if (browser) return browser;
  }
  if (process.platform !== 'linux') {
    throw new Error('The browser tests need Chrome or Edge. Install one, or set CHROME_PATH.');
  }
  return launchPackagedBrowser();
}

async function launchPackagedBrowser(): Promise<Browser> {
  const { default: packaged } = await import('@sparticuz/chromium');
  const { inflate } = await import('../../node_modules/@sparticuz/chromium/build/esm/lambdafs.js');
  // The package brings the NSS libraries that a bare machine lacks, but unpacks them only on AWS.
  const libraries = await inflate(
    resourcePath('node_modules/@sparticuz/chromium/bin/al2023.tar.br'),
  );
  const options = { executablePath: await packaged.executablePath(), args: BROWSER_FLAGS };
  const env = { FONTCONFIG_PATH: join(tmpdir(), 'fonts'), ...process.env };
  return chromium
    .launch(options)
    .catch(() =>
      chromium.launch({ ...options, env: { ...env, LD_LIBRARY_PATH: join(libraries, 'lib') } }),
    );
}

export function makeHome(): string {
  return mkdtempSync(join(tmpdir(), 'ftstudio-home-'));
}

/** Starts the built command line as a user would, and resolves once it has printed its address. */
export async function startCli(
  args: string[],
  env: NodeJS.ProcessEnv,
  cli = resourcePath('dist/main/cli.cjs'),
) {
  const server = spawn(process.execPath, [cli, ...args], { env: { ...process.env, ...env } });
  const exited = once(server, 'close');
  let stderr = '';
  server.stderr.on('data', (chunk) => (stderr += chunk));
  const [url] = await Promise.race([
    once(createInterface(server.stdout), 'line'),
    exited.then(() => Promise.reject(new Error(`The app did not start: ${stderr}`))),
  ]);
  return {
    url: url as string,
    pid: server.pid as number,
    /** Resolves to what the app wrote on standard error. */
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      server.kill(signal);
      await exited;
      return stderr;
    },
  };
}

export async function launchStudio(options: StudioOptions = {}): Promise<Studio> {
  const { files = [], home = makeHome(), colorScheme = 'light' } = options;
  const { url, pid, stop } = await startCli([...files, '--browser', '--no-open'], {
    ...options.env,
    FTSTUDIO_HOME: home,
  });
  let browser: Browser | undefined;
  const close = async () => {
    await browser?.close();
    await stop();
  };
  try {
    browser = await launchBrowser();
    const context = await browser.newContext({
      viewport: options.viewport ?? { width: 1440, height: 900 },
      colorScheme,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const page = await context.newPage();
    const errors = watchErrors(page);
    await page.goto(url);
    return { page, url, pid, home, errors, close, kill: async () => void (await stop('SIGKILL')) };
  } catch (error) {
    await close();
    throw error;
  }
}
