import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { devDependencies } from '../../../package.json';
import { resourcePath } from '../../system/resources';
import { readUserData, userDataFolder, writeUserData } from '../../system/user-data';

const DOWNLOAD_LIMIT_MS = 300_000;
const ANNOUNCE_AFTER_MS = 3000;
const PACKAGE = 'node_modules/electron';

/** The binary that the user names, or that of the official package, downloaded on first use. */
export async function electronBinary(): Promise<string | undefined> {
  if (process.env.FTSTUDIO_ELECTRON) return process.env.FTSTUDIO_ELECTRON;

  const announcement = setTimeout(
    () => console.error('Downloading Electron, once. To do without it, start with --browser.'),
    ANNOUNCE_AFTER_MS,
  );
  try {
    const inCheckout = resourcePath(PACKAGE);
    const folder = existsSync(inCheckout) ? inCheckout : await packageInUserFolder();
    // Electron's installer reads HTTPS_PROXY and NO_PROXY only when told to.
    const hasProxy = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
    const env = { ...(hasProxy && { ELECTRON_GET_USE_PROXY: 'true' }), ...process.env };
    if (!installedBinary(folder))
      await run(process.execPath, [join(folder, 'install.js')], { env });
    return installedBinary(folder);
  } catch {
    return undefined;
  } finally {
    clearTimeout(announcement);
  }
}

/**
 * An installed copy has no Electron: electron-builder forbids it as a dependency, npm skips it as
 * an optional one on Node 20, and it could not download into a folder that belongs to root.
 */
async function packageInUserFolder(): Promise<string> {
  const home = join(userDataFolder(), 'runtime');
  const note = join(home, 'installed.json');
  const wanted = devDependencies.electron;
  if ((await readUserData(note)) !== wanted || !existsSync(join(home, PACKAGE))) {
    await writeUserData(join(home, 'package.json'), { dependencies: { electron: wanted } });
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--fetch-retries=0'];
    const options = { cwd: home, shell: process.platform === 'win32' };
    await run('npm', ['install', '--no-global', '--prefix=.', ...flags], options);
    await writeUserData(note, wanted);
  }
  return join(home, PACKAGE);
}

function installedBinary(folder: string): string | undefined {
  const note = join(folder, 'path.txt');
  const binary = existsSync(note) && join(folder, 'dist', readFileSync(note, 'utf8'));
  return binary && existsSync(binary) ? binary : undefined;
}

async function run(command: string, args: string[], options?: SpawnOptions): Promise<void> {
  // Not spawn's own time-out, whose timer outlives a command that could not be started.
  const signal = AbortSignal.timeout(DOWNLOAD_LIMIT_MS);
  const [code] = await once(spawn(command, args, { stdio: 'ignore', signal, ...options }), 'exit');
  if (code !== 0) throw new Error(`${command} failed.`);
}
