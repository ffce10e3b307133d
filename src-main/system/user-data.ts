import { mkdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { writeAtomically } from './atomic-write';
import { plainFileError } from './file-errors';

/** Where recent projects, drafts and copies of dropped files are kept. Both shells share it. */
export function userDataFolder(): string {
  const { FTSTUDIO_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (FTSTUDIO_HOME) return resolve(FTSTUDIO_HOME);
  const parents: Partial<Record<NodeJS.Platform, string>> = {
    win32: APPDATA || join(homedir(), 'AppData', 'Roaming'),
    darwin: join(homedir(), 'Library', 'Application Support'),
  };
  const parent = parents[process.platform] ?? (XDG_DATA_HOME || join(homedir(), '.local', 'share'));
  return join(parent, 'featuretype-studio');
}

export async function makePrivateFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw plainFileError(error, 'write', path);
  });
}

/** Undefined for a missing or damaged file, which must not keep the app from starting. */
export async function readUserData(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch {
    return undefined;
  }
}

export async function writeUserData(path: string, value: unknown): Promise<void> {
  await makePrivateFolder(dirname(path));
  await writeAtomically(path, JSON.stringify(value));
}

export function hasTexts(value: unknown, ...keys: string[]): boolean {
  return keys.every((key) => typeof (value as Record<string, unknown> | null)?.[key] === 'string');
}
